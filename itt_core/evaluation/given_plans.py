"""Plans that people make: checked, changed by hand, and held to the fleet's rules."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from itt_core.evaluation.timetable import route_names
from itt_core.model.clock import format_clock
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan, Route, Unserved
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import drive

GIVEN = "given"


def given_plan(problem: Problem, routes: Sequence[Route]) -> Plan:
    """A plan of these routes. The depot may be named at their ends; missing stops are unserved."""
    depot = problem.stops.depot.id
    cleaned = []
    for route in routes:
        if depot in route.stops[1:-1]:
            raise InputError(
                f"A route passes the depot ({depot}) on its way. Split it into two routes."
            )
        stops = tuple(problem.stops[stop].id for stop in route.stops if stop != depot)
        vehicle = problem.fleet[route.vehicle].name if problem.fleet else None
        if stops:
            cleaned.append(Route(stops, route.departure, vehicle))
    if problem.fleet is None and len(cleaned) > 1:
        raise InputError(
            f"The plan has {len(cleaned)} routes, but one tour is being planned. "
            "Set up a fleet first."
        )
    served = Counter(stop for route in cleaned for stop in route.stops)
    for stop, times in served.items():
        if times > 1:
            raise InputError(f"Stop {stop} is in the plan {times} times. List it once.")
    left = (stop.id for stop in problem.stops.customers if stop.id not in served)
    unserved = tuple(Unserved(stop, "not in this plan") for stop in left)
    return Plan(strategy=GIVEN, routes=tuple(cleaned), unserved=unserved)


def move_stop(problem: Problem, plan: Plan, stop: str, route: int, position: int) -> Plan:
    """Put `stop` at `position` (from 1) of the route at place `route` (from 0)."""
    orders = [[other for other in each.stops if other != stop] for each in plan.routes]
    orders[route].insert(position - 1, stop)
    routes = [replace(each, stops=tuple(o)) for each, o in zip(plan.routes, orders, strict=True)]
    kept = tuple(left for left in plan.unserved if left.stop != stop)
    return replace(given_plan(problem, routes), unserved=kept)


def violations(problem: Problem, plan: Plan) -> list[str]:
    """Each rule of the fleet that the plan breaks on mean times, and by how much."""
    if problem.fleet is None:
        return []
    found = []
    for kind in problem.fleet.types:
        used = sum(problem.fleet[route.vehicle] is kind for route in plan.routes)
        if used > kind.count:
            found.append(f"The plan uses {used} of type {kind.name}; the fleet has {kind.count}.")
    for name, route in zip(route_names(problem, plan), plan.routes, strict=True):
        found += [f"{name} {broken}." for broken in _route_violations(problem, route)]
    return found


def _route_violations(problem: Problem, route: Route) -> list[str]:
    assert problem.fleet
    kind = problem.fleet[route.vehicle]
    schedule = drive(problem, route, FixedTimes(problem.intervals.mean))
    stops = [problem.stops[stop] for stop in route.stops]
    load, back = sum(stop.demand for stop in stops), schedule.arrival[-1, 0]
    found = []
    if kind.capacity is not None and load > kind.capacity + TOLERANCE:
        found.append(f"carries {load:g}, over its capacity of {kind.capacity:g}")
    if kind.shift_start is not None and route.departure < kind.shift_start:
        found.append(f"leaves before its shift starts at {format_clock(kind.shift_start)}")
    if kind.shift_end is not None and back > kind.shift_end + TOLERANCE:
        found.append(f"is back {back - kind.shift_end:.0f} minutes after its shift ends")
    for stop, late in zip([*stops, problem.stops.depot], schedule.lateness[:, 0], strict=True):
        if late > TOLERANCE and (stop.hard_window or stop is problem.stops.depot):
            found.append(f"reaches {stop.label} {late:.0f} minutes after it closes")
    return found
