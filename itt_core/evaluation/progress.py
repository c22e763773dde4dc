"""The rest of a route, given how slowly it has run so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from itt_core.intervals.stays.pace import DRIVES, STAYS, Pace
from itt_core.intervals.stays.scenarios import DayTraffic
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Traffic

_DAYS = 400
# Where no log shows how paces differ, they are assumed to scatter by this much.
_ASSUMED_PACE = 0.1**2 * np.array([[1, 0.5], [0.5, 1]])
# Times this short are mostly the tracker's rounding, and no time is known better than this.
_SHORTEST_MIN, _LEAST_SPREAD = 0.5, 0.1


@dataclass(frozen=True)
class Seen:
    """A visit that has happened, in minutes after midnight. A time that is not known is NaN."""

    stop: str
    arrival: float
    departure: float


def given_progress(problem: Problem, seen: Sequence[Seen]) -> Traffic:
    """The problem's traffic as one vehicle will meet it, after the visits it has made in a row.

    A vehicle that has been slow is expected to stay slow, as far as the log's vehicles did. One
    long stay moves that little, and many move it more. Of orders at one door, give the first.
    """
    traffic = problem.traffic
    if not isinstance(traffic, DayTraffic):
        traffic = DayTraffic(traffic, np.arange(len(problem.stops)))
    if not seen:
        return traffic
    stops, days = problem.stops, traffic.draw(_DAYS, 0)
    rows = np.array([stops.index(visit.stop) for visit in seen])
    came, left = np.array([(visit.arrival, visit.departure) for visit in seen]).T
    start = np.maximum(came, stops.column("opens")[rows])
    service = np.bincount(traffic.site, stops.column("service_min", 0) * stops.is_customer)
    planned = (service[traffic.site] + stops.column("parking_min") * stops.is_customer)[rows]

    drives = days.minutes(rows[:-1], rows[1:], np.nan_to_num(left[:-1, None]))
    stays = planned[:, None] * days.stay_factor(rows, np.nan_to_num(start[:, None], neginf=0))
    usual = np.log(np.maximum(np.vstack([drives, stays]), 1e-3))
    actual = np.append(came[1:] - left[:-1], left - start)
    kind = np.repeat([DRIVES, STAYS], [len(drives), len(stays)])
    telling = (actual >= _SHORTEST_MIN) & (usual.mean(axis=1) >= np.log(_SHORTEST_MIN))

    miss = np.log(actual[telling]) - usual[telling].mean(axis=1)
    spread = np.maximum(usual[telling].std(axis=1), _LEAST_SPREAD)
    pace: Pace = traffic.pace
    elsewhere = np.diag([traffic.day_variance, 0]) if pace.covariance.any() else _ASSUMED_PACE
    return replace(traffic, pace=pace.given(kind[telling], miss, spread, elsewhere))
