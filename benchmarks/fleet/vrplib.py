"""Published fleet instances: read from VRPLIB files, and checked without any of our own rules."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from itt_core import Fleet, Intervals, Stop, Stops, VehicleType, from_table, make_problem
from itt_core.model.arrays import Floats
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem

# A route: the number of its vehicle, and the nodes that it visits between leaving and returning.
Tours = Sequence[tuple[int, Sequence[int]]]

# Driving from a pickup to a delivery is ruled out in the backhaul family by making it this long.
_FORBIDDEN = 1e5
# Solvers that round every leg to a thousandth may overrun a limit by this much.
_SLACK = 0.01
# How each family's published values round a distance.
_ROUNDING: dict[str, Callable[[Floats], Floats]] = {
    "CVRPTW": lambda d: np.floor(d * 10) / 10,
    "VRPTW": lambda d: np.floor(d * 10) / 10,
    "MTVRPTWR": lambda d: np.floor(d * 10) / 10,
    "VRPB": np.rint,
}


@dataclass(frozen=True, eq=False)
class Published:
    """An instance. Arrays go by node, depots first, or by vehicle. Time equals distance."""

    family: str
    depots: int
    distance: Floats
    demand: Floats
    pickup: Floats
    service: Floats
    windows: Floats
    release: Floats
    capacity: Floats
    fixed_cost: Floats
    unit_cost: Floats
    home: Floats
    allowed: np.ndarray
    longest: float

    @property
    def reloads(self) -> bool:
        return self.family == "MTVRPTWR"


def read_instance(path: Path) -> Published:
    head, *parts = re.split(r"^([A-Z_]+)_SECTION\s*$", path.read_text().split("EOF")[0], flags=re.M)
    fields = dict(re.findall(r"^(\w+)\s*:\s*(.*?)\s*$", head, flags=re.M))
    sections = {
        name: [[float(cell) for cell in line.split()] for line in body.strip().splitlines()]
        for name, body in zip(parts[::2], parts[1::2], strict=True)
    }
    nodes, family = int(fields["DIMENSION"]), fields["TYPE"]
    vehicles = int(fields.get("VEHICLES", nodes // 2))

    def column(name: str, count: int, default: float) -> Floats:
        if name in sections:
            return np.array([row[1] for row in sections[name]])
        return np.full(count, float(fields.get(name, default)))

    points = np.array(sections["NODE_COORD"])[:, 1:]
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    depots = sum(row[0] > 0 for row in sections.get("DEPOT", [[1]]))
    allowed = np.full((vehicles, nodes), "VEHICLES_ALLOWED_CLIENTS" not in sections)
    for vehicle, *clients in sections.get("VEHICLES_ALLOWED_CLIENTS", ()):
        allowed[int(vehicle) - 1, np.array(clients, int) - 1] = True
    always = [[0, 0, np.inf]] * nodes
    return Published(
        family=family,
        depots=depots,
        distance=_ROUNDING.get(family, np.asarray)(distance),
        demand=column("DEMAND", nodes, 0),
        pickup=column("BACKHAUL", nodes, 0),
        service=column("SERVICE_TIME", nodes, 0) * (np.arange(nodes) >= depots),
        windows=np.array(sections.get("TIME_WINDOW", always))[:, 1:],
        release=column("RELEASE_TIME", nodes, 0),
        capacity=column("CAPACITY", vehicles, np.inf),
        fixed_cost=column("VEHICLES_FIXED_COST", vehicles, 0),
        unit_cost=column("VEHICLES_UNIT_DISTANCE_COST", vehicles, 1),
        home=column("VEHICLES_DEPOT", vehicles, 1) - 1,
        allowed=allowed,
        longest=float(fields.get("VEHICLES_MAX_DURATION", np.inf)),
    )


def read_solution(path: Path) -> Tours:
    """The published routes. Route k is vehicle k's."""
    found = re.findall(r"^Route #(\d+):(.*)$", path.read_text(), flags=re.M)
    return [(int(number) - 1, [int(node) for node in nodes.split()]) for number, nodes in found]


def cost_of(case: Published, tours: Tours) -> float:
    """What the routes cost, or infinity if they break any of the instance's rules."""
    visited = sorted(node for _, nodes in tours for node in nodes if node >= case.depots)
    if visited != list(range(case.depots, len(case.distance))):
        return np.inf
    if len({vehicle for vehicle, _ in tours}) < len(tours):
        return np.inf
    return sum(_route_cost(case, vehicle, list(nodes)) for vehicle, nodes in tours if len(nodes))


def _route_cost(case: Published, vehicle: int, nodes: list[int]) -> float:
    path = np.array([case.home[vehicle], *nodes, case.home[vehicle]], int)
    at_depot = np.flatnonzero(path < case.depots)
    opens, closes = case.windows[path].T.copy()
    lawful = case.reloads or len(at_depot) == 2
    for first, end in pairwise(at_depot):
        trip = path[first + 1 : end]
        opens[first] = case.release[trip].max(initial=opens[first])
        picked = case.pickup[trip].cumsum()
        most = max(case.demand[trip].sum(), picked.max(initial=0))
        lawful &= most <= case.capacity[vehicle] and not (picked * case.demand[trip]).any()
        lawful &= case.allowed[vehicle, trip].all()
    # Without waiting, each node is reached this long after setting out.
    legs = case.distance[path[:-1], path[1:]]
    lead = np.append(0, (legs + case.service[path[:-1]]).cumsum())
    earliest = np.maximum.accumulate(opens - lead)
    lawful &= (earliest + lead <= closes + _SLACK).all()
    lawful &= lead[-1] + max(earliest[-1] - (closes - lead).min(), 0) <= case.longest + _SLACK
    return case.fixed_cost[vehicle] + case.unit_cost[vehicle] * legs.sum() if lawful else np.inf


def vehicle_groups(case: Published) -> list[list[int]]:
    """The vehicles that are alike."""
    traits = np.column_stack(
        [case.capacity, case.fixed_cost, case.unit_cost, case.home, case.allowed]
    )
    _, group = np.unique(traits, axis=0, return_inverse=True)
    return [np.flatnonzero(group == each).tolist() for each in range(group.max() + 1)]


def as_problem(case: Published) -> Problem:
    """The instance in our terms. A unit of distance is a minute and a km."""
    groups = vehicle_groups(case)
    stops = Stops(
        tuple(
            Stop(
                id=str(node),
                depot=node < case.depots,
                window_start=opens,
                window_end=closes if closes < np.inf else None,
                hard_window=True,
                service_min=case.service[node],
                demand=case.demand[node],
                pickup=case.pickup[node],
                ready=case.release[node],
                barred=tuple(
                    str(at) for at, g in enumerate(groups) if not case.allowed[g[0], node]
                ),
            )
            for node, (opens, closes) in enumerate(case.windows.tolist())
        )
    )
    types = (
        VehicleType(
            name=str(at),
            count=len(group),
            capacity=case.capacity[group[0]],
            start=str(int(case.home[group[0]])),
            max_hours=case.longest / 60 if case.longest < np.inf else None,
            shift_end=_FORBIDDEN if case.family == "VRPB" else None,
            reload=case.reloads,
            cost_per_vehicle=case.fixed_cost[group[0]],
            cost_per_hour=0,
            cost_per_km=case.unit_cost[group[0]],
        )
        for at, group in enumerate(groups)
    )
    minutes = case.distance + _FORBIDDEN * np.outer(case.pickup > 0, case.demand > 0)
    table = Intervals.given(stops.ids, minutes, minutes, km=case.distance)
    return make_problem(stops, from_table(table), start=0, fleet=Fleet(tuple(types)))


def as_tours(case: Published, plan: Plan) -> Tours:
    groups = vehicle_groups(case)
    return [(groups[int(r.vehicle)].pop(), [int(stop) for stop in r.stops]) for r in plan.routes]
