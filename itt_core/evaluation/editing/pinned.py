"""Solving the rest of a plan around its pins.

The solver knows nothing of pins. A pinned route is taken out of the problem with its vehicle. A
vehicle with pinned stops becomes a type of its own, and the only one that those stops allow.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from itt_core.evaluation.editing.moves import edited
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.model.pins import Pins
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop
from itt_core.schedule.violations import route_names
from itt_core.solvers.batch import SolveRequest
from itt_core.solvers.solving import solve_from


@dataclass(frozen=True)
class Remainder:
    """What is left to solve of `plan`, as a `problem` of its own with routes to `start` from.

    `whole` is the day's problem. `own_types` names the type made for each route with pinned
    stops, by the route's place in `plan`.
    """

    whole: Problem
    plan: Plan
    pins: Pins
    problem: Problem
    start: tuple[Route, ...]
    own_types: Mapping[int, str]

    def merged(self, solved: Plan) -> Plan:
        """The day's plan with the remainder solved. Pinned routes keep their places in it."""
        by_type = {route.vehicle: route for route in solved.routes}
        free = [route for route in solved.routes if route.vehicle not in self.own_types.values()]
        routes = []
        for at, old in enumerate(self.plan.routes):
            if self.pins.holds(old):
                routes.append(old)
            elif at in self.own_types:
                if new := by_type.get(self.own_types[at]):
                    routes.append(replace(new, vehicle=old.vehicle))
            elif alike := [route for route in free if route.vehicle == old.vehicle]:
                routes.append(max(alike, key=lambda new: len({*new.stops} & {*old.stops})))
                free.remove(routes[-1])
        reasons = {left.stop: left.reason for left in solved.unserved}
        lost = [self.whole.stops[stop].label for stop in self.pins.stops if stop in reasons]
        notes = [
            f"{name} is unserved: the vehicle it is pinned to cannot take it." for name in lost
        ]
        plan = edited(self.whole, [*routes, *free], reasons)
        return replace(plan, notes=(*notes, *solved.notes))


def remainder(problem: Problem, plan: Plan, pins: Pins) -> Remainder:
    if problem.fleet is None:
        raise InputError("Pins keep stops on their vehicles, so they need a fleet. Set one up.")
    held = [route for route in plan.routes if pins.holds(route)]
    loose = {at: route for at, route in enumerate(plan.routes) if route not in held}
    names, taken = route_names(problem, plan.routes), {kind.name for kind in problem.fleet.types}
    own_types = {
        at: _unused(names[at], taken)
        for at, route in loose.items()
        if not set(pins.stops).isdisjoint(route.stops)
    }
    copied = {name: problem.fleet[loose[at].vehicle] for at, name in own_types.items()}
    used = [*(problem.fleet[route.vehicle] for route in held), *copied.values()]
    types = [
        *(replace(t, count=max(t.count - used.count(t), 0)) for t in problem.fleet.types),
        *(replace(kind, name=name, count=1) for name, kind in copied.items()),
    ]
    settled = {stop for route in held for stop in route.stops}
    rest = [stop.id for stop in problem.stops.customers if stop.id not in settled]
    if not rest or not any(kind.count for kind in types):
        what = "vehicle" if rest else "stop"
        raise InputError(f"Every {what} is on a pinned route, so nothing is left. Unpin a route.")

    part = problem.select(rest)
    owners = {s: name for at, name in own_types.items() for s in loose[at].stops if s in pins.stops}
    # A pinned stop is the last to be left out.
    top = max(stop.priority for stop in part.stops) + 1
    items = tuple(
        replace(stop, vehicles=(owners[stop.id],), barred=(), priority=top)
        if stop.id in owners
        else _with_copies(stop, copied)
        for stop in part.stops
    )
    detours = {
        n: part.detours[kind.name] for n, kind in copied.items() if kind.name in part.detours
    }
    part = replace(
        part,
        stops=replace(part.stops, items=items),
        fleet=Fleet(tuple(types), problem.fleet.balance),
        detours={**part.detours, **detours},
    )
    start = tuple(replace(r, vehicle=own_types.get(at, r.vehicle)) for at, r in loose.items())
    return Remainder(problem, plan, pins, part, start, own_types)


@dataclass(frozen=True, kw_only=True)
class PinnedRequest(SolveRequest):
    """A solve of the remainder, which reports and returns plans of the whole day."""

    rest: Remainder

    def run(self, on_progress: OnProgress = ignore_progress) -> Plan:
        def report(step: Progress) -> None:
            on_progress(replace(step, best=step.best and self.rest.merged(step.best)))

        rest = self.rest
        solved = solve_from(rest.start, rest.problem, self.strategy, self.options, report)
        return rest.merged(solved)


def _unused(name: str, taken: set[str]) -> str:
    return _unused(f"{name} (pinned)", taken) if name in taken else name


def _with_copies(stop: Stop, copied: Mapping[str, VehicleType]) -> Stop:
    """The stop, allowing or barring each copy of a vehicle type as it does the type itself."""

    def widened(types: tuple[str, ...]) -> tuple[str, ...]:
        return (*types, *(name for name, kind in copied.items() if kind.is_among(types)))

    return replace(stop, vehicles=widened(stop.vehicles), barred=widened(stop.barred))
