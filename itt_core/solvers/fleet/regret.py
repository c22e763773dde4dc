"""A fleet plan's regret. Its rival comes from a search, so the figure is an estimate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet
from itt_core.model.plan import Regret, Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.evaluate import Schedule, cost_on, drive
from itt_core.solvers.fleet.day import Day, Trip, as_routes, make_day
from itt_core.solvers.fleet.first_plan import first_trips
from itt_core.solvers.fleet.fixed_times import improve
from itt_core.solvers.fleet.run import Run
from itt_core.solvers.limit import Limit
from itt_core.solvers.scenario import worst_scenario


def estimate_regret(run: Run, routes: Sequence[Route], limit: Limit) -> Regret:
    """The rival serves the same stops with the same fleet."""
    problem, routes = run.problem, tuple(route for route in routes if route.stops)
    served = _served_rows(problem, routes)
    if not routes:
        return Regret(minutes=0.0, rival=(), proven=False)
    times = worst_scenario(problem, routes)[np.ix_(served, served)]
    stops = problem.stops.select(problem.stops.ids[row] for row in served)
    problem = replace(
        problem,
        stops=stops,
        intervals=problem.intervals.select(stops.ids),
        fleet=_enough_vehicles(problem, routes),
        road_km=None,
    )
    own = [drive(problem, route, FixedTimes(times)) for route in routes]
    day, trips = _rival_day(problem, make_day(problem, times), own)
    if run.compiled:
        found = improve(run, day, trips, limit, lambda _: run.tick(), price=1.0)
    else:
        found = first_trips(day, limit, run.seed(0), lambda _: run.tick())
    rival = as_routes(problem, day, found)
    minutes = sum(schedule.cost.total for schedule in own)
    minutes -= sum(cost_on(problem, route, times).total for route in rival)
    if minutes <= 0 or sum(len(route.stops) for route in rival) < len(stops.customers):
        return Regret(minutes=0.0, rival=routes, proven=False)
    return Regret(minutes=minutes, rival=rival, proven=False)


def _served_rows(problem: Problem, routes: Sequence[Route]) -> list[int]:
    visits = Counter(problem.stops.index(stop) for route in routes for stop in route.stops)
    for row, count in visits.items():
        if count > 1 or not row:
            fault = f"is on the routes {count} times" if row else "is the depot"
            raise InputError(f"Stop {problem.stops.ids[row]} {fault}. List each customer once.")
    return sorted([0, *visits])


def _enough_vehicles(problem: Problem, routes: Sequence[Route]) -> Fleet | None:
    """The fleet, grown where a plan made by hand uses more vehicles than there are."""
    if problem.fleet is None:
        return None
    used = Counter(problem.fleet[route.vehicle].name for route in routes)
    grown = (replace(kind, count=max(kind.count, used[kind.name])) for kind in problem.fleet.types)
    return Fleet(tuple(grown))


def _rival_day(problem: Problem, day: Day, own: Sequence[Schedule]) -> tuple[Day, list[Trip]]:
    """Count minutes, not money, and let the rival bend each hard rule as far as the plan does."""
    vans, stops = day.vans, day.stops
    vans["fixed"], vans["per_km"], vans["per_min"] = 0, 0, 1
    idle, trips = np.ones(len(vans), dtype=bool), []
    for schedule in own:
        route, rows = schedule.route, schedule.rows[:-1]
        names = [kind.name for kind in problem.fleet.types] if problem.fleet else []
        alike = vans["kind"] == (names.index(route.vehicle) if route.vehicle in names else 0)
        needs = {"capacity": stops["demand"][rows].sum(), "end": schedule.arrival[-1, 0]}
        for field, need in needs.items():
            vans[field][alike] = np.maximum(vans[field][alike], need)
        vans["start"][alike] = np.minimum(vans["start"][alike], route.departure)
        stops["deadline"][rows] = np.maximum(stops["deadline"][rows], schedule.arrival[:-1, 0])
        van = int((alike & idle).argmax())
        idle[van] = False
        trips.append(Trip(van, tuple(rows.tolist()), route.departure))
    return day, trips
