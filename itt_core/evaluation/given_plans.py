"""Plans that people make: routes from a file, a command or a hand edit, turned into a `Plan`."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from itt_core.model.clock import DAY, format_clock
from itt_core.model.day import is_tomorrow
from itt_core.model.errors import InputError
from itt_core.model.fleet import ANYWHERE
from itt_core.model.plan import Plan, Route, Unserved
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import path_of
from itt_core.schedule.records import earliest_departure
from itt_core.schedule.retiming import retimed
from itt_core.schedule.violations import route_names, violations

GIVEN = "given"


def given_plan(problem: Problem, routes: Sequence[Route], notes: Sequence[str] = ()) -> Plan:
    """A plan of these routes, with the rules that it breaks. Orders in none of them are unserved.

    A route may name its own start and end. Any other depot in it is a reload. A route whose
    departure is NaN leaves as early as it may, unless leaving later breaks fewer rules. On a
    night shift, a time in the small hours is on the next day. `notes` are from reading them.
    """
    typed = _with_vehicles(problem, routes)
    trimmed = [_without_ends(problem, route) for route in typed]
    used = [route for route in trimmed if problem.stops.customers_among(route.stops)]
    if problem.fleet is None and len(used) > 1:
        raise InputError(
            f"The plan has {len(used)} routes, but one tour is being planned. Set up a fleet first."
        )
    served = Counter(problem.stops.customers_among(s for route in used for s in route.stops))
    for stop, times in served.items():
        if times > 1:
            raise InputError(f"Stop {stop} is in the plan {times} times. List it once.")
    left = (stop.id for stop in problem.stops.customers if stop.id not in served)
    timed = tuple(_with_departure(problem, route) for route in used)
    return Plan(
        strategy=GIVEN,
        routes=timed,
        unserved=tuple(Unserved(stop, "not in this plan") for stop in left),
        notes=(
            *notes,
            *_vehicle_notes(problem, routes, typed),
            *_departure_notes(problem, used, timed),
        ),
        violations=violations(problem, timed),
    )


def _with_vehicles(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes, each with a type of the fleet.

    One that names none takes the next free vehicle in the fleet's order. If it begins with a
    place where vehicles start, it takes one of those.
    """
    if problem.fleet is None:
        return [replace(route, vehicle=None) for route in routes]
    types, typed = problem.fleet.types, []
    taken = Counter(route.vehicle for route in routes)
    for route in routes:
        kind = problem.fleet[route.vehicle]
        if route.vehicle is None:
            here = [k for k in types if (k.start or problem.stops.depot.id,) == route.stops[:1]]
            kind = min(here or types, key=lambda each: taken[each.name] >= each.count)
            taken[kind.name] += 1
        typed.append(replace(route, vehicle=kind.name))
    return typed


def _without_ends(problem: Problem, route: Route) -> Route:
    """The route without its own start at the front and its own end at the back."""
    start, end = (problem.stops.ids[row] for row in path_of(problem, replace(route, stops=())))
    open_end = problem.fleet is not None and problem.fleet[route.vehicle].end == ANYWHERE
    stops = list(route.stops)
    while stops[:1] == [start]:
        del stops[0]
    while stops[-1:] == [end] and not open_end:
        del stops[-1]
    return replace(route, stops=tuple(stops))


def _with_departure(problem: Problem, route: Route) -> Route:
    earliest = earliest_departure(problem, route.vehicle)
    if route.break_at is not None:
        route = replace(
            route, break_at=route.break_at + DAY * is_tomorrow(route.break_at, earliest)
        )
    if not math.isnan(route.departure):
        return replace(
            route, departure=route.departure + DAY * is_tomorrow(route.departure, earliest)
        )
    early = replace(route, departure=earliest)
    if not (broken := violations(problem, [early])):
        return early
    later = retimed(problem, early)
    return later if len(violations(problem, [later])) < len(broken) else early


def _vehicle_notes(problem: Problem, given: Sequence[Route], typed: Sequence[Route]) -> list[str]:
    pairs = enumerate(zip(given, typed, strict=True), start=1)
    chosen = [f"{at}: {new.vehicle}" for at, (old, new) in pairs if old.stops and not old.vehicle]
    if problem.fleet is None or len(problem.fleet.types) == 1 or not chosen:
        return []
    return [
        "Routes that name no vehicle type took the fleet's vehicles in order "
        f"({', '.join(chosen)}). To choose, give the plan as a file with a column vehicle_type."
    ]


def _departure_notes(problem: Problem, given: Sequence[Route], timed: Sequence[Route]) -> list[str]:
    chosen = [
        f"{name} at {format_clock(new.departure)}"
        for name, old, new in zip(route_names(problem, timed), given, timed, strict=True)
        if math.isnan(old.departure) and new.departure != problem.start
    ]
    return [
        f"No departure was given, so these leave when the rules allow: {', '.join(chosen)}."
    ] * bool(chosen)
