"""The evaluator: a route driven through many scenarios at once, one step at a time."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes, Scenarios
from itt_core.schedule.arithmetic import NEVER, Minutes
from itt_core.schedule.costs import imbalance, money
from itt_core.schedule.records import Records, kind_of, records_of
from itt_core.schedule.step import (
    EXCESS,
    Broken,
    Visit,
    goods_ready,
    latest_return,
    planned_stay,
    set_out,
    step,
)


@dataclass(frozen=True)
class Cost:
    """Minutes as they pass; `total` weighs waiting and lateness by their stops' factors."""

    travel: float
    waiting: float
    lateness: float
    total: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule:
    """A route driven in every scenario.

    It has a visit for each of the route's stops, and then one for its end. `rows` are the places
    visited and `origins` those driven from, as rows of the stop list; an open route ends where it
    is. `serves` says which visits are orders, not reloads or the end.

    The times are visit by scenario. `resting` is the break taken before a visit's service, from
    `break_start` on, and `waiting` the idle time beside it. `loads` is what is on board on the
    way to each visit, and `excess` the overload of a trip that ends there, by `stops.units`.

    Work `began` with loading. `total` is the paper's equation 2, `money` the fleet's cost, and
    `overtime` the minutes past the shift, the longest working time or the depot's closing.
    """

    route: Route
    began: float
    rows: Ints
    origins: Ints
    serves: Bools
    travel: Floats
    arrival: Floats
    service_start: Floats
    leaving: Floats
    waiting: Floats
    lateness: Floats
    resting: Floats
    break_start: Floats
    loads: Floats
    excess: Floats
    broken: tuple[Broken, ...]
    km: float
    total: Floats
    money: Floats
    imbalance: Floats
    overtime: Floats

    @property
    def stay(self) -> Floats:
        return self.leaving - self.service_start

    @property
    def duration(self) -> Floats:
        """The working time, from loading to the end of the route."""
        return self.leaving[-1] - self.began

    @property
    def cost(self) -> Cost:
        """Averaged over the scenarios."""
        parts = (self.travel, self.waiting, self.lateness)
        travel, waiting, lateness = (float(part.sum(axis=0).mean()) for part in parts)
        return Cost(travel, waiting, lateness, float(self.total.mean()))


def drive(problem: Problem, route: Route, scenarios: Scenarios) -> Schedule:
    """Follow `route` through every scenario."""
    records, kind = records_of(problem), kind_of(problem, route.vehicle)
    vehicle = records.vehicles[kind]
    path = path_of(problem, route)
    origins, rows = path[:-1], path[1:]
    called = [*rows[:-1].tolist(), int(vehicle["end_row"])]
    stops = records.stops[called]
    detours = problem.detours.get(problem.fleet.types[kind].name) if problem.fleet else None
    pace = vehicle["pace"] * (detours.slowdown[origins, rows] if detours else np.ones(len(rows)))
    drives_on = np.append(problem.intervals.mean[origins, rows][1:-1] > 0, [True, True])
    days = scenarios.on_route(int(rows[0]))

    times = np.zeros((6, len(rows), scenarios.count))
    travel, arrival, start, leaving, resting, break_start = times
    load, excess = (
        np.zeros((3, len(records.per_unit))),
        np.zeros((len(rows), len(records.per_unit))),
    )
    put_off = vehicle["break_put_off"]
    if route.break_at is not None:
        put_off = max(route.break_at - vehicle["break_from"], 0.0)
    state = set_out(records, kind, float(route.departure), put_off, load)
    now, all_broken = np.full(scenarios.count, float(route.departure)), []
    for at, row in enumerate(called):
        stop, last = stops[at], at == len(rows) - 1
        if origins[at] != rows[at]:
            travel[at] = pace[at] * days.minutes(int(origins[at]), row, now)
        stay: Minutes = planned_stay(stop, vehicle, drives_on[at], last)
        if stay and stop["is_order"]:
            stay = stay * days.stay_factor(row, np.maximum(now + travel[at], stop["opens"]))
        ready = -NEVER if stop["is_order"] else goods_ready(records, called, at + 1)
        visit = Visit(row, last, travel[at], stay, ready)
        state, passage, broken = step(records, kind, state, load, visit)
        arrival[at], start[at], leaving[at] = passage.arrival, passage.start, state.clock.now
        resting[at], break_start[at] = passage.rests * vehicle["break_min"], passage.break_start
        excess[at] = 0 if stop["is_order"] else load[EXCESS]
        now = leaving[at]
        all_broken.append(broken)

    left = np.vstack([np.full(scenarios.count, route.departure), leaving[:-1]])
    waiting = np.maximum(start - (left + travel) - resting, 0)
    lateness = np.maximum(start - stops["due"][:, None], 0)
    total = (
        travel.sum(axis=0) + stops["waiting_factor"] @ waiting + stops["lateness_factor"] @ lateness
    )
    km = float((detours.km if detours else problem.km)[origins, rows].sum())
    minutes, goes_out = now - state.began, bool(route.stops)
    return Schedule(
        route=route,
        began=float(state.began),
        rows=rows,
        origins=origins,
        serves=stops["is_order"] > 0,
        travel=travel,
        arrival=arrival,
        service_start=start,
        leaving=leaving,
        waiting=waiting,
        lateness=lateness,
        resting=resting,
        break_start=break_start,
        loads=_on_board(records, kind, called),
        excess=excess,
        broken=tuple(all_broken),
        km=km,
        total=total,
        money=goes_out * money(vehicle, km, minutes),
        imbalance=goes_out * (imbalance(vehicle, minutes) + np.zeros(scenarios.count)),
        overtime=np.maximum(now - latest_return(vehicle, stops[-1], state.began), 0),
    )


def path_of(problem: Problem, route: Route) -> Ints:
    """The rows that a route passes, from its start to its end. An open end repeats the last."""
    vehicle = records_of(problem).vehicles[kind_of(problem, route.vehicle)]
    rows = [vehicle["start_row"], *map(problem.stops.index, route.stops)]
    open_end = vehicle["end_row"] == len(problem.stops)
    return np.array([*rows, rows[-1] if open_end else vehicle["end_row"]])


def on_mean_times(problem: Problem, route: Route) -> Schedule:
    """The route in the one scenario in which every drive and stay takes its mean time."""
    return drive(problem, route, FixedTimes(problem.intervals.mean))


def cost_on(problem: Problem, route: Route, times: Floats) -> Cost:
    """A route's cost on one matrix of travel times."""
    return drive(problem, route, FixedTimes(times)).cost


def total_cost_on(problem: Problem, routes: Sequence[Route], times: Floats) -> Cost:
    """The same for several routes together."""
    each = [astuple(cost_on(problem, route, times)) for route in routes]
    return Cost(*np.sum([(0.0,) * 4, *each], axis=0).tolist())


def _on_board(records: Records, kind: int, rows: list[int]) -> Floats:
    """On the way to each visit: the trip's deliveries still to make, and its pickups so far."""
    ends = np.flatnonzero(records.stops["is_order"][rows] == 0)
    trips = []
    for number, trip in enumerate(np.split(np.array(rows), ends[:-1] + 1)):
        to_deliver = records.demand[trip[::-1]].cumsum(axis=0)[::-1]
        picked = records.pickup[trip].cumsum(axis=0) - records.pickup[trip]
        trips.append(to_deliver + picked + records.carrying[kind] * (number == 0))
    return np.vstack(trips)
