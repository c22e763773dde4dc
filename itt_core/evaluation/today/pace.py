"""How slowly a vehicle has run so far, and what that means for the rest of its route."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from itt_core.evaluation.today.progress import RealVisit
from itt_core.intervals.stays.pace import DRIVES, STAYS, Pace
from itt_core.intervals.stays.scenarios import DayTraffic
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios

# Where no log shows how paces differ, they are assumed to scatter by this much.
_ASSUMED_PACE = 0.1**2 * np.array([[1, 0.5], [0.5, 1]])
# Times this short are mostly the tracker's rounding, and no time is known better than this.
_SHORTEST_MIN, _LEAST_SPREAD = 0.5, 0.1


def pace_so_far(
    problem: Problem, days: Scenarios, visits: Sequence[RealVisit], now: float, speed: float = 1.0
) -> Pace:
    """The pace of a vehicle with the speed factor `speed`, after the visits it has made in a row.

    A vehicle that has been slow is expected to stay slow, as far as the log's vehicles did. One
    long stay moves that little, and many move it more. `days` are the problem's scenarios.
    """
    pace, elsewhere = Pace(), _ASSUMED_PACE
    if isinstance(traffic := problem.traffic, DayTraffic) and traffic.pace.covariance.any():
        pace, elsewhere = traffic.pace, np.diag([traffic.day_variance, 0])

    times = []
    for before, after in pairwise(visits):
        if before.rows and after.rows:
            drive = days.minutes(before.rows[0], after.rows[0], np.array([before.departure]))
            times.append((DRIVES, after.arrival - before.departure, drive / speed))
    for visit in visits:
        if visit.rows and visit.departure < now and problem.stops.is_customer[visit.rows[0]]:
            start, stay = usual_stay(problem, days, visit)
            times.append((STAYS, visit.departure - start, stay))

    telling = [each for each in times if min(each[1], np.median(each[2])) >= _SHORTEST_MIN]
    if not telling:
        return pace
    kind, actual, samples = map(np.array, zip(*telling, strict=True))
    usual = np.log(np.maximum(samples, 1e-3))
    spread = np.maximum(usual.std(axis=1), _LEAST_SPREAD)
    known = pace.given(kind, np.log(actual) - usual.mean(axis=1), spread, elsewhere)
    # The misses are counted from the usual log time, which lies this far below that of the mean.
    settled = (pace.covariance - known.covariance).diagonal() / 2
    return Pace(known.covariance, known.shift - settled)


def usual_stay(problem: Problem, days: Scenarios, visit: RealVisit) -> tuple[float, np.ndarray]:
    """When service began at a visit to some orders, and how long it takes in each scenario."""
    orders = [problem.stops.items[row] for row in visit.rows]
    start = max(visit.arrival, *(order.opens for order in orders))
    planned = sum(order.service_min or 0.0 for order in orders) + orders[-1].parking_min
    return start, planned * days.stay_factor(visit.rows[0], np.array([start]))
