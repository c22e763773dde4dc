"""Taking a plan apart: strings of stops near one another (Christiaens and Vanden Berghe 2020)."""

import numpy as np

from itt_core.solvers.fleet.day import Day
from itt_core.solvers.fleet.kernels import inner
from itt_core.solvers.fleet.kernels.chance import below, uniform
from itt_core.solvers.fleet.kernels.state import Bench, Draft

MEAN_REMOVED = 8
LONGEST_STRING = 10
SWAP_SHARE = 0.15


@inner
def _position(route: np.ndarray, row: int) -> int:
    """Where a stop is on its route."""
    at = 0
    while route[at] != row:
        at += 1
    return at


@inner
def _remove_string(draft: Draft, bench: Bench, row: int, longest: float) -> None:
    """Remove consecutive stops around `row`; half the time, spare some in their middle."""
    van, counters = bench.van_of[row], bench.counters
    route, size = draft.rows[van], draft.tours[van]["size"]
    removed = min(1 + below(counters, min(size, longest)), size)
    spared = 0
    if 1 < removed < size and uniform(counters) < 0.5:
        spared = 1 + below(counters, uniform(counters) * (size - removed))
    span, at = removed + spared, _position(route, row)
    lowest, highest = max(0, at - span + 1), min(at, size - span)
    first = lowest + below(counters, highest - lowest + 1)
    first_spared = first + 1 + below(counters, removed - 1)
    kept = first
    for at in range(first, size):
        if at >= first + span or first_spared <= at < first_spared + spared:
            route[kept] = route[at]
            kept += 1
        else:
            bench.van_of[route[at]] = -1
    draft.tours[van]["size"] = kept
    bench.touched[van] = True


@inner
def _swap_tails(draft: Draft, bench: Bench, one: int, cut: int, other: int, other_cut: int) -> None:
    """Let two vans exchange what they do from the given positions on."""
    tours, rows = draft.tours, draft.rows
    tail, other_tail = tours[one]["size"] - cut, tours[other]["size"] - other_cut
    for at in range(max(tail, other_tail)):
        row, other_row = (
            rows[one, cut + min(at, tail)],
            rows[other, other_cut + min(at, other_tail)],
        )
        if at < other_tail:
            rows[one, cut + at], bench.van_of[other_row] = other_row, one
        if at < tail:
            rows[other, other_cut + at], bench.van_of[row] = row, other
    tours[one]["size"], tours[other]["size"] = cut + other_tail, other_cut + tail


@inner
def _cross(day: Day, draft: Draft, bench: Bench, row: int) -> int:
    """Join `row` to a neighbour's route, split its route, or change its van; the other van."""
    van, counters = bench.van_of[row], bench.counters
    cut = _position(draft.rows[van], row) + 1
    if uniform(counters) < 0.7:
        neighbour = day.near[row, below(counters, min(20, day.near.shape[1]))]
        other = bench.van_of[neighbour]
        other_cut = _position(draft.rows[other], neighbour) if other >= 0 else 0
    else:
        other, other_cut = below(counters, len(day.vans)), 0
        if day.vans[other]["kind"] != day.vans[van]["kind"] and uniform(counters) < 0.7:
            cut = 0
    if other < 0 or other == van:
        return van
    _swap_tails(draft, bench, van, cut, other, other_cut)
    return other


@inner
def ruin(day: Day, draft: Draft, bench: Bench) -> None:
    """Remove a string from each of a few routes around a random stop, and mark them touched."""
    counters, used, served = bench.counters, 0, 0
    for tour in draft.tours:
        used += tour["size"] > 0
        served += tour["size"]
    seed = 1 + below(counters, len(day.stops) - 1)
    van = other = bench.van_of[seed]
    if van >= 0 and uniform(counters) < SWAP_SHARE:
        other = _cross(day, draft, bench, seed)
    longest = min(LONGEST_STRING, served / max(used, 1))
    strings = 1 + below(counters, 4 * MEAN_REMOVED / (1 + longest) - 1)
    for row in day.near[seed]:
        # With very few routes, several strings must come from the same one.
        if (
            strings
            and bench.van_of[row] >= 0
            and (used < 3 or not bench.touched[bench.van_of[row]])
        ):
            _remove_string(draft, bench, row, longest)
            strings -= 1
    if van != other:
        bench.touched[van] = bench.touched[other] = True
