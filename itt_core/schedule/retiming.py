"""Between the model's routes and `timing`: the best departure for any order of stops."""

from collections.abc import Sequence

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import NEVER
from itt_core.schedule.records import kind_of, records_of, vehicle_types
from itt_core.schedule.timing import Driver, best_timing

# On fixed times, a minute late costs more than any saving is worth.
LATE_MINUTE = 1e5


def retimed(problem: Problem, route: Route, times: Floats | None = None) -> Route:
    """The same stops with the departure and break that are best on mean times, or on `times`."""
    kind = kind_of(problem, route.vehicle)
    rows = [problem.stops.index(stop) for stop in route.stops]
    roads = roads_of(problem, kind, problem.intervals.mean if times is None else times)
    load, starts = np.zeros((3, len(problem.stops.units))), np.zeros(len(rows) + 1)
    driver = Driver(records_of(problem), kind, *roads, load, starts)
    timed = best_timing(driver, rows, LATE_MINUTE)
    return as_route(problem, kind, rows, timed.departure, timed.put_off)


def roads_of(problem: Problem, kind: int, times: Floats) -> tuple[Floats, Floats]:
    """The times and kilometres on the roads open to a vehicle type, with 0 to "anywhere"."""
    detours = problem.detours.get(vehicle_types(problem)[kind].name)
    times, km = (times * detours.slowdown, detours.km) if detours else (times, problem.km)
    return np.pad(times, (0, 1)), np.pad(km, (0, 1))


def as_route(
    problem: Problem, kind: int, rows: Sequence[int], departure: float, put_off: float
) -> Route:
    """A route from its vehicle type's number, its rows and its timing."""
    vehicle = vehicle_types(problem)[kind]
    brought_forward = vehicle.break_until is not None and put_off < NEVER
    return Route(
        tuple(problem.stops.ids[row] for row in rows),
        float(departure),
        vehicle.name if problem.fleet else None,
        float(vehicle.break_from + put_off) if brought_forward else None,
    )
