"""A generated day with windows, loads and alike vans, in the API that every release offers.

As a script it takes the stops, the strategy and a seed, and prints the seconds and the routes.
"""

import json
import sys
import time

import numpy as np

import itt_core as itt
from itt_core.model.problem import Problem


def plain_day(customers: int) -> Problem:
    """Stops in a square of 11 km, with one-hour windows from 08:00 to 14:00."""
    rng = np.random.default_rng(customers)
    orders = (
        itt.Stop(
            id=f"c{number}",
            lat=52.2 + 0.1 * rng.random(),
            lon=10.4 + 0.16 * rng.random(),
            window_start=opens,
            window_end=opens + 60,
            service_min=8,
            demand=float(rng.integers(1, 10)),
        )
        for number, opens in enumerate((30.0 * rng.integers(16, 27, customers)).tolist())
    )
    stops = itt.Stops((itt.Stop(id="depot", lat=52.25, lon=10.48), *orders))
    vans = itt.VehicleType(count=customers // 6, capacity=100, shift_end=16 * 60)
    return itt.make_problem(stops, itt.assume(25, 0.3), fleet=itt.Fleet((vans,)))


if __name__ == "__main__":
    itt.warm_up()
    problem, options = plain_day(int(sys.argv[1])), itt.SolveOptions(seed=int(sys.argv[3]))
    began = time.perf_counter()
    plan = itt.solve(problem, sys.argv[2], options)
    routes = [(route.stops, route.departure, route.vehicle) for route in plan.routes]
    print(json.dumps([time.perf_counter() - began, routes]))
