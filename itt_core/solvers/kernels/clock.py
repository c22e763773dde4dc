"""The schedule's rules for compiled code, and annealing for tours with windows."""

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.kernels import kernel, step
from itt_core.solvers.kernels.moves import (
    Move,
    Walk,
    allowance,
    below,
    changes,
    copy,
    locate,
    make,
    neighbour,
    propose,
    source,
)
from itt_core.solvers.windows import Windows

# Rows of a trace: on leaving each place, the clock and the cost, travel and lateness cost so far.
CLOCK, COST, TRAVEL, LATE = range(4)
_REACH = 8


@step
def serve(windows: Windows, stop: int, arrival: float) -> tuple[float, float, float]:
    """When a vehicle that reaches `stop` leaves again, and what its waiting and lateness cost."""
    start = max(arrival, windows.opens[stop])
    waiting = windows.waiting_factor[stop] * (start - arrival)
    late = windows.lateness_factor[stop] * max(arrival - windows.closes[stop], 0.0)
    return start + windows.service[stop], waiting, late


@kernel
def tour_cost(times: Floats, windows: Windows, tour: Ints) -> float:
    """Travel plus priced waiting and lateness."""
    clock, cost = windows.start, 0.0
    for at in range(1, len(tour)):
        minutes = times[tour[at - 1], tour[at]]
        clock, waiting, late = serve(windows, tour[at], clock + minutes)
        cost += minutes + waiting + late
    return cost


@step
def propose_in_time(walk: Walk) -> Move:
    """A random move between stops that are near on the map, or else near in the day."""
    size = len(walk.near)
    at = below(walk, size)
    other = neighbour(walk, walk.tour[at])
    if below(walk, 2):
        reach = _REACH if below(walk, 4) else size
        other = walk.tour[(at + below(walk, 2 * reach + 1) - reach) % size]
    return propose(walk, walk.tour[at], other)


@kernel
def anneal(
    times: Floats,
    windows: Windows,
    walk: Walk,
    trace: Floats,
    best: Ints,
    moves: int,
    temperature: float,
) -> int:
    """Try `moves` moves at one temperature, leave the best tour in `best`, count legs driven."""
    size = len(times)
    locate(walk)
    trace[CLOCK, 0] = windows.start
    _retrace(times, windows, walk.tour, trace, 1)
    best_cost, legs = trace[COST, size], 0
    copy(walk.tour, best)
    for _ in range(moves):
        move = propose_in_time(walk)
        if not changes(move):
            continue
        ceiling = trace[COST, size] + allowance(walk, temperature)
        passes, driven = _stays_under(times, windows, walk.tour, trace, move, ceiling)
        legs += driven
        if passes:
            make(walk, move)
            _retrace(times, windows, walk.tour, trace, move[0])
            legs += size
            if trace[COST, size] < best_cost:
                best_cost = trace[COST, size]
                copy(walk.tour, best)
    return legs


@step
def _retrace(times: Floats, windows: Windows, tour: Ints, trace: Floats, first: int) -> None:
    """Bring the trace up to date from place `first` on."""
    for at in range(first, len(tour)):
        minutes = times[tour[at - 1], tour[at]]
        trace[CLOCK, at], waiting, late = serve(windows, tour[at], trace[CLOCK, at - 1] + minutes)
        trace[COST, at] = trace[COST, at - 1] + minutes + waiting + late
        trace[TRAVEL, at] = trace[TRAVEL, at - 1] + minutes
        trace[LATE, at] = trace[LATE, at - 1] + late


@step
def _stays_under(
    times: Floats, windows: Windows, tour: Ints, trace: Floats, move: Move, ceiling: float
) -> tuple[bool, int]:
    """Whether the tour costs under `ceiling` after `move`, and the legs driven to find out."""
    size, first, end = len(times), move[0], move[2]
    clock, cost, here = trace[CLOCK, first - 1], trace[COST, first - 1], tour[first - 1]
    for at in range(first, size + 1):
        stop = tour[source(move, at)]
        minutes = times[here, stop]
        clock, waiting, late = serve(windows, stop, clock + minutes)
        cost += minutes + waiting + late
        here = stop
        to_come = trace[TRAVEL, size] - trace[TRAVEL, max(at, end)]
        # Past the change, the same clock means the same cost, and a later one no less lateness.
        if at >= end and clock == trace[CLOCK, at]:
            return cost + trace[COST, size] - trace[COST, at] < ceiling, at - first
        if at >= end and clock > trace[CLOCK, at]:
            to_come += trace[LATE, size] - trace[LATE, at]
        if cost + to_come >= ceiling:
            return False, at - first
    return True, size - first
