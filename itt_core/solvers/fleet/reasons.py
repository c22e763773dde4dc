"""Why an order is left out, and what the planner can do about it."""

from collections.abc import Sequence

import numpy as np

from itt_core.model.clock import format_clock
from itt_core.model.loads import format_loads
from itt_core.model.plan import Route, Unserved
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.evaluate import drive
from itt_core.schedule.records import WELCOME, earliest_departure, records_of, vehicle_types
from itt_core.schedule.retiming import retimed
from itt_core.schedule.step import Broken
from itt_core.schedule.violations import RULES, broken_rules
from itt_core.solvers.fleet.chain import Chain, fixed_times_chain
from itt_core.solvers.fleet.instance import Instance, Itinerary, unserved_rows

# So many routes, the nearest, are asked why they have no room.
ROUTES_ASKED = 6
# From the most basic obstacle to the least. The vehicle type that gets furthest gives the reason.
_BASIC_FIRST = ("vehicle_barred", "skills", "capacity", "hard_window")


def explain_unserved(
    problem: Problem, instance: Instance, itineraries: Sequence[Itinerary]
) -> tuple[Unserved, ...]:
    """Each order that the itineraries leave out, with the rules that stand in its way."""
    if not len(rows := unserved_rows(instance, itineraries)):
        return ()
    idle, busy = fixed_times_chain(instance), fixed_times_chain(instance)
    busy.solution.fill(itineraries)
    kinds = np.flatnonzero(instance.types["first"] < instance.types["end"]).tolist()
    found = []
    for row in rows:
        alone = [_rules(bits) for bits in idle.obstacles(row, instance.types["first"][kinds])]
        if able := [kind for kind, rules in zip(kinds, alone, strict=True) if not rules]:
            reason = _no_room(problem, busy, row, able, itineraries)
        else:
            kind, rules = max(zip(kinds, alone, strict=True), key=lambda pair: _depth(pair[1]))
            reason = _impossible(
                problem, instance, row, kind, min(rules, key=lambda r: _depth([r]))
            )
        found.append(Unserved(problem.stops.ids[row], reason))
    return tuple(found)


def _rules(bits: int) -> list[str]:
    return [rule for bit, rule in enumerate(Broken._fields) if bits >> bit & 1]


def _depth(rules: Sequence[str]) -> int:
    """How many of the basic obstacles come before the first that is among `rules`."""
    return next((at for at, rule in enumerate(_BASIC_FIRST) if rule in rules), len(_BASIC_FIRST))


def _no_room(
    problem: Problem, busy: Chain, row: int, able: list[int], itineraries: Sequence[Itinerary]
) -> str:
    """An order that could be served alone, by vehicles of the types in `able`."""
    instance, types = busy.instance, vehicle_types(problem)
    hosts = [each for each in itineraries if instance.kinds[each.vehicle] in able]
    hosts.sort(key=lambda each: instance.times[0, row, list(each.rows)].min())
    vehicles = np.array([each.vehicle for each in hosts[:ROUTES_ASKED]], np.int64)
    rules = [RULES[name] for name in _rules(np.bitwise_or.reduce(busy.obstacles(row, vehicles)))]
    only = ", ".join(types[kind].name for kind in able)
    who = f"Only {only} can serve it, and adding" if len(able) < len(types) else "Adding"
    what = " or ".join(rule.name for rule in rules)
    cause = f"{who} it to a route would break {what}" if rules else "The search found no place"
    remedies = ", ".join(["Add a vehicle", *(rule.remedy for rule in rules)]).replace(" or ", ", ")
    return f"No room left. {cause}. {remedies} or raise its priority."


def _impossible(problem: Problem, instance: Instance, row: int, kind: int, rule: str) -> str:
    """An order that breaks `rule` even alone, on the type that comes nearest to serving it."""
    stop, vehicle = problem.stops.items[row], vehicle_types(problem)[kind]
    remedy = RULES[rule].remedy.capitalize()
    if rule == "vehicle_barred":
        return f"No vehicle allowed: it admits none of the fleet's types. {remedy}."
    if rule == "skills":
        lacking = ", ".join(vehicle.lacks(stop.needs))
        return f"Skill missing: it needs {lacking}, which no vehicle allowed there has. {remedy}."
    if rule == "capacity":
        return f"Too heavy: {_too_heavy(problem, row)}. {remedy}."

    times = instance.times[0, :-1, :-1]
    route = retimed(problem, Route((stop.id,), 0, vehicle.name if problem.fleet else None), times)
    alone = drive(problem, route, FixedTimes(times))
    _, _, amount, what = next(each for each in broken_rules(problem, alone) if each[0] == rule)
    is_held_up = stop.ready is not None and stop.ready > earliest_departure(problem, route.vehicle)
    if is_held_up and rule != "max_hours":
        other = "widen the window" if rule == "hard_window" else RULES[rule].remedy
        remedy = f"Have its goods ready before {format_clock(stop.ready)}, or {other}"
    if rule == "hard_window":
        return (
            f"Window out of reach: it closes at {format_clock(stop.closes)} and the earliest "
            f"arrival is {format_clock(stop.closes + amount)}. {remedy}."
        )
    if rule in ("shift_end", "depot_hours"):
        back, waits = alone.leaving[-1, 0], alone.service_start[0, 0] <= stop.opens + 1
        return (
            f"{'Window out' if waits else 'Out'} of reach: a vehicle would be back at "
            f"{format_clock(back)} and must be back by {format_clock(back - amount)}. {remedy}."
        )
    return f"Out of reach: even with no other stop, a vehicle {what}. {remedy}."


def _too_heavy(problem: Problem, row: int) -> str:
    """The order's load beside the most that a vehicle allowed there has room for."""
    records, units = records_of(problem), problem.stops.units
    welcome = records.refusal[row] == WELCOME
    most = (records.capacity - records.carrying)[welcome].max(axis=0)
    load = np.maximum(records.demand[row], records.pickup[row])
    if not len(over := np.flatnonzero(load > most)):
        return f"no vehicle has room for all of {format_loads(dict(zip(units, load, strict=True)))}"
    own, limit = (format_loads({units[at]: each[at] for at in over}) for each in (load, most))
    largest = "largest vehicle" if welcome.all() else "largest vehicle that may serve it"
    return f"its load is {own} and the {largest} carries {limit}"
