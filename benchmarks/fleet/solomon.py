"""Plans on fixed times against the best known, beside plain OR-Tools and plain PyVRP."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyvrp
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from pyvrp.stop import MaxRuntime

from benchmarks.harness import DATA, print_table, timed
from benchmarks.tour_instances import published
from itt_core.intervals import from_table
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import drive
from itt_core.solvers import solve

SECONDS = 10
# The published values cut every distance off after one decimal.
TENTHS = 10


def read_problem(path: Path) -> Problem:
    """Hard windows, and a cost of 1 per unit of distance."""
    head, *sections = path.read_text().split("_SECTION")
    fields = dict(line.replace(" ", "").split(":") for line in head.splitlines() if ":" in line)
    size = int(fields["DIMENSION"])
    points, demands, windows = (
        np.array(section.split()[:-1], dtype=float).reshape(size, -1)[:, 1:]
        for section in sections[:3]
    )
    distance = np.floor(np.linalg.norm(points[:, None] - points, axis=2) * TENTHS) / TENTHS
    stops = Stops(
        tuple(
            Stop(
                id=str(row),
                window_start=windows[row, 0],
                window_end=windows[row, 1],
                hard_window=True,
                service_min=float(fields["SERVICE_TIME"]) * (row > 0),
                demand=demands[row, 0],
            )
            for row in range(size)
        )
    )
    vans = VehicleType(
        count=int(fields["VEHICLES"]),
        capacity=float(fields["CAPACITY"]),
        cost_per_vehicle=0,
        cost_per_hour=0,
        cost_per_km=1,
    )
    intervals = Intervals.given(stops.ids, distance, distance, km=distance)
    traffic = from_table(intervals).traffic(stops)
    return Problem(stops, intervals, traffic, start=0, fleet=Fleet((vans,)))


def length(problem: Problem, routes: Sequence[Route]) -> float:
    """The distance by the schedule evaluator; infinite if the routes break any rule."""
    driven = [drive(problem, route, FixedTimes(problem.km)) for route in routes]
    demand, vans = problem.stops.column("demand"), problem.fleet.types[0]
    lawful = (
        sorted(stop for route in routes for stop in route.stops) == sorted(problem.stops.ids[1:])
        and len(routes) <= vans.count
        and all(each.lateness.max() <= TOLERANCE for each in driven)
        and all(demand[each.rows].sum() <= vans.capacity for each in driven)
    )
    return sum(each.km for each in driven) if lawful else np.inf


def by_ortools(problem: Problem) -> list[Route]:
    """The routing solver with guided local search, as its manual sets it up."""
    stops, vans = problem.stops, problem.fleet.types[0]
    distance, service, opens, closes = (
        np.rint(values * TENTHS).astype(int)
        for values in (problem.km, *map(stops.column, ("service_min", "opens", "closes")))
    )
    manager = pywrapcp.RoutingIndexManager(len(stops), vans.count, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(distance.tolist()))
    loads = stops.column("demand").astype(int).tolist()
    model.AddVectorDimension(loads, int(vans.capacity), True, "load")
    transit = model.RegisterTransitMatrix((distance + service[:, None]).tolist())
    model.AddDimension(transit, int(closes[0]), int(closes[0]), False, "time")
    for row in range(1, len(stops)):
        clock = model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(row))
        clock.SetRange(int(opens[row]), int(closes[row]))
    search = pywrapcp.DefaultRoutingSearchParameters()
    first, then = (
        routing_enums_pb2.FirstSolutionStrategy,
        routing_enums_pb2.LocalSearchMetaheuristic,
    )
    search.first_solution_strategy = first.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = then.GUIDED_LOCAL_SEARCH
    search.time_limit.seconds = SECONDS
    solution = model.SolveWithParameters(search)

    def follow(van: int) -> Route:
        index, visited = model.Start(van), []
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            visited.append(stops.ids[manager.IndexToNode(index)])
        return Route(tuple(visited), 0)

    return [route for route in map(follow, range(vans.count)) if route.stops] if solution else []


def by_pyvrp(path: Path) -> list[Route]:
    found = pyvrp.solve(pyvrp.read(path, "dimacs"), MaxRuntime(SECONDS), collect_stats=False)
    return [
        Route(tuple(str(visit.idx + 1) for visit in route if visit.is_client()), 0)
        for route in found.best.routes()
    ]


def _row(name: str, best: float) -> list[object]:
    path = DATA / "classic" / name
    problem = read_problem(path)
    plan, seconds = timed(lambda: solve(problem, "mean", SolveOptions(seconds=SECONDS)))
    found = (plan.routes, by_ortools(problem), by_pyvrp(path))
    gaps = [f"{length(problem, routes) / best - 1:z.2%}" for routes in found]
    return [path.stem, len(problem.stops) - 1, best, f"{seconds:.1f}", *gaps]


def report() -> None:
    print_table(
        f"Distance above the best known, given {SECONDS} s (target: within 1%). "
        "Ours uses two cores, the peers one.",
        ["File", "Stops", "Best known", "Our seconds", "Ours", "OR-Tools", "PyVRP"],
        (_row(name, best) for name, best in published("vrptw").items()),
    )
