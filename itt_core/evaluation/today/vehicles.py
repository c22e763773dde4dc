"""A vehicle on the road as the rules need it: when it can go on, its load, and its break."""

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from itt_core.evaluation.today.breaks import BreakOwed, break_owed, with_break
from itt_core.evaluation.today.pace import usual_stay
from itt_core.evaluation.today.progress import RouteProgress
from itt_core.model.arrays import Floats
from itt_core.model.fleet import VehicleType
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.schedule.records import kind_of, records_of, vehicle_types

# A halt that nobody planned goes on for about this share of its length so far, with this spread
# of log minutes. Its length counts within these bounds.
_HALT_SHARE, _HALT_SPREAD, _HALT_MIN = 0.4, 1.3, (2.0, 25.0)
# A stay that has outlasted all but this share of its scenarios is as likely to be such a halt.
_SURPRISE = 0.02
# However short the rest of a drive is, it varies by about this much.
_PARKING_MIN = 0.6
# The spread of a break's log minutes.
_BREAK_SPREAD = 0.15


def minutes_to_wait(
    problem: Problem, days: Scenarios, progress: RouteProgress, now: float, stay_pace: float
) -> Floats:
    """Equally likely minutes until the vehicle drives on, in order.

    One that is driving went on at its last ping, give or take the time to find a place to park.
    """
    current, sighting, count = progress.current, progress.sighting, days.count
    if not progress.has_left:
        overdue = now - progress.route.departure
        return _halt(overdue, count) if current and overdue > 0 else np.zeros(count)
    assert sighting
    if current is None:
        return sighting.last - now + _PARKING_MIN * (np.exp(_scores(count)) - np.exp(0.5))
    kind, owed = _kind(problem, progress), _break_owed(problem, progress, now)
    rest = kind.break_min if owed and owed.has_begun else 0.0
    if not current.rows and not rest:
        return _halt(now - current.arrival, count)
    if not current.rows:
        left = current.arrival + rest * np.exp(_BREAK_SPREAD * _scores(count)) - now
    elif problem.stops.is_customer[current.rows[0]]:
        start, stay = usual_stay(problem, days, current)
        left = start + stay_pace * stay + rest - now
    else:
        loading = problem.stops.items[current.rows[0]].service_min or 0.0
        reload = loading if kind.reload_min is None else kind.reload_min
        left = np.full(count, current.arrival + reload + rest - now)
    ordered = np.sort(np.append(left[left > 0], _halt(now - current.arrival, _SURPRISE * count)))
    return ordered[np.arange(count) * len(ordered) // count]


def under_way(problem: Problem, progress: RouteProgress, now: float) -> VehicleType:
    """A type for this vehicle alone, with what is left of its hours, its break and its room."""
    kind, route, stops = _kind(problem, progress), progress.route, problem.stops
    vehicle = records_of(problem).vehicles[kind_of(problem, route.vehicle)]
    limits = kind.limits_for(stops.units)
    own = replace(
        kind,
        count=1,
        end=kind.end or stops.ids[vehicle["start_row"]],
        capacity=limits.pop("", None),
        capacities=tuple(limits.items()),
        cost_per_vehicle=0.0,
        # One tour has no prices, and is judged by its minutes.
        cost_per_hour=kind.cost_per_hour if problem.fleet else 60.0,
    )
    if not progress.has_left:
        return own

    began = _began(progress) - vehicle["loading"]
    ends = [kind.shift_end, kind.max_hours and began + 60 * kind.max_hours]
    served = sum(stops.is_customer[row] for each in progress.visits for row in each.rows)
    own = replace(
        own,
        shift_start=min(began, now),
        shift_end=min(filter(None, ends), default=None),
        max_hours=None,
        max_stops=None if kind.max_stops is None else max(kind.max_stops - int(served), 0),
        carrying=tuple(_carried(problem, progress).items()),
    )
    return with_break(own, _break_owed(problem, progress, now), now)


def _kind(problem: Problem, progress: RouteProgress) -> VehicleType:
    return vehicle_types(problem)[kind_of(problem, progress.route.vehicle)]


def _began(progress: RouteProgress) -> float:
    """When it drove off, as far as the pings show."""
    first = progress.visits[0].departure if progress.visits else progress.route.departure
    return (
        min(first, progress.route.departure) if progress.planned.timed else progress.route.departure
    )


def _halt(minutes: float, count: float) -> Floats:
    return _HALT_SHARE * np.clip(minutes, *_HALT_MIN) * np.exp(_HALT_SPREAD * _scores(count))


def _scores(count: float) -> Floats:
    """Equally likely values of the standard normal distribution, in order."""
    return ndtri((np.arange(round(count)) + 0.5) / round(count))


def _break_owed(problem: Problem, progress: RouteProgress, now: float) -> BreakOwed | None:
    return break_owed(problem.stops, _kind(problem, progress), progress, _began(progress), now)


def _carried(problem: Problem, progress: RouteProgress) -> dict[str, float]:
    """What it has picked up since it was last at a depot, and the goods of skipped stops."""
    stops, load = problem.stops, Counter(dict(_kind(problem, progress).carrying))
    for number, visit in enumerate(progress.visits):
        for row in visit.rows:
            if stops.is_customer[row]:
                load.update(stops.items[row].collected)
            elif number:
                load.clear()
    planned = progress.route.stops
    for at in progress.skipped:
        since = planned[at : min(progress.ahead, default=len(planned))]
        if len(stops.customers_among(since)) == len(since):
            load.update(stops[planned[at]].delivered)
    return dict(load)
