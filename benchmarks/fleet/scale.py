"""Planning large generated days to a target, beside flat buffers with the same seconds."""

import json
import sys
from dataclasses import replace
from typing import NamedTuple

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

# Stops and vans.
SIZES = ((200, 18), (1_000, 80))
SECONDS, DAYS = 30, 10_000
FIRST_BUFFER, BUFFER_STEP = 1.1, 0.1


class Measured(NamedTuple):
    buffer: float
    solving: float
    vans: int
    cost: float
    on_time: float
    simulating: float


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


def measure(customers: int, vans: int, buffer: float) -> Measured:
    """Plan on a flat buffer, or with 0 to the target. The seconds include loading the search."""
    problem = generated_day(customers, vans)
    options = SolveOptions(seconds=SECONDS, buffer=buffer or 1.0)
    plan, solving = timed(lambda: solve(problem, "buffer" if buffer else "service-level", options))
    outcome, simulating = timed(lambda: simulate(problem, plan, days=DAYS))
    on_time = outcome.daily_service_level.mean() * (1 - len(plan.unserved) / customers)
    cost = outcome.daily_cost.mean()
    return Measured(buffer, solving, len(plan.routes), cost, on_time, simulating)


def _buffers(customers: int, vans: int, ours: Measured) -> list[Measured]:
    """Flat buffers that close in on the punctuality of our plan, from both sides."""
    tried, factor, step = [measure(customers, vans, FIRST_BUFFER)], FIRST_BUFFER, BUFFER_STEP
    while step > BUFFER_STEP / 4 and factor > 1:
        factor = max(factor + (step if tried[-1].on_time < ours.on_time else -step), 1.0)
        tried.append(measure(customers, vans, factor))
        if len({each.on_time < ours.on_time for each in tried}) > 1:
            step /= 2
    return sorted(tried)


def _compare(customers: int, vans: int) -> list[object]:
    output, gigabytes = peak_memory("-m", __name__, str(customers), str(vans))
    ours = Measured(*json.loads(output))
    flat = _buffers(customers, vans, ours)
    print_table(
        f"{customers:,} generated stops and {vans} vans, given {SECONDS} s, on {DAYS:,} simulated "
        "days. A stop that is left out counts as late.",
        ["Plan", "Solve, s", "Vans used", "Cost", "On time", "Simulating, s"],
        (
            [
                f"buffer {each.buffer:.3f}" if each.buffer else "service-level 95%",
                *(f"{each.solving:.1f}", each.vans, f"{each.cost:,.0f}"),
                *(f"{each.on_time:.2%}", f"{each.simulating:.2f}"),
            ]
            for each in (ours, *flat)
        ),
    )
    rival = min(each.cost for each in flat if each.on_time >= ours.on_time)
    by_level = sorted((each.on_time, each.cost) for each in flat)
    equal = np.interp(ours.on_time, *zip(*by_level, strict=True))
    savings = (f"{1 - ours.cost / cost:.1%}" for cost in (rival, equal))
    return [customers, *savings, f"{gigabytes:.2f}"]


def report() -> None:
    rows = [_compare(*size) for size in SIZES]
    print_table(
        "What planning to the target saves against the cheapest flat buffer that is as punctual",
        ["Stops", "Saved (target: 3%)", "Saved at equal lateness, interpolated", "Peak GB"],
        rows,
    )


if __name__ == "__main__":
    print(json.dumps(measure(*map(int, sys.argv[1:]), 0.0)))
