"""A day that is still going on: each vehicle's visits so far, and where it was seen last."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd

from itt_core.gps.cleaning import cleaned
from itt_core.gps.halts import findings
from itt_core.gps.records import MICRODEGREES, Records
from itt_core.gps.rules import VisitRules
from itt_core.gps.vehicles import map_tracks
from itt_core.gps.visits import position, visits_among
from itt_core.model.geo import distance_m

# Standing for this long at the end of a track may be the beginning of a visit.
_ARRIVING_S = 20.0
# A vehicle must stand this long for a parcel to change hands.
_HANDING_OVER_S = 30.0
# With pings this far apart, one ping may be all that shows of a stay.
_SPARSE_MIN = 0.75
# A tracker that falls silent on parking sent its last ping no further away than this.
_MOST_DOUBT_M = 300.0


@dataclass(frozen=True)
class Stay:
    """A vehicle standing in one place. Times are minutes after the day's midnight.

    One that is not `certain` is too short so far to be a visit, or is inferred from a silence.
    """

    arrival: float
    departure: float
    lat: float
    lon: float
    doubt_m: float = 0.0
    certain: bool = True

    @property
    def minutes(self) -> float:
        return self.departure - self.arrival


@dataclass(frozen=True)
class Sighting:
    """One vehicle's `stays` between its `first` and `last` ping, and its last position.

    If it is `standing`, its last stay is not over and has lasted until now. `brief` are the
    halts that were too short to be visits, and `ping_gap` is the usual minutes between its pings.
    Where those are sparse, each ping outside a halt is a `lone` stay that may have been. `blind` is
    its longest silence while on the move, in minutes.
    """

    vehicle: str
    stays: tuple[Stay, ...]
    first: float
    last: float
    lat: float
    lon: float
    standing: bool
    brief: tuple[Stay, ...] = ()
    lone: tuple[Stay, ...] = ()
    ping_gap: float = 0.0
    blind: float = 0.0


def minutes_into(day: date, times: pd.Series) -> pd.Series:
    """The times on the local clock, as minutes after the midnight that begins `day`."""
    return (times.dt.tz_localize(None) - pd.Timestamp(day)) / pd.Timedelta(minutes=1)


def sightings(pings: pd.DataFrame, day: date, now: float, rules: VisitRules) -> list[Sighting]:
    """What the pings, of which none is later than `now`, show of each vehicle."""
    zone, midnight = pings["timestamp"].dt.tz, datetime.combine(day, time())

    def clock(ms: np.ndarray) -> list[float]:
        times = (datetime.fromtimestamp(each / 1000, zone) for each in ms.tolist())
        return [(each.replace(tzinfo=None) - midnight) / timedelta(minutes=1) for each in times]

    def stays(halts: Records) -> list[Stay]:
        times = (clock((halts[end] + 500) // 1000 * 1000) for end in ("arrival", "departure"))
        places = (each.tolist() for each in (*position(halts), halts["doubt_m"]))
        return [Stay(*row) for row in zip(*times, *places, strict=True)]

    def sight(vehicle: str, raw: Records) -> Sighting | None:
        track, dropped = cleaned(raw, rules)
        if not len(track):
            return None
        halts = findings(track, dropped, rules).halts
        first, last = clock(track.ms[[0, -1]])
        lat, lon = (float(each[-1] / MICRODEGREES) for each in (track.lat, track.lon))
        visits = stays(visits_among(halts, rules))
        brief = stays(visits_among(halts, replace(rules, min_stay_s=_ARRIVING_S)))

        def goes_on(found: list[Stay]) -> bool:
            return any(
                stay.departure >= last - 1 / 60
                or distance_m(stay.lat, stay.lon, lat, lon) <= rules.stay_radius_m / 2
                for stay in found[-1:]
            )

        standing = True
        if goes_on(visits):
            visits[-1] = replace(visits[-1], departure=now)
        elif goes_on(brief):
            certain = 60 * (now - brief[-1].arrival) >= rules.min_stay_s
            visits.append(replace(brief[-1], departure=now, certain=certain))
        elif 60 * (now - last) >= rules.min_stay_s:
            doubt_m = min(float(track.step_m[-1:].sum()), _MOST_DOUBT_M)
            visits.append(Stay(last, now, lat, lon, doubt_m, certain=False))
        else:
            standing = False
        lats, lons = track.lat / MICRODEGREES, track.lon / MICRODEGREES
        gaps = np.diff(track.ms) / 60_000
        gap = float(np.median(gaps)) if len(gaps) else 0.0
        moved = distance_m(lats[:-1], lons[:-1], lats[1:], lons[1:]) > _MOST_DOUBT_M
        brief = _apart_from(
            visits, [halt for halt in brief if 60 * halt.minutes >= _HANDING_OVER_S]
        )
        lone = []
        if gap >= _SPARSE_MIN:
            fixes = zip(clock(track.ms[:-1]), lats.tolist(), lons.tolist(), strict=False)
            lone = [Stay(at - gap / 2, at + gap / 2, y, x, certain=False) for at, y, x in fixes]
        return replace(
            Sighting(vehicle, tuple(visits), first, last, lat, lon, standing),
            brief=tuple(brief),
            lone=tuple(_apart_from([*visits, *brief], lone)),
            ping_gap=gap,
            blind=float(gaps[moved].max(initial=0)),
        )

    return [seen for _, seen in map_tracks(sight, pings) if seen]


def _apart_from(visits: list[Stay], halts: list[Stay]) -> list[Stay]:
    """The halts that are no part of a visit."""
    return [
        halt
        for halt in halts
        if not any(v.arrival < halt.departure and halt.arrival < v.departure for v in visits)
    ]
