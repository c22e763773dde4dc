"""Time and memory on large generated days. Each size is planned in a process of its own."""

import json
import sys
from dataclasses import replace

import numpy as np

from benchmarks.cities import load_city
from benchmarks.harness import peak_memory, print_table, timed
from itt_core.evaluation.simulation import simulate
from itt_core.intervals import fit, make_problem
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.options import SolveOptions
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.solvers import solve

# Stops, vans and seconds allowed.
SIZES = ((60, 6, 4), (200, 15, 30), (1_000, 75, 30))
STRATEGIES = ("buffer", "service-level")
DAYS = 10_000


def generated_day(customers: int, vans: int) -> Problem:
    """New addresses around San Francisco's stops, with one-hour windows from 08:00 to 14:00."""
    city, rng = load_city("san-francisco"), np.random.default_rng(0)
    stops = [replace(city.stops.depot, id="depot")]
    for number in range(customers):
        near, opens = city.stops.items[rng.integers(len(city.stops))], 30 * rng.integers(16, 27)
        stop = Stop(
            id=f"c{number}",
            lat=near.lat + rng.normal(0, 0.004),
            lon=near.lon + rng.normal(0, 0.005),
            window_start=float(opens),
            window_end=float(opens + 60),
            service_min=8,
            demand=float(rng.integers(1, 10)),
        )
        stops.append(stop)
    fleet = Fleet((VehicleType(count=vans, capacity=100, shift_end=16 * 60),))
    return make_problem(Stops(tuple(stops)), fit(city.earlier), fleet=fleet)


def measure(strategy: str, customers: int, vans: int, seconds: int) -> list[object]:
    """The solve's seconds include importing the solvers and loading the compiled search."""
    problem = generated_day(customers, vans)
    plan, solving = timed(lambda: solve(problem, strategy, SolveOptions(seconds=seconds)))
    level, simulating = timed(lambda: simulate(problem, plan, days=DAYS).daily_service_level.mean())
    cost = simulate(problem, plan).daily_cost.mean()
    planned = [f"{solving:.1f}", len(plan.routes), len(plan.unserved), f"{cost:,.0f}"]
    return [*planned, f"{level:.1%}", f"{simulating:.2f}"]


def _row(strategy: str, size: tuple[int, int, int]) -> list[object]:
    output, gigabytes = peak_memory("-m", __name__, strategy, *map(str, size))
    return [*size, strategy, *json.loads(output), f"{gigabytes:.2f}"]


def report() -> None:
    print_table(
        "Generated days. Targets: every solve within its limit; 1,000 stops in under 4 GB; "
        f"{DAYS:,} days of the 200-stop plan simulated in under 0.5 s.",
        [
            *("Stops", "Vans", "Limit, s", "Strategy", "Solve, s", "Vans used", "Left out"),
            *("Cost, simulated", "On time, simulated", f"{DAYS:,} days, s", "Peak GB"),
        ],
        (_row(strategy, size) for size in SIZES for strategy in STRATEGIES),
    )


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], *map(int, sys.argv[2:]))))
