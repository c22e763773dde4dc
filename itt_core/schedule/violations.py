"""The rules that a plan breaks, each with its place, its size and a sentence for the planner."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.loads import format_loads
from itt_core.model.plan import Route, Violation
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import Schedule, drive
from itt_core.schedule.records import kind_of, records_of, vehicle_types


class Wording(NamedTuple):
    """How to speak of a rule: its name, what a route that breaks it does, and the remedy.

    A rule whose `fault` names no stop is broken by the route as a whole.
    """

    name: str
    fault: str
    remedy: str


# An entry for each field of `step.Broken`.
RULES = {
    "capacity": Wording(
        "the capacity",
        "carries {load}, over its capacity of {limit}",
        "split the order or add capacity",
    ),
    "early_departure": Wording(
        "the start of the shift",
        "leaves {minutes} before its shift, its depot's hours and loading allow",
        "leave later",
    ),
    "hard_window": Wording(
        "a hard window",
        "reaches {stop} after it closes, by {minutes}",
        "start earlier or widen the window",
    ),
    "depot_hours": Wording(
        "the depot's hours",
        "reaches {stop} after it closes, by {minutes}",
        "keep the depot open for longer",
    ),
    "goods_not_ready": Wording(
        "the time at which goods are ready",
        "loads for {stop} {minutes} before its goods are ready",
        "have the goods ready sooner",
    ),
    "shift_end": Wording(
        "the end of the shift", "is back {minutes} after its shift ends", "lengthen the shift"
    ),
    "max_hours": Wording(
        "the longest working time", "works {minutes} longer than it may", "allow more working hours"
    ),
    "max_stops": Wording(
        "the most stops for a vehicle", "has too many stops, by {amount:g}", "allow more stops"
    ),
    "skills": Wording(
        "the need for a skill", "lacks a skill that {stop} needs", "add a vehicle with that skill"
    ),
    "vehicle_barred": Wording(
        "a ban on the vehicle", "may not serve {stop}", "allow another type of vehicle there"
    ),
    "reload": Wording("a ban on reloading", "may not reload at {stop}", "allow reloading"),
}

# What each route broke on mean times. An edited plan shares most of its routes with the original.
_checked: WeakKeyDictionary[Problem, dict[Route, list[tuple[str, str | None, float, str]]]] = (
    WeakKeyDictionary()
)


def route_names(problem: Problem, routes: Sequence[Route]) -> list[str]:
    """`Van 1`, `Van 2` and so on by vehicle type, or `Tour` without a fleet.

    A single vehicle that has a number of its own, such as `T2` or a plate, goes by that alone.
    """
    if problem.fleet is None:
        return ["Tour"] * len(routes)
    names, used = [], Counter[str]()
    for kind in (problem.fleet[route.vehicle] for route in routes):
        used[kind.name] += 1
        is_numbered = kind.count == used[kind.name] == 1 and any(map(str.isdigit, kind.name))
        name = kind.name if is_numbered else f"{kind.name} {used[kind.name]}"
        # The second Van is not to be taken for a type that is called `Van 2`.
        is_taken = not is_numbered and any(name == other.name for other in problem.fleet.types)
        names.append(f"{kind.name} no. {used[kind.name]}" if is_taken else name)
    return names


def violations(
    problem: Problem, routes: Sequence[Route], times: Floats | None = None
) -> tuple[Violation, ...]:
    """Every rule that the routes break on mean times, or else on the given `times`."""
    scenario = FixedTimes(problem.intervals.mean if times is None else times)
    known = _checked.setdefault(problem, {}) if times is None else {}
    found, used = [], Counter[int]()
    for number, (name, route) in enumerate(zip(route_names(problem, routes), routes, strict=True)):
        if not route.stops:
            continue
        used[kind := kind_of(problem, route.vehicle)] += 1
        if used[kind] > (count := vehicle_types(problem)[kind].count):
            message = f"{name} has no vehicle: the fleet has {count} of its type."
            found.append(Violation("fleet_size", number, None, 1.0, message))
        if route not in known:
            known[route] = list(broken_rules(problem, drive(problem, route, scenario)))
        for rule, stop, amount, what in known[route]:
            found.append(Violation(rule, number, stop, amount, f"{name} {what}."))
    return tuple(found)


def broken_rules(
    problem: Problem, schedule: Schedule
) -> Iterator[tuple[str, str | None, float, str]]:
    """The rule, stop, amount and what the route does wrong, for a schedule of one scenario."""
    for at, broken in enumerate(schedule.broken):
        stop = problem.stops.items[schedule.rows[at]]
        for rule, amounts in zip(broken._fields, broken, strict=True):
            amount = amounts if isinstance(amounts, float) else np.max(amounts)
            if rule == "capacity" and amount:
                yield from _overloads(problem, schedule, at)
            elif amount > TOLERANCE:
                sentence, whole = RULES[rule].fault, math.ceil(amount - TOLERANCE)
                minutes = f"{whole:,} minute{'s' * (whole != 1)}"
                what = sentence.format(stop=stop.label, minutes=minutes, amount=amount)
                yield rule, stop.id if "{stop}" in sentence else None, float(amount), what


def _overloads(
    problem: Problem, schedule: Schedule, at: int
) -> Iterator[tuple[str, str | None, float, str]]:
    """One for each unit in which the trip that ends at visit `at` is overloaded."""
    capacity = records_of(problem).capacity[kind_of(problem, schedule.route.vehicle)]
    first = max(np.flatnonzero(~schedule.serves[:at]), default=-1) + 1
    for column, unit in enumerate(problem.stops.units):
        if excess := float(schedule.excess[at, column]):
            load, limit = (format_loads({unit: capacity[column] + over}) for over in (excess, 0))
            # The load is at its highest either as the trip sets out or after a pickup.
            fullest = first + int(schedule.loads[first : at + 1, column].argmax())
            stop = problem.stops.ids[schedule.origins[fullest]] if fullest else None
            yield "capacity", stop, excess, RULES["capacity"].fault.format(load=load, limit=limit)
