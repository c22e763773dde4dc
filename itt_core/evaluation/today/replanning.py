"""Planning the rest of the day again, from where the vehicles are and with what they carry."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from itt_core.evaluation.today.forecast import Forecast, StopStatus, starts_ahead
from itt_core.evaluation.today.trips import problem_of_trips, trips_ahead
from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Route
from itt_core.schedule.evaluate import Schedule, drive
from itt_core.schedule.violations import violations
from itt_core.solvers.limit import CUT_SHORT
from itt_core.solvers.solving import solve_from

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
    old, rest, days, trips = day.rest.routes, day.rest.problem, day.days, trips_ahead(day)
    problem = problem_of_trips(day, trips)
    strategy = "service-level" if problem.stops.has_deadlines else "mean"
    options = replace(options, work=options.work or min(options.seconds, _MOST_WORK))
    start = [trip.route for trip in trips if trip.route.stops]
    solved = solve_from(start, problem, strategy, options, on_progress)
    found = {route.vehicle: route.stops for route in solved.routes}
    new = {number: replace(route, stops=()) for number, route in old.items()}
    for trip in trips:
        # A reload with nothing to load is dropped, unless it was planned so.
        if (orders := found.get(trip.kind.name, ())) or not trip.route.stops:
            stops = (*new[trip.number].stops, *filter(None, [trip.reload]), *orders)
            new[trip.number] = replace(old[trip.number], stops=stops)

    def served(routes: Mapping[int, Route], numbers: Sequence[int]) -> set[str]:
        return {stop for n in numbers for stop in rest.stops.customers_among(routes[n].stops)}

    # Vehicles that swap orders change together or not at all, and only if none is lost.
    swapping = [n for n in new if served(new, [n]) != served(old, [n])]
    is_whole = served(new, swapping) == served(old, swapping)
    groups = [[n] for n in new if n not in swapping] + [swapping] * is_whole
    schedules = {n: drive(rest, new[n], days) for n in new if new[n] != old[n]}
    tried = _with_schedules(day, schedules)
    kept = [n for group in groups if _is_worth_it(day, tried, group) for n in group]
    after = _with_schedules(day, {n: each for n, each in schedules.items() if n in kept})
    return Proposal(day, after, (CUT_SHORT,) * (CUT_SHORT in solved.notes))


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
