"""One vehicle's halts -> its visits, and what spoils the drive from each to the next."""

import numpy as np

from itt_core.gps.records import GAP, LEAP, LOOP, MICRODEGREES, Records
from itt_core.gps.rules import WALKING_M_S, VisitRules
from itt_core.model.arrays import Bools, Floats
from itt_core.model.geo import distance_m


def visits_among(rows: Records, rules: VisitRules) -> Records:
    """The halts that last long enough, once those that belong together are joined.

    A visit's `fault` is that of the drive which follows it.
    """
    rows = rows.take(np.argsort(rows["first"], kind="stable"))
    halts = rows.compress(rows["weight"] > 0)
    halts = _joined(halts, _between_s(halts) == 0)
    radius_m = min(rules.stay_radius_m, WALKING_M_S * rules.min_stay_s)
    halts = _joined(halts, (_between_s(halts) <= rules.min_stay_s) & (_apart_m(halts) <= radius_m))
    visits = halts.compress(halts["departure"] - halts["arrival"] >= 1000 * rules.min_stay_s)
    # A fix that wanders off for a while makes short halts elsewhere, which are gone by now.
    soon = _between_s(visits) <= 2 * rules.min_stay_s
    visits = _joined(visits, soon & (_apart_m(visits) <= radius_m / 2))

    onward = visits["fault"][:-1]
    onward[_apart_m(visits) <= rules.stay_radius_m] = LOOP
    for fault in (LEAP, GAP):
        times = rows["first"][rows["fault"] == fault]
        by_start, by_end = times.searchsorted(visits["last"]), times.searchsorted(visits["first"])
        onward[by_end[1:] > by_start[:-1]] = fault
    return visits


def position(halts: Records) -> tuple[Floats, Floats]:
    lat, lon = (np.rint(halts[name] / halts["weight"]) for name in ("lat_sum", "lon_sum"))
    return lat / MICRODEGREES, lon / MICRODEGREES


def _joined(halts: Records, to_next: Bools) -> Records:
    if not to_next.any():
        return halts
    breaks = np.flatnonzero(~to_next)
    starts, ends = np.append(0, breaks + 1), np.append(breaks, len(to_next))
    joined = halts.take(starts)
    for name in ("last", "departure"):
        joined[name] = halts[name][ends]
    for name in ("weight", "lat_sum", "lon_sum"):
        joined[name] = np.add.reduceat(halts[name], starts)
    joined["doubt_m"] = np.maximum.reduceat(halts["doubt_m"], starts)
    return joined


def _between_s(halts: Records) -> Floats:
    """Seconds from each halt's last ping to the next one's first."""
    return (halts["first"][1:] - halts["last"][:-1]) / 1000


def _apart_m(halts: Records) -> Floats:
    lat, lon = position(halts)
    return distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
