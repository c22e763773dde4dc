"""The annealing loop: serve as many stops as possible by priority, then at least cost."""

import math

import numpy as np

from itt_core.solvers.fleet.day import Day
from itt_core.solvers.fleet.kernels import entry, inner
from itt_core.solvers.fleet.kernels.chance import uniform
from itt_core.solvers.fleet.kernels.cost import BROKEN
from itt_core.solvers.fleet.kernels.recreate import recreate
from itt_core.solvers.fleet.kernels.ruin import ruin
from itt_core.solvers.fleet.kernels.state import Bench, Draft, Pricing
from itt_core.solvers.fleet.kernels.tours import excess, measure_gaps, prepare, recost, retime
from itt_core.solvers.fleet.table import Table

# How many of the stops that were already left out get another try in each step.
RETRIED = 8


@inner
def _copy_van(source: Draft, target: Draft, van: int) -> None:
    """Copy one van's stops and record."""
    target.tours[van] = source.tours[van]
    for at in range(source.tours[van]["size"]):
        target.rows[van, at] = source.rows[van, at]


@inner
def _cost(day: Day, pricing: Pricing, draft: Draft) -> tuple[float, bool]:
    """The cost of all vans, and whether none is overloaded."""
    cost = overload = 0.0
    for van in range(len(day.vans)):
        cost += draft.tours[van]["cost"]
        overload += excess(day, van, draft.tours[van]["load"])
    return cost + pricing.overload * overload, not overload


@inner
def _count(day: Day, draft: Draft, van: int, missing: np.ndarray, each: int) -> None:
    """Add `each` to `missing` for every stop of a van, by rank."""
    for row in draft.rows[van, : draft.tours[van]["size"]]:
        missing[day.stops[row]["rank"]] += each


@inner
def _copy(source: np.ndarray, target: np.ndarray) -> int:
    """Copy counts; their sum."""
    total = 0
    for at in range(len(source)):
        target[at] = source[at]
        total += source[at]
    return total


@inner
def _beats(missing: np.ndarray, cost: float, other_missing: np.ndarray, other_cost: float) -> bool:
    """Whether a plan leaves out fewer stops, rank by rank, or as many and costs less."""
    if cost >= BROKEN / 2:
        return False
    for rank in range(len(missing)):
        if missing[rank] != other_missing[rank]:
            return missing[rank] < other_missing[rank]
    return cost < other_cost


@inner
def _gather(kept: Draft, bench: Bench, retry_share: float) -> int:
    """List the stops just removed and a share of those left out before; their number."""
    count = 0
    for van in range(len(kept.tours)):
        if bench.touched[van]:
            for row in kept.rows[van, : kept.tours[van]["size"]]:
                if bench.van_of[row] == -1:
                    bench.van_of[row] = -2
    for row in range(1, len(bench.van_of)):
        state = bench.van_of[row]
        if state == -2 or (state == -1 and uniform(bench.counters) < retry_share):
            bench.van_of[row], bench.waiting[count] = -1, row
            count += 1
    return count


@inner
def _undo(day: Day, stretch: float, draft: Draft, kept: Draft, bench: Bench, count: int) -> None:
    """Return the touched vans to the kept plan."""
    for row in bench.waiting[:count]:
        bench.van_of[row] = -1
    for van in range(len(day.vans)):
        if bench.touched[van]:
            _copy_van(kept, draft, van)
            route = draft.rows[van, : draft.tours[van]["size"]]
            measure_gaps(day, van, route, bench.gaps[van], stretch)
            for row in route:
                bench.van_of[row] = van


@entry
def anneal(
    day: Day,
    table: Table,
    pricing: Pricing,
    drafts: tuple[Draft, Draft, Draft],
    bench: Bench,
    temperature: float,
    steps: int,
) -> bool:
    """Spend `steps` of work on the first draft; the second is spare.

    Returns whether a plan without overload was met. The third draft is then the best such plan.
    """
    draft, kept, best = drafts
    prepare(day, table, pricing, draft, bench)
    vans = range(len(day.vans))
    missing, kept_missing, best_missing = bench.missing[0], bench.missing[1], bench.missing[2]
    _copy(bench.missing[3], kept_missing)
    for van in vans:
        _copy_van(draft, kept, van)
        _copy_van(draft, best, van)
        _count(day, draft, van, kept_missing, -1)
    _copy(kept_missing, best_missing)
    kept_cost, kept_fits = _cost(day, pricing, draft)
    best_cost, retried = kept_cost if kept_fits else BROKEN, len(day.stops)
    bench.counters[1] = bench.counters[2] = 0
    while bench.counters[1] < steps:
        began = bench.counters[1]
        bench.counters[1] += 100 + len(day.stops) // 4 + len(day.vans)
        left_out = _copy(kept_missing, missing)
        for van in vans:
            bench.touched[van] = False
        ruin(day, draft, bench)
        for van in vans:
            if bench.touched[van]:
                recost(day, table, pricing, draft, bench, van)
        count, retried = _gather(kept, bench, retried / max(left_out, 1)), RETRIED
        recreate(day, table, pricing, draft, bench, count, left_out > 0)
        for van in vans:
            if bench.touched[van]:
                retime(day, table, pricing, draft, bench, van)
                _count(day, kept, van, missing, 1)
                _count(day, draft, van, missing, -1)
        bench.counters[2] += kept_fits * (bench.counters[1] - began)
        cost, fits = _cost(day, pricing, draft)
        if fits and _beats(missing, cost, best_missing, best_cost):
            for van in vans:
                _copy_van(draft, best, van)
            _copy(missing, best_missing)
            best_cost = cost
        threshold = kept_cost - temperature * math.log(uniform(bench.counters))
        if not _beats(missing, cost, kept_missing, threshold):
            _undo(day, pricing.stretch, draft, kept, bench, count)
            continue
        for van in vans:
            if bench.touched[van]:
                _copy_van(draft, kept, van)
        _copy(missing, kept_missing)
        kept_cost, kept_fits = cost, fits
    return best_cost < BROKEN
