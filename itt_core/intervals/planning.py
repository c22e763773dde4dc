"""From travel times to a problem: which hours will the plan be driven in?"""

import math
from datetime import date

import numpy as np

from itt_core.intervals.travel_times import USUAL_QUANTILES, TravelTimes
from itt_core.model.arrays import Floats
from itt_core.model.clock import DAY, Period
from itt_core.model.fleet import Fleet
from itt_core.model.intervals import Quantiles
from itt_core.model.problem import Problem
from itt_core.model.stops import Stops

# A good tour is about this share of one that always drives to the nearest stop left.
_GOOD_OVER_GREEDY = 0.85
_SHORTEST_PERIOD = 30.0


def make_problem(
    stops: Stops,
    travel_times: TravelTimes,
    *,
    quantiles: Quantiles = USUAL_QUANTILES,
    start: float = 8 * 60,
    day: date | None = None,
    fleet: Fleet | None = None,
    two_way: bool | None = None,
    margin: float = 10.0,
) -> Problem:
    """A day to plan, with the intervals of the hours in which it will be driven."""
    period = driving_period(stops, travel_times, start=start, day=day, fleet=fleet)
    intervals = travel_times.intervals(stops, quantiles, period)
    traffic = travel_times.traffic(stops, day)
    return Problem(
        stops, intervals, traffic, start=start, fleet=fleet, two_way=two_way, margin=margin
    )


def driving_period(
    stops: Stops,
    travel_times: TravelTimes,
    *,
    start: float = 8 * 60,
    day: date | None = None,
    fleet: Fleet | None = None,
) -> Period:
    """An estimate of the hours on the road, made before there is a plan."""
    shifts = [kind for kind in fleet.types if kind.count] if fleet else []
    starts = (start if kind.shift_start is None else kind.shift_start for kind in shifts)
    first = min(starts, default=start)
    mean = travel_times.intervals(stops, period=Period(first, first + 4 * 60, day)).mean
    service = stops.column("service_min", missing=0)[1:]
    work = _GOOD_OVER_GREEDY * _greedy_tour_minutes(mean) + service.sum()

    way_home = service + mean[1:, 0]
    last_opens = np.max(stops.column("opens")[1:] + way_home, initial=-math.inf)
    last = max(first + work / _vehicles_needed(stops, fleet), last_opens)
    if fleet:
        # A fleet takes on more vehicles rather than run past its windows and shifts.
        last_closes = np.max(stops.column("closes")[1:] + way_home, initial=first)
        shifts_end = max(kind.shift_end or math.inf for kind in shifts)
        last = min(last, last_closes, shifts_end, stops.depot.closes)
    return Period(first, float(np.clip(last, first + _SHORTEST_PERIOD, first + DAY)), day)


def _vehicles_needed(stops: Stops, fleet: Fleet | None) -> int:
    if fleet is None:
        return 1
    largest = max(kind.capacity or math.inf for kind in fleet.types)
    return min(max(math.ceil(stops.column("demand").sum() / largest), 1), fleet.size)


def _greedy_tour_minutes(minutes: Floats) -> float:
    left = np.ones(len(minutes), dtype=bool)
    here, total = 0, 0.0
    for _ in range(len(minutes) - 1):
        left[here] = False
        nearest = int(np.where(left, minutes[here], np.inf).argmin())
        here, total = nearest, total + minutes[here, nearest]
    return total + minutes[here, 0]
