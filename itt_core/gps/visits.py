"""Halts -> visits, and the drives between them."""

import numpy as np
import pandas as pd

from itt_core.gps.halts import MICRODEGREES
from itt_core.gps.rules import WALKING_M_S, VisitRules
from itt_core.gps.tracks import to_local, to_utc
from itt_core.model.arrays import Bools, Floats
from itt_core.model.geo import distance_m

GAP = "drive across a gap in the signal"
LEAP = "drive with an impossible jump"
LOOP = "drive back to where it began"

_FROM_LAST = ["last", "departure", "gaps_by_end", "leaps_by_end"]
_SUMMED = ["weight", "lat_sum", "lon_sum"]


def stays_among(halts: pd.DataFrame, rules: VisitRules) -> pd.DataFrame:
    """The halts that last long enough, once those that belong together are joined.

    Each also holds a running count of gaps and leaps, at its start and by its end.
    """
    vehicle, _ = pd.factorize(halts["vehicle"], sort=True)
    order = np.lexsort((halts["first"], vehicle))
    halts = halts.assign(code=vehicle).take(order)
    gaps, leaps = halts.pop("gap").cumsum(), halts.pop("leap").cumsum()
    halts = halts.assign(gaps=gaps, gaps_by_end=gaps, leaps=leaps, leaps_by_end=leaps)
    halts = halts[halts["weight"] > 0]

    halts = _joined(halts, _between_s(halts) == 0)
    radius_m = min(rules.stay_radius_m, WALKING_M_S * rules.min_stay_s)
    halts = _joined(halts, (_between_s(halts) <= rules.min_stay_s) & (_apart_m(halts) <= radius_m))
    stays = halts[halts["departure"] - halts["arrival"] >= 1000 * rules.min_stay_s]
    # A fix that wanders off for a while makes short halts elsewhere, which are gone by now.
    soon = _between_s(stays) <= 2 * rules.min_stay_s
    return _joined(stays, soon & (_apart_m(stays) <= radius_m / 2))


def visits_table(stays: pd.DataFrame, timezone: str) -> pd.DataFrame:
    arrival, departure = _whole_seconds(stays)
    lat, lon = _position(stays)
    return pd.DataFrame(
        {
            "vehicle": stays["vehicle"].array,
            "arrival": to_local(arrival, timezone),
            "departure": to_local(departure, timezone),
            "lat": lat,
            "lon": lon,
            "stay_min": (departure - arrival).total_seconds() / 60,
        }
    )


def drives_table(stays: pd.DataFrame, rules: VisitRules, timezone: str) -> pd.DataFrame:
    """The drives from each stay to the vehicle's next, as legs, with a `reason` if unusable."""
    arrival, departure = _whole_seconds(stays)
    lat, lon = _position(stays)
    faults = {
        GAP: stays["gaps"].to_numpy()[1:] > stays["gaps_by_end"].to_numpy()[:-1],
        LEAP: stays["leaps"].to_numpy()[1:] > stays["leaps_by_end"].to_numpy()[:-1],
        LOOP: _apart_m(stays) <= rules.stay_radius_m,
    }
    fault = np.select(list(faults.values()), range(1, len(faults) + 1), 0)
    start = np.flatnonzero(~np.isnan(_between_s(stays)))
    end = start + 1
    return pd.DataFrame(
        {
            "origin": "",
            "destination": "",
            "departure": to_local(departure[start], timezone),
            "duration_s": np.maximum((arrival[end] - departure[start]).total_seconds(), 1),
            "vehicle": stays["vehicle"].array[start],
            "origin_lat": lat[start],
            "origin_lon": lon[start],
            "destination_lat": lat[end],
            "destination_lon": lon[end],
            "reason": pd.Index(["", *faults]).take(fault[start]),
        }
    )


def _joined(halts: pd.DataFrame, to_next: Bools) -> pd.DataFrame:
    if not to_next.any():
        return halts
    starts, ends = np.flatnonzero(np.r_[True, ~to_next]), np.flatnonzero(np.r_[~to_next, True])
    return halts.take(starts).assign(
        **{name: halts[name].to_numpy()[ends] for name in _FROM_LAST},
        **{name: np.add.reduceat(halts[name].to_numpy(), starts) for name in _SUMMED},
    )


def _between_s(halts: pd.DataFrame) -> Floats:
    """Seconds from each halt's last ping to the next one's first; NaN from vehicle to vehicle."""
    ms = halts["first"].to_numpy()[1:] - halts["last"].to_numpy()[:-1]
    return np.where(np.diff(halts["code"]) == 0, ms / 1000, np.nan)


def _apart_m(halts: pd.DataFrame) -> Floats:
    lat, lon = _position(halts)
    return distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])


def _position(halts: pd.DataFrame) -> tuple[Floats, Floats]:
    weight, lat_sum, lon_sum = (halts[name].to_numpy() for name in _SUMMED)
    return np.rint(lat_sum / weight) / MICRODEGREES, np.rint(lon_sum / weight) / MICRODEGREES


def _whole_seconds(stays: pd.DataFrame) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    return to_utc(stays["arrival"]).round("s"), to_utc(stays["departure"]).round("s")
