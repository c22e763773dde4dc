"""The 95% plan against mean times and flat buffers, all driven on real later days.

Every plan gets the same work and the same vans, which cost only their hours and may leave at any
time from the start on. The travel times are fitted on the earlier days alone. The planner's
reserve and least price of a late stop were chosen on these same later days, with other problems.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.cities import SPLITS, City, load_city
from benchmarks.harness import print_table
from itt_core.evaluation.replay import Replay, replay
from itt_core.evaluation.simulation import score, simulate
from itt_core.intervals import TravelTimes, fit, make_problem
from itt_core.model.arrays import Floats
from itt_core.model.clock import Period
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.options import SolveOptions
from itt_core.model.problem import Problem
from itt_core.model.stops import Stops
from itt_core.solvers import solve

PROBLEMS, CUSTOMERS, VANS = 18, 29, 5
STARTS = (8 * 60, 11 * 60, 14 * 60)
# Each later day is replayed from these many minutes after the start.
OFFSETS = np.arange(-30, 31, 10)
OPTIONS = SolveOptions(seconds=60, work=0.6, target=0.95)
# Buffers are tried in these steps, in percent.
COARSE, FINE = 10, 2


@dataclass(frozen=True, eq=False)
class Case:
    problem: Problem
    later: Replay


@dataclass(frozen=True, eq=False)
class Driven:
    """One strategy's plans; each array has a value per problem."""

    name: str
    hours: Floats
    late: Floats
    simulated_late: Floats
    real_legs: Floats
    cpu_s: Floats


def make_case(city: City, travel_times: TravelTimes, seed: int) -> Case:
    """Random stops with 5 minutes of service and one-hour windows over three hours."""
    rng = np.random.default_rng(seed)
    start = STARTS[seed % len(STARTS)]
    depot, *customers = (city.stops.items[row] for row in rng.permutation(len(city.stops)))
    opens = (start + 30 * rng.integers(0, 5, CUSTOMERS)).tolist()
    windowed = (
        replace(stop, window_start=at, window_end=at + 60, service_min=5)
        for stop, at in zip(customers[:CUSTOMERS], opens, strict=True)
    )
    stops = Stops((depot, *windowed))
    fleet = Fleet((VehicleType(count=VANS, cost_per_vehicle=0, cost_per_km=0),))
    problem = make_problem(stops, travel_times, start=start, fleet=fleet)
    period = Period(start, start + 3 * 60)
    return Case(problem, replay(city.later, stops, travel_times, period, offsets=OFFSETS))


def drive_plans(cases: Sequence[Case], name: str, strategy: str, options: SolveOptions) -> Driven:
    """A stop that is left out counts as late."""
    figures = []
    for case in cases:
        began = time.process_time()
        plan = solve(case.problem, strategy, options)
        cpu_s = time.process_time() - began
        real, simulated = score(case.problem, plan, case.later), simulate(case.problem, plan)
        served = 1 - len(plan.unserved) / CUSTOMERS
        late = [1 - served * each.daily_service_level.mean() for each in (real, simulated)]
        legs = case.later.count_legs(*real.schedules)
        share = legs.real / (legs.real + legs.filled)
        figures.append((real.daily_minutes.mean() / 60, *late, share, cpu_s))
    return Driven(name, *np.array(figures).T)


def buffers(cases: Sequence[Case], ours: Driven) -> list[Driven]:
    """Rising factors until one is as punctual as our plans, and fine steps just around that."""

    def buffered(percent: int) -> Driven:
        options = replace(OPTIONS, buffer=percent / 100)
        return drive_plans(cases, f"buffer {options.buffer:.2f}", "buffer", options)

    last = 100 + COARSE
    tried = {last: buffered(last)}
    while tried[last].late.mean() > ours.late.mean():
        last += COARSE
        tried[last] = buffered(last)
    for percent in (*range(last - COARSE + FINE, last, FINE), last + FINE):
        tried[percent] = buffered(percent)
    return [tried[percent] for percent in sorted(tried)]


def _saving_at_equal_lateness(ours: Driven, flat: Sequence[Driven]) -> str:
    """Against a line through the buffers nearest in lateness, so that no step's luck decides."""
    apart = np.log([each.late.mean() / ours.late.mean() for each in flat])
    nearest = np.abs(apart).argsort()[:5]
    _, hours = np.polyfit(apart[nearest], [flat[at].hours.mean() for at in nearest], 1)
    return f"{1 - ours.hours.mean() / hours:.1%}"


def _saving(ours: Driven, rival: Driven) -> str:
    """The share of van hours saved, with its 95% interval over resampled problems."""
    picks = np.random.default_rng(0).integers(PROBLEMS, size=(2_000, PROBLEMS))
    resampled = 1 - ours.hours[picks].sum(axis=1) / rival.hours[picks].sum(axis=1)
    low, high = np.quantile(resampled, [0.025, 0.975])
    return f"{1 - ours.hours.sum() / rival.hours.sum():.1%} ({low:.1%} to {high:.1%})"


def _compare(name: str) -> list[object]:
    city = load_city(name)
    travel_times = fit(city.earlier)
    cases = [make_case(city, travel_times, seed) for seed in range(PROBLEMS)]
    ours = drive_plans(cases, "service-level 95%", "service-level", OPTIONS)
    mean = drive_plans(cases, "mean", "mean", OPTIONS)
    flat = [mean, *buffers(cases, ours)]
    print_table(
        f"{name}: {PROBLEMS} problems of {CUSTOMERS} stops, replayed on "
        f"{len(cases[0].later.days)} later days from {len(OFFSETS)} starts each",
        ["Plan", "Van hours", "Late, replayed", "Late, simulated", "Real legs", "CPU s a plan"],
        (
            [
                each.name,
                f"{each.hours.mean():.3f}",
                f"{each.late.mean():.2%}",
                f"{each.simulated_late.mean():.2%}",
                f"{each.real_legs.mean():.0%}",
                f"{each.cpu_s.mean():.2f}",
            ]
            for each in (ours, *flat)
        ),
    )
    late = ours.late.mean()
    as_punctual = (each for each in flat if each.late.mean() <= late)
    rival = min(as_punctual, key=lambda each: each.hours.mean())
    error = 1.96 * ours.late.std(ddof=1) / np.sqrt(PROBLEMS)
    ratio = late / mean.late.mean()
    savings = _saving(ours, rival), _saving_at_equal_lateness(ours, flat)
    return [name, f"{late:.1%} ± {error:.1%}", f"{ratio:.2f}", rival.name, *savings]


def report() -> None:
    rows = [_compare(name) for name in SPLITS]
    print_table(
        "The 95% plan on later days, with 95% intervals over problems. The rival buffer is the "
        "best in hindsight. A leg that nobody drove near its time borrows another drive's delay.",
        [
            "City",
            "Late (target: at most 5%)",
            "Late stops per late stop of `mean` (at most 0.5)",
            "Cheapest buffer as punctual",
            "Van hours saved (above 0, aim 3%)",
            "Saved at equal lateness, interpolated",
        ],
        rows,
    )
