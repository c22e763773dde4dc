"""Other open solvers on the published instances, each set up as its manual says."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pyvrp
import vroom
from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from pyvrp.stop import MaxRuntime

from benchmarks.fleet.vrplib import Published, Tours, vehicle_groups
from itt_core.model.arrays import Floats, Ints

# The peers count in whole numbers, so they are given hundredths.
_HUNDREDTHS = 100
_FORBIDDEN = 10**8
_PYVRP_ROUNDING = {"CVRPTW": "dimacs", "VRPTW": "dimacs", "MTVRPTWR": "dimacs", "VRPB": "round"}
# VROOM has no reloads, no limit on a route's duration, and no order among deliveries and pickups.
VROOM_FAMILIES = ("CVRPTW", "VRPTW", "HFVRP")


def _whole(values: Floats) -> Ints:
    return np.rint(np.minimum(values, 1e7) * _HUNDREDTHS).astype(int)


def by_pyvrp(path: Path, case: Published, seconds: float) -> Tours:
    data = pyvrp.read(path, _PYVRP_ROUNDING.get(case.family, "exact"))
    # Its reader makes forbidden legs so long that its search can overflow and never return.
    legs = [np.minimum(each, _FORBIDDEN) for each in data.distance_matrices()]
    data = data.replace(distance_matrices=legs, duration_matrices=legs)
    found = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best
    idle = [kind.name.split(",") for kind in data.vehicle_types()]
    return [
        (
            int(idle[route.vehicle_type()].pop(0)),
            [visit.idx + case.depots * visit.is_client() for visit in route][1:-1],
        )
        for route in found.routes()
    ]


def by_vroom(case: Published, seconds: float) -> Tours:
    """At its most thorough level, on two cores."""
    model, windows = vroom.Input(), _whole(case.windows).tolist()
    for number, group in enumerate(vehicle_groups(case)):
        profile, like = str(number), group[0]
        model.set_durations_matrix(profile, _whole(case.distance))
        model.set_costs_matrix(profile, _whole(case.distance * case.unit_cost[like] / _scale(case)))
        costs = vroom.VehicleCosts(fixed=int(_whole(case.fixed_cost[like] / _scale(case))))
        capacity, shift = [int(case.capacity[like])], vroom.TimeWindow(*windows[0])
        for vehicle in group:
            model.add_vehicle(
                vroom.Vehicle(vehicle, 0, 0, profile, capacity, time_window=shift, costs=costs)
            )
    for node in range(1, len(windows)):
        job = vroom.Job(
            node,
            node,
            default_service=int(_whole(case.service[node])),
            delivery=[int(case.demand[node])],
            time_windows=[vroom.TimeWindow(*windows[node])],
        )
        model.add_job(job)
    steps = model.solve(5, nb_threads=2, timeout=timedelta(seconds=seconds)).routes
    jobs = steps[steps["type"] == "job"].groupby("vehicle_id")["id"]
    return [(int(vehicle), nodes.tolist()) for vehicle, nodes in jobs]


def _scale(case: Published) -> float:
    """What costs are divided by, to keep VROOM's sums within its 32 bits."""
    return float(case.unit_cost.max())


def by_ortools(case: Published, seconds: int) -> Tours:
    """The routing solver with guided local search, for alike vehicles with windows."""
    distance, service, (opens, closes) = map(_whole, (case.distance, case.service, case.windows.T))
    manager = pywrapcp.RoutingIndexManager(len(distance), len(case.capacity), 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(distance.tolist()))
    model.AddVectorDimension(case.demand.astype(int).tolist(), int(case.capacity[0]), True, "load")
    transit = model.RegisterTransitMatrix((distance + service[:, None]).tolist())
    model.AddDimension(transit, int(closes[0]), int(closes[0]), False, "time")
    for node in range(1, len(distance)):
        clock = model.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(node))
        clock.SetRange(int(opens[node]), int(closes[node]))
    search = pywrapcp.DefaultRoutingSearchParameters()
    first = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    then = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.first_solution_strategy, search.local_search_metaheuristic = first, then
    search.time_limit.seconds = seconds
    solution = model.SolveWithParameters(search)

    def follow(vehicle: int) -> list[int]:
        index, nodes = model.Start(vehicle), []
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            nodes.append(manager.IndexToNode(index))
        return nodes

    return [(each, follow(each)) for each in range(len(case.capacity))] if solution else []
