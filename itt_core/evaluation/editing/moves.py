"""Moving one stop of a plan. Only the routes that change are timed again."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from itt_core.evaluation.given_plans import GIVEN
from itt_core.evaluation.simulation import Outcome
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan, Route, Unserved
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import path_of
from itt_core.schedule.objective import judge
from itt_core.schedule.records import vehicle_types
from itt_core.schedule.retiming import retimed
from itt_core.schedule.violations import violations

# Drives a plan through the simulated days on which all plans of its problem are compared.
Simulate = Callable[[Plan], Outcome]

BY_HAND = "It was left out by hand."
NOT_PLACED = "It was added after the plan was made."
# Service levels that are this close count as equally punctual.
AS_PUNCTUAL = 0.005


@dataclass(frozen=True)
class Place:
    """Where a stop goes: before `position` of the stops of the route at `route` in `all_routes`.

    Both count from 0, and without the stop itself. With `reload`, a depot's id, the vehicle
    first reloads there.
    """

    route: int
    position: int
    reload: str | None = None


def idle_vehicles(problem: Problem, plan: Plan) -> list[tuple[Route, int]]:
    """An empty route for each vehicle type that has vehicles to spare, and how many it has."""
    if problem.fleet is None:
        return [] if plan.routes else [(Route((), problem.start), 1)]
    used = [problem.fleet[route.vehicle].name for route in plan.routes]
    spare = ((kind, kind.count - used.count(kind.name)) for kind in vehicle_types(problem))
    return [(Route((), problem.start, kind.name), count) for kind, count in spare if count > 0]


def all_routes(problem: Problem, plan: Plan) -> list[Route]:
    """The plan's routes, and then the empty ones of idle vehicles."""
    return [*plan.routes, *(route for route, _ in idle_vehicles(problem, plan))]


def move_stop(
    problem: Problem, plan: Plan, stop: str, place: Place | None, simulate: Simulate
) -> Plan:
    """The plan with `stop` at `place`, or with no place unserved. It may break rules."""
    if not problem.stops.customers_among([stop]):
        raise InputError(f"{problem.stops[stop].label} is not an order. Move an order instead.")
    before = all_routes(problem, plan)
    routes = [without(route, stop) for route in before]
    if place is not None:
        if not 0 <= place.route < len(routes):
            raise InputError("That vehicle is no longer in the plan. Move the stop again.")
        routes[place.route] = inserted(routes[place.route], stop, place)
    timed = (
        new if new == old else _well_timed(problem, tidied(problem, new), bool(old.stops), simulate)
        for new, old in zip(routes, before, strict=True)
    )
    return edited(problem, timed, {**reasons_of(plan), stop: BY_HAND})


def carried_over(problem: Problem, plan: Plan) -> Plan:
    """A plan made for another stop list, on this one. New orders are unserved.

    So are the orders of a route whose type of vehicle is gone.
    """
    known, kinds = set(problem.stops.ids), {kind.name for kind in vehicle_types(problem)}
    routes, reasons = [], reasons_of(plan)
    for route in plan.routes:
        stops = tuple(stop for stop in route.stops if stop in known)
        if route.vehicle in (kinds if problem.fleet else {None}):
            routes.append(tidied(problem, replace(route, stops=stops)))
        else:
            reasons |= dict.fromkeys(stops, "Its vehicle is no longer in the fleet.")
    return edited(problem, routes, reasons)


def edited(problem: Problem, routes: Iterable[Route], reasons: Mapping[str, str]) -> Plan:
    """A plan of the routes that serve anything. `reasons` say why other orders are unserved."""
    driven = tuple(route for route in routes if route.stops)
    served = {stop for route in driven for stop in route.stops}
    left = (stop.id for stop in problem.stops.customers if stop.id not in served)
    return Plan(
        strategy=GIVEN,
        routes=driven,
        unserved=tuple(Unserved(stop, reasons.get(stop, NOT_PLACED)) for stop in left),
        violations=violations(problem, driven),
    )


def reasons_of(plan: Plan) -> dict[str, str]:
    return {left.stop: left.reason for left in plan.unserved}


def place_of(plan: Plan, stop: str) -> Place | None:
    """Where an order is in a plan; None if it is unserved."""
    serving = ((at, route) for at, route in enumerate(plan.routes) if stop in route.stops)
    return next((Place(at, route.stops.index(stop)) for at, route in serving), None)


def without(route: Route, stop: str) -> Route:
    return replace(route, stops=tuple(other for other in route.stops if other != stop))


def inserted(route: Route, stop: str, place: Place) -> Route:
    visits = (place.reload, stop) if place.reload else (stop,)
    before, after = route.stops[: place.position], route.stops[place.position :]
    return replace(route, stops=(*before, *visits, *after))


def tidied(problem: Problem, route: Route) -> Route:
    """The route without the reloads that are left with no trip to load for or to end."""
    if not problem.stops.customers_among(route.stops):
        return replace(route, stops=())
    start, *_, end = (problem.stops.ids[row] for row in path_of(problem, route))
    stops = [
        s for s, before in zip(route.stops, (start, *route.stops), strict=False) if s != before
    ]
    if stops[-1] == end and not problem.stops.customers_among([end]):
        stops.pop()
    return replace(route, stops=tuple(stops))


def _well_timed(problem: Problem, route: Route, was_driven: bool, simulate: Simulate) -> Route:
    """The route at the departure it had, or at its best on mean times if the judge prefers that.

    A solver may have left early to be safe, so a cheaper timing must be as punctual to win.
    """
    if not route.stops:
        return route
    best = retimed(problem, route)
    if best == route or not was_driven:
        return best
    outcomes = [simulate(Plan(strategy=GIVEN, routes=(each,))) for each in (route, best)]
    target = max(each.service_level.value for each in outcomes) - AS_PUNCTUAL
    return min(outcomes, key=lambda each: judge(problem, each.schedules, target)).plan.routes[0]
