"""A fleet plan's regret. Its rival comes from a search, so the figure is an estimate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from itt_core.model.errors import InputError
from itt_core.model.plan import Regret, Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.evaluate import Schedule, drive, total_cost_on
from itt_core.schedule.records import WELCOME, Records, kind_of, records_of
from itt_core.solvers.fleet.annealing import enough_work
from itt_core.solvers.fleet.chain import load_search
from itt_core.solvers.fleet.fixed_times import cheapest_plan
from itt_core.solvers.fleet.instance import as_itineraries, as_routes, make_instance
from itt_core.solvers.limit import Limit
from itt_core.solvers.run import Run
from itt_core.solvers.scenario import worst_scenario


def fleet_regret(run: Run, routes: Sequence[Route], limit: Limit | None = None) -> Regret:
    """How many more minutes the routes cost in their worst scenario than the best plan found.

    The rival serves the same orders with the same fleet.
    """
    routes = tuple(route for route in routes if route.stops)
    problem = _for_the_rival(run.problem, routes)
    if not routes:
        return Regret(minutes=0.0, rival=(), proven=False)
    run.load(load_search)
    times = worst_scenario(problem, routes)
    own = [drive(problem, route, FixedTimes(times)) for route in routes]
    instance = make_instance(problem, times, _as_lenient_as(problem, own))
    start, limit = (
        as_itineraries(problem, instance, routes),
        (limit or run.limit).at_most(enough_work(problem)),
    )
    found = cheapest_plan(
        instance, start, limit, run.seed(0), lambda _: run.tick(), late_minute=1.0
    )
    rival = as_routes(problem, instance, found.itineraries)
    minutes = sum(each.cost.total for each in own) - total_cost_on(problem, rival, times).total
    if minutes <= 0 or found.unserved:
        return Regret(minutes=0.0, rival=routes, proven=False)
    return Regret(minutes=minutes, rival=rival, proven=False)


def _for_the_rival(problem: Problem, routes: Sequence[Route]) -> Problem:
    """Only the orders served, and more vehicles where a plan made by hand uses too many."""
    assert problem.fleet
    for stop in (stop for route in routes for stop in (route.stops[0], route.stops[-1])):
        if stop == problem.stops.depot.id and not any(k.carrying for k in problem.fleet.types):
            raise InputError(f"Stop {stop} is the depot. List only the stops between its visits.")
    served = Counter(s for route in routes for s in problem.stops.customers_among(route.stops))
    for stop, count in served.items():
        if count > 1:
            raise InputError(f"Stop {stop} is on the routes {count} times. List each order once.")
    used = Counter(problem.fleet[route.vehicle].name for route in routes)
    grown = (replace(kind, count=max(kind.count, used[kind.name])) for kind in problem.fleet.types)
    return replace(
        problem.select(served), fleet=replace(problem.fleet, types=tuple(grown), balance=False)
    )


def _as_lenient_as(problem: Problem, own: Sequence[Schedule]) -> Records:
    """Rules that count minutes, not money, and let the rival bend each as far as the plan does."""
    strict = records_of(problem)
    records = strict._replace(
        **{
            name: getattr(strict, name).copy()
            for name in ("stops", "vehicles", "capacity", "refusal")
        }
    )
    stops, vehicles = records.stops, records.vehicles
    vehicles["cost_per_vehicle"], vehicles["cost_per_km"], vehicles["cost_per_hour"] = 0, 0, 60
    for each in own:
        kind, rows = kind_of(problem, each.route.vehicle), each.rows
        vehicle = vehicles[kind]
        needs = {
            "shift_end": each.leaving[-1, 0],
            "max_hours": each.duration[0] / 60,
            "max_stops": each.serves.sum(),
        }
        for limit, need in needs.items():
            vehicle[limit] = max(vehicle[limit], need)
        vehicle["earliest"] = min(vehicle["earliest"], each.route.departure)
        records.capacity[kind] = np.maximum(records.capacity[kind], each.loads.max(axis=0))
        records.refusal[rows[:-1], kind] = WELCOME
        np.maximum.at(stops["deadline"], rows, each.service_start[:, 0])
        stops["ready"][rows] -= [max(np.max(broken.goods_not_ready), 0) for broken in each.broken]
    return records
