"""Planning the rest of the day again, from where the vehicles are and with what they carry.

A parcel stays on its van, so only an order that is nothing but a pickup may change vehicles. What
comes after a vehicle's next reload stays as it is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from itt_core.evaluation.today.forecast import Forecast, StopStatus, starts_ahead
from itt_core.model.fleet import Fleet
from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import Schedule, drive, on_mean_times
from itt_core.schedule.records import WELCOME, kind_of, records_of
from itt_core.schedule.violations import violations
from itt_core.solvers import solve
from itt_core.solvers.limit import CUT_SHORT

# Drivers are waiting, and the search starts from good routes.
_MOST_WORK = 1.0
# New routes are worth a call to the drivers if they save this many late stops. If they add next
# to none, it is enough to save so many minutes of lateness, or this share of their cost.
_LATE_STOPS, _NEXT_TO_NONE, _LATE_MIN, _COST_SHARE = 0.2, 0.05, 10.0, 0.02


@dataclass(frozen=True)
class Prospect:
    """What to expect of the stops ahead.

    So many are `late`, by `lateness` minutes in all, and they take so many `minutes` of work.
    """

    late: float
    lateness: float
    minutes: float
    km: float
    cost: float


@dataclass(frozen=True, eq=False)
class Proposal:
    """The day as it is forecast `before` and `after` a replan, on the same simulated days."""

    before: Forecast
    after: Forecast
    notes: tuple[str, ...] = ()

    @property
    def changed(self) -> list[int]:
        """The places in the plan of the routes that differ."""
        old = self.before.schedules
        return [n for n, new in self.after.schedules.items() if new.route != old[n].route]

    @property
    def routes(self) -> tuple[Route, ...]:
        """The whole day's routes: what each vehicle has behind it, and then its new stops."""
        routes = [each.route for each in self.before.routes]
        for number in self.changed:
            ahead, route = self.before.routes[number].ahead, routes[number]
            behind = (stop for at, stop in enumerate(route.stops) if at not in ahead)
            routes[number] = replace(
                route, stops=(*behind, *self.after.schedules[number].route.stops)
            )
        return tuple(routes)


def prospect(day: Forecast, routes: Sequence[int] | None = None) -> Prospect:
    """What to expect of the routes at these places in the plan, or else of all."""
    numbers = list(day.schedules) if routes is None else routes
    schedules = [day.schedules[number] for number in numbers]
    ahead = [each for each in day.having("ahead") if each.route in numbers]
    return Prospect(
        late=sum(1 - each.on_time for each in ahead),
        lateness=sum(float((each.starts - each.due).clip(0).mean()) for each in ahead),
        minutes=sum(float(each.duration.mean()) for each in schedules),
        km=sum(each.km for each in schedules),
        cost=sum(float(each.money.mean()) for each in schedules),
    )


def replan(
    day: Forecast, options: SolveOptions, on_progress: OnProgress = ignore_progress
) -> Proposal:
    """Search for better routes. A vehicle's route changes only where that gains something."""
    if day.rest is None or day.days is None:
        return Proposal(day, day)
    old, rest, days, stops = day.rest.routes, day.rest.problem, day.days, day.rest.problem.stops
    trips = {
        number: replace(route, stops=trip)
        for number, route in old.items()
        if (trip := tuple(takewhile(lambda s: stops.is_customer[stops.index(s)], route.stops)))
    }
    if not trips:
        return Proposal(day, day)
    problem = _current_trips(day, trips)
    strategy = "service-level" if problem.stops.has_deadlines else "mean"
    options = replace(options, work=options.work or min(options.seconds, _MOST_WORK))
    initial = Plan(strategy=strategy, routes=tuple(trips.values()))
    solved = solve(problem, strategy, options, on_progress, initial=initial)
    found = {route.vehicle: route.stops for route in solved.routes}
    new = {
        n: replace(old[n], stops=(*found.get(trip.vehicle, ()), *old[n].stops[len(trip.stops) :]))
        for n, trip in trips.items()
    }

    # Vehicles that swap pickups change together or not at all.
    swapping = [n for n in new if {*new[n].stops} != {*old[n].stops}]
    is_whole = {s for n in swapping for s in new[n].stops} == {
        s for n in swapping for s in old[n].stops
    }
    groups = [[n] for n in new if n not in swapping] + [swapping] * is_whole
    schedules = {n: drive(rest, new[n], days) for n in new if new[n] != old[n]}
    tried = _with_schedules(day, schedules)
    kept = [n for group in groups if _is_worth_it(day, tried, group) for n in group]
    after = _with_schedules(day, {n: each for n, each in schedules.items() if n in kept})
    return Proposal(day, after, (CUT_SHORT,) * (CUT_SHORT in solved.notes))


def _current_trips(day: Forecast, trips: Mapping[int, Route]) -> Problem:
    """The problem of the trips that are under way.

    A hard rule that the present routes break already is eased as far as they need, so that the
    search does not keep it by leaving parcels undelivered.
    """
    assert day.rest
    rest = day.rest.problem
    assert rest.fleet
    kinds, items = [], {stop.id: replace(stop, ready=None) for stop in rest.stops}
    for number, trip in trips.items():
        onward, kind = day.rest.routes[number].stops[len(trip.stops) :], rest.fleet[trip.vehicle]
        mean = on_mean_times(rest, day.rest.routes[number])
        back, end = mean.arrival[len(trip.stops), 0] + 1, onward[0] if onward else kind.end
        kind = replace(
            kind,
            end=end,
            reload=False,
            shift_end=kind.shift_end and max(kind.shift_end, back),
            max_hours=kind.max_hours and max(kind.max_hours, (back - trip.departure) / 60),
            max_stops=None if kind.max_stops is None else max(kind.max_stops, len(trip.stops)),
        )
        if mean.excess[len(trip.stops)].any():
            kind = replace(kind, capacity=None, capacities=())
        kinds.append(kind)
        if end in items and items[end].closes < back:
            items[end] = replace(
                items[end], window_end=back, window_start_2=None, window_end_2=None
            )
        for at, stop_id in enumerate(trip.stops):
            stop = items[stop_id]
            is_last = at == len(trip.stops) - 1
            # A vehicle with no order left would seem to cost nothing, but must still drive home.
            is_needed = is_last and all(_is_pickup(day.problem, each) for each in trip.stops)
            movable = _is_pickup(day.problem, stop_id) and not is_needed
            allowed = [number, *(n for n in trips if movable and _may_serve(day, n, stop_id))]
            items[stop_id] = replace(
                stop,
                vehicles=tuple(str(trips[n].vehicle) for n in dict.fromkeys(allowed)),
                hard_window=stop.hard_window and mean.service_start[at, 0] <= stop.closes,
            )
    stops = replace(rest.stops, items=tuple(items.values()))
    problem = replace(rest, stops=stops, fleet=Fleet(tuple(kinds)))
    return problem.select(stop for trip in trips.values() for stop in trip.stops)


def _is_pickup(problem: Problem, stop_id: str) -> bool:
    stop = problem.stops[stop_id]
    return any(stop.collected.values()) and not any(stop.delivered.values())


def _may_serve(day: Forecast, number: int, stop_id: str) -> bool:
    problem, progress = day.problem, day.routes[number]
    kind = kind_of(problem, progress.route.vehicle)
    welcome = records_of(problem).refusal[problem.stops.index(stop_id), kind] == WELCOME
    return bool(welcome and progress.sighting)


def _with_schedules(day: Forecast, new: Mapping[int, Schedule]) -> Forecast:
    """The forecast with these in place of the present ones."""
    schedules, known = {**day.schedules, **new}, {each.stop: each for each in day.stops}
    stops: list[StopStatus] = []
    for number in range(len(day.routes)):
        stops += [each for each in day.stops if each.route == number and each.status != "ahead"]
        ahead = starts_ahead(schedules[number]) if number in schedules else {}
        stops += [replace(known[s], route=number, starts=ahead[s]) for s in ahead if s in known]
    return replace(day, stops=tuple(stops), schedules=schedules)


def _is_worth_it(before: Forecast, after: Forecast, routes: Sequence[int]) -> bool:
    assert before.rest
    problem = before.rest.problem
    old, new = prospect(before, routes), prospect(after, routes)
    broken = [
        len(violations(problem, [d.schedules[n].route for n in routes])) for d in (before, after)
    ]
    if broken[0] != broken[1]:
        return broken[1] < broken[0]
    is_cheaper = new.cost < (1 - _COST_SHARE) * old.cost
    if not before.problem.stops.has_deadlines:
        return is_cheaper
    stops, minutes = old.late - new.late, old.lateness - new.lateness
    is_as_punctual = stops > -_NEXT_TO_NONE and minutes > -_LATE_MIN
    return stops >= _LATE_STOPS or (is_as_punctual and (is_cheaper or minutes >= _LATE_MIN))
