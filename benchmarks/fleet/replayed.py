"""The 95% plan against mean times and flat buffers, all driven on real later days.

Every plan gets the same work and the same vans, which cost only their hours and may leave at any
time from the start on. Drives and stays are fitted on the earlier days alone. The taxis made no
stays, so theirs are fixed. The trucks' stays are real, and there the rival may pad them too.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.cities import SPLITS, City, load_city
from benchmarks.driven.trucks import load_trucks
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

PROBLEMS, CUSTOMERS, VANS = 18, 29, 8
# No setting was chosen on the problems from this seed on.
FIRST_SEED = 1_000
TRUCKS = "singapore"
STARTS = (8 * 60, 11 * 60, 14 * 60)
# Each later day is replayed from these many minutes after the start.
OFFSETS = range(-30, 31, 10)
OPTIONS = SolveOptions(seconds=60, work=0.4, target=0.95)
# Buffers are tried in these steps, in percent.
COARSE, FINE = 12, 3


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
    """Random stops with one-hour windows over three hours, and learned or 5-minute stays."""
    rng = np.random.default_rng(seed)
    start = STARTS[seed % len(STARTS)]
    depot, *customers = (city.stops.items[row] for row in rng.permutation(len(city.stops)))
    opens = (start + 30 * rng.integers(0, 5, CUSTOMERS)).tolist()
    service_min = None if "destination_stay_s" in city.earlier else 5
    windowed = (
        replace(stop, window_start=at, window_end=at + 60, service_min=service_min)
        for stop, at in zip(customers[:CUSTOMERS], opens, strict=True)
    )
    stops = Stops((depot, *windowed))
    fleet = Fleet((VehicleType(count=VANS, cost_per_vehicle=0, cost_per_km=0),))
    problem = make_problem(stops, travel_times, start=start, fleet=fleet, stay_spread=0)
    period = Period(start, start + 3 * 60)
    return Case(problem, replay(city.later, problem.stops, travel_times, period, offsets=OFFSETS))


def with_longer_stays(problem: Problem, factor: float) -> Problem:
    padded = (replace(each, service_min=factor * (each.service_min or 0)) for each in problem.stops)
    return replace(problem, stops=Stops(tuple(padded)))


def drive_plans(
    cases: Sequence[Case], name: str, strategy: str, options: SolveOptions, stays: float = 1.0
) -> Driven:
    """Plan with stays that are longer by a factor. A stop that is left out counts as late."""
    figures = []
    for case in cases:
        began = time.process_time()
        plan = solve(with_longer_stays(case.problem, stays), strategy, options)
        cpu_s = time.process_time() - began
        real, simulated = score(case.problem, plan, case.later), simulate(case.problem, plan)
        served = 1 - len(plan.unserved) / CUSTOMERS
        late = [1 - served * each.daily_service_level.mean() for each in (real, simulated)]
        legs = case.later.count_legs(*real.schedules)
        share = legs.real / (legs.real + legs.filled)
        figures.append((real.daily_minutes.mean() / 60, *late, share, cpu_s))
    return Driven(name, *np.array(figures).T)


def buffers(cases: Sequence[Case], ours: Driven, pads_stays: bool) -> list[Driven]:
    """Rising factors until one is as punctual as our plans, and fine steps just around that."""

    def buffered(percent: int) -> Driven:
        options = replace(OPTIONS, buffer=percent / 100)
        name = f"{'drives and stays' if pads_stays else 'drives'} x {options.buffer:.2f}"
        return drive_plans(cases, name, "buffer", options, options.buffer if pads_stays else 1.0)

    last = 100 + COARSE
    tried = {last: buffered(last)}
    while tried[last].late.mean() > ours.late.mean():
        last += COARSE
        tried[last] = buffered(last)
    for percent in (*range(last - COARSE + FINE, last, FINE), last + FINE):
        tried[percent] = buffered(percent)
    return [tried[percent] for percent in sorted(tried)]


def _saving_at_equal_lateness(ours: Driven, flat: Sequence[Driven]) -> float:
    """Against a line through the buffers nearest in lateness, so that no step's luck decides."""
    apart = np.log([each.late.mean() / ours.late.mean() for each in flat])
    nearest = np.abs(apart).argsort()[:5]
    _, hours = np.polyfit(apart[nearest], [flat[at].hours.mean() for at in nearest], 1)
    return float(1 - ours.hours.mean() / hours)


def _saving(ours: Driven, rival: Driven) -> str:
    """The share of van hours saved, with its 95% interval over resampled problems."""
    picks = np.random.default_rng(0).integers(PROBLEMS, size=(2_000, PROBLEMS))
    resampled = 1 - ours.hours[picks].sum(axis=1) / rival.hours[picks].sum(axis=1)
    low, high = np.quantile(resampled, [0.025, 0.975])
    return f"{1 - ours.hours.sum() / rival.hours.sum():.1%} ({low:.1%} to {high:.1%})"


def _compare(name: str) -> list[object]:
    city = City(*load_trucks()) if name == TRUCKS else load_city(name)
    travel_times = fit(city.earlier)
    cases = [make_case(city, travel_times, FIRST_SEED + at) for at in range(PROBLEMS)]
    ours = drive_plans(cases, "service-level 95%", "service-level", OPTIONS)
    mean = drive_plans(cases, "mean", "mean", OPTIONS)
    series = [buffers(cases, ours, pads) for pads in (False, True)[: 1 + (name == TRUCKS)]]
    flat = [mean, *(each for tried in series for each in tried)]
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
    least = min(_saving_at_equal_lateness(ours, [mean, *tried]) for tried in series)
    savings = _saving(ours, rival), f"{least:.1%}"
    return [name, f"{late:.1%} ± {error:.1%}", f"{ratio:.2f}", rival.name, *savings]


def report() -> None:
    rows = [_compare(name) for name in (*SPLITS, TRUCKS)]
    print_table(
        "The 95% plan on later days, with 95% intervals over problems. The rival buffer is the "
        "best in hindsight. A leg that nobody drove near its time borrows another drive's delay.",
        [
            "City",
            "Late (target: at most 5%)",
            "Late stops per late stop of `mean` (at most 0.5)",
            "Cheapest buffer as punctual",
            "Van hours saved (at least 5%)",
            "Saved at equal lateness, interpolated",
        ],
        rows,
    )
