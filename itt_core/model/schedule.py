"""The one schedule evaluator: when a route arrives, waits and is late, and what that costs."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes, Scenarios

# Sums of floats must not turn an arrival exactly on time into a late one.
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Cost:
    """Minutes as they pass; `total` weighs waiting and lateness by their stops' factors."""

    travel: float
    waiting: float
    lateness: float
    total: float


@dataclass(frozen=True, eq=False)
class Schedule:
    """A route driven in every scenario.

    `rows` are the stops reached, as rows of the stop list, ending with the depot. The matrices
    have a row for each of them and a column per scenario; `total` is the paper's equation 2 and
    `money` the fleet's cost, both per scenario.
    """

    route: Route
    rows: Ints
    travel: Floats
    arrival: Floats
    waiting: Floats
    lateness: Floats
    resting: Floats
    total: Floats
    km: float
    money: Floats

    @property
    def service_start(self) -> Floats:
        return self.arrival + self.waiting

    @property
    def duration(self) -> Floats:
        return self.arrival[-1] - self.route.departure

    @property
    def cost(self) -> Cost:
        """Averaged over the scenarios."""
        parts = (self.travel, self.waiting, self.lateness)
        travel, waiting, lateness = (float(part.sum(axis=0).mean()) for part in parts)
        return Cost(travel, waiting, lateness, float(self.total.mean()))


def drive(problem: Problem, route: Route, scenarios: Scenarios) -> Schedule:
    """Follow `route` through every scenario: an early vehicle waits, a late one serves at once."""
    stops = problem.stops
    vehicle = problem.fleet[route.vehicle] if problem.fleet else None
    rows = np.array([*map(stops.index, route.stops), 0])
    travel, arrival, waiting, lateness, resting = np.zeros((5, len(rows), scenarios.count))
    total = np.zeros(scenarios.count)

    clock = np.full(scenarios.count, float(route.departure))
    rest_due = np.full(scenarios.count, vehicle.break_min if vehicle else 0.0)
    origin = 0
    for at, row in enumerate(rows):
        stop = stops.items[row]
        if row != origin:
            travel[at] = scenarios.minutes(origin, int(row), clock)
        arrival[at] = clock + travel[at]
        lateness[at] = np.maximum(arrival[at] - stop.closes, 0)
        if row != 0:
            waiting[at] = np.maximum(stop.opens - arrival[at], 0)
            clock = arrival[at] + waiting[at] + (stop.service_min or 0)
            if vehicle and vehicle.break_min:
                resting[at] = rest_due * (clock >= vehicle.break_from)
                rest_due, clock = rest_due - resting[at], clock + resting[at]
        total += travel[at] + stop.waiting_factor * waiting[at]
        total += stop.lateness_factor * lateness[at]
        origin = int(row)

    km = float(problem.km[np.roll(rows, 1), rows].sum())
    money = np.zeros(scenarios.count)
    if vehicle and route.stops:
        money += vehicle.cost_per_vehicle + vehicle.cost_per_km * km
        money += vehicle.cost_per_hour * (arrival[-1] - route.departure) / 60
    return Schedule(route, rows, travel, arrival, waiting, lateness, resting, total, km, money)


def cost_on(problem: Problem, route: Route, times: Floats) -> Cost:
    """A route's cost on one matrix of travel times."""
    return drive(problem, route, FixedTimes(times)).cost


def total_cost_on(problem: Problem, routes: Sequence[Route], times: Floats) -> Cost:
    """The same for several routes together."""
    each = [astuple(cost_on(problem, route, times)) for route in routes]
    return Cost(*np.sum([(0.0,) * 4, *each], axis=0).tolist())


def deadlines(problem: Problem, route: Route) -> Floats:
    """The time each stop of a route is held to, for the service level.

    That is its window's end, and infinity for a stop that has none and so does not count. Where
    no stop has one, it is the start of service on mean times plus the problem's margin.
    """
    if problem.stops.has_deadlines:
        return np.array([problem.stops[stop_id].closes for stop_id in route.stops])
    on_mean_times = drive(problem, route, FixedTimes(problem.intervals.mean))
    return on_mean_times.service_start[:-1, 0] + problem.margin


def on_time(problem: Problem, schedule: Schedule) -> Floats:
    """1 or 0 per stop of the route and scenario; NaN for stops that are held to no time."""
    due = deadlines(problem, schedule.route)[:, None]
    return np.where(np.isfinite(due), schedule.service_start[:-1] <= due + TOLERANCE, np.nan)
