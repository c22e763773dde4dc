"""Simulated annealing for tours with windows."""

import itt_core.schedule.compiled  # noqa: F401
from itt_core.compiling import inlined, kernel
from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.random import below
from itt_core.solvers.tour.search import moves
from itt_core.solvers.tour.search.moves import Move, Walk
from itt_core.solvers.tour.windows import Windows, serve

# Rows of the running totals: after each place, the clock and the cost, travel and lateness so far.
CLOCK, COST, TRAVEL, LATE = range(4)
# How many places apart two stops may be to count as near in the day.
_REACH = 8

serve_one = inlined(serve)


@kernel
def tour_cost(times: Floats, windows: Windows, tour: Ints) -> float:
    """Travel plus priced waiting and lateness."""
    clock, cost = windows.start, 0.0
    for at in range(1, len(tour)):
        minutes = times[tour[at - 1], tour[at]]
        clock, waiting, late = serve_one(windows, tour[at - 1], tour[at], clock, minutes)
        cost += minutes + waiting + late
    return cost


@inlined
def propose_with_windows(walk: Walk) -> Move:
    """A random move between stops that are near on the map, or else near in the day."""
    size = len(walk.near)
    at = below(walk.random, size)
    other = moves.neighbour(walk, walk.tour[at])
    if below(walk.random, 2):
        reach = _REACH if below(walk.random, 4) else size
        other = walk.tour[(at + below(walk.random, 2 * reach + 1) - reach) % size]
    return moves.propose(walk, walk.tour[at], other)


@kernel
def anneal(
    times: Floats,
    windows: Windows,
    walk: Walk,
    totals: Floats,
    best: Ints,
    tries: int,
    temperature: float,
) -> int:
    """Try `tries` moves at one temperature, leave the best tour in `best`, count legs driven."""
    size = len(times)
    moves.locate(walk)
    totals[CLOCK, 0] = windows.start
    _update_totals(times, windows, walk.tour, totals, 1)
    best_cost, legs = totals[COST, size], 0
    moves.copy(walk.tour, best)
    for _ in range(tries):
        move = propose_with_windows(walk)
        if not moves.is_valid(move):
            continue
        ceiling = totals[COST, size] + moves.allowed_rise(walk, temperature)
        passes, driven = _stays_under(times, windows, walk.tour, totals, move, ceiling)
        legs += driven
        if passes:
            moves.apply(walk, move)
            _update_totals(times, windows, walk.tour, totals, move[0])
            legs += size
            if totals[COST, size] < best_cost:
                best_cost = totals[COST, size]
                moves.copy(walk.tour, best)
    return legs


@inlined
def _update_totals(times: Floats, windows: Windows, tour: Ints, totals: Floats, first: int) -> None:
    """Bring the running totals up to date from place `first` on."""
    for at in range(first, len(tour)):
        here, stop = tour[at - 1], tour[at]
        clock, minutes = totals[CLOCK, at - 1], times[here, stop]
        totals[CLOCK, at], waiting, late = serve_one(windows, here, stop, clock, minutes)
        totals[COST, at] = totals[COST, at - 1] + minutes + waiting + late
        totals[TRAVEL, at] = totals[TRAVEL, at - 1] + minutes
        totals[LATE, at] = totals[LATE, at - 1] + late


@inlined
def _stays_under(
    times: Floats, windows: Windows, tour: Ints, totals: Floats, move: Move, ceiling: float
) -> tuple[bool, int]:
    """Whether the tour costs under `ceiling` after `move`, and the legs driven to find out."""
    size, first, end = len(times), move[0], move[2]
    clock, cost, here = totals[CLOCK, first - 1], totals[COST, first - 1], tour[first - 1]
    for at in range(first, size + 1):
        stop = tour[moves.old_place(move, at)]
        minutes = times[here, stop]
        clock, waiting, late = serve_one(windows, here, stop, clock, minutes)
        cost += minutes + waiting + late
        here = stop
        to_come = totals[TRAVEL, size] - totals[TRAVEL, max(at, end)]
        # Past the change, the same clock means the same cost, and a later one no less lateness.
        if at >= end and clock == totals[CLOCK, at]:
            return cost + totals[COST, size] - totals[COST, at] < ceiling, at - first
        if at >= end and clock > totals[CLOCK, at]:
            to_come += totals[LATE, size] - totals[LATE, at]
        if cost + to_come >= ceiling:
            return False, at - first
    return True, size - first
