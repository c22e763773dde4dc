"""Iterated 3-opt for tours without windows, symmetric or directed.

A random double-bridge move (a kick) disturbs the tour, and 3-opt moves around the changed legs
repair it (Martin, Otto and Felten 1991).
"""

from typing import NamedTuple

from itt_core.compiling import inlined, kernel
from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.solvers.random import below
from itt_core.solvers.tour.search import moves
from itt_core.solvers.tour.search.moves import SWAP, SWAP_TURN_B, SWAP_TURN_C, TURN_BOTH, Move, Walk

_NOISE = 1e-7


class Workspace(NamedTuple):
    """Working arrays. `skew[p]` is the extra cost of driving the tour's first p legs backwards.

    `queue` holds the stops still to look at. Moves that reverse a piece are always priced right,
    but are all tried only if `try_reversals`.
    """

    skew: Floats
    queue: Ints
    is_queued: Bools
    accepted: Ints
    symmetric: bool
    try_reversals: bool


@kernel
def iterated_3_opt(
    times: Floats, walk: Walk, state: Workspace, best: Ints, kicks: int, heat: float, target: float
) -> tuple[float, int]:
    """Kick and repair the walk's tour, until `kicks` are used or it costs `target` or less.

    Leaves the best tour in `best`, and returns its cost and the number of stops looked at.
    """
    size = len(times)
    best_cost = accepted_cost = 1e300
    looks = 0
    moves.locate(walk)
    for kick in range(kicks + 1):
        count = 0
        if kick:
            count = _kick(walk, state)
        else:
            for stop in range(size):
                count = _enqueue(state, count, stop)
        looks += _descend(times, walk, state, count)
        cost = 0.0
        for at in range(size):
            cost += times[walk.tour[at], walk.tour[at + 1]]
        if cost < best_cost - _NOISE:
            best_cost = cost
            moves.copy(walk.tour, best)
            if cost <= target:
                break
        if cost < accepted_cost + moves.allowed_rise(walk, heat * best_cost / size):
            accepted_cost = cost
            moves.copy(walk.tour, state.accepted)
        else:
            moves.copy(state.accepted, walk.tour)
            moves.locate(walk)
    return best_cost, looks


@inlined
def _enqueue(state: Workspace, count: int, stop: int) -> int:
    """Add a stop to the queue of `count` stops, and return the queue's new length."""
    if state.is_queued[stop]:
        return count
    state.is_queued[stop] = True
    state.queue[count] = stop
    return count + 1


@inlined
def _kick(walk: Walk, state: Workspace) -> int:
    """Turn pieces B C D near a random stop into D C B. Returns the queue's length."""
    size = len(walk.near)
    stop = below(walk.random, size)
    cuts, count, found = walk.spare, 0, 0
    while found < min(4, size):
        stop = walk.near[stop, below(walk.random, walk.near.shape[1])]
        if below(walk.random, 12) == 0:
            stop = below(walk.random, size)
        cut = walk.place[stop] + 1
        fresh = True
        for at in range(found):
            fresh &= cuts[at] != cut
        if fresh:
            cuts[found] = cut
            found += 1
            count = _enqueue(state, _enqueue(state, count, stop), walk.tour[cut])
    low, middle, high = moves.in_order(cuts[0], cuts[1], cuts[2])
    last = cuts[found - 1]
    i = min(low, last)
    j, k, end = moves.in_order(max(low, last), middle, high)
    for move in ((i, j, end, SWAP), (i, i + k - j, i + end - j, SWAP)):
        moves.apply(walk, move)
    return count


@inlined
def _descend(times: Floats, walk: Walk, state: Workspace, count: int) -> int:
    """Make improving moves around the queued stops until none is left; count the stops tried."""
    size, looks, moved = len(times), 0, True
    while count:
        if moved and not state.symmetric:
            for at in range(size):
                here, there = walk.tour[at], walk.tour[at + 1]
                state.skew[at + 1] = state.skew[at] + times[there, here] - times[here, there]
        count -= 1
        looks += 1
        stop = state.queue[count]
        state.is_queued[stop] = False
        moved, move = True, (1, 1, size, SWAP_TURN_C)
        if state.skew[size] > -_NOISE:
            moved, move = _find_move(times, walk, state, stop)
        if moved:
            count = _enqueue(state, count, stop)
            for cut in (move[0], move[1], move[2]):
                count = _enqueue(state, _enqueue(state, count, walk.tour[cut - 1]), walk.tour[cut])
            moves.apply(walk, move)
    return looks


@inlined
def _break_leg(walk: Walk, stop: int, side: int) -> tuple[int, int]:
    """The cut before `stop` (side 0) or after it (side 1), and the stop across that cut."""
    cut = walk.place[stop] + 1 if side else moves.cut_before(walk, stop)
    return cut, walk.tour[cut - 1 + side]


@inlined
def _find_move(times: Floats, walk: Walk, state: Workspace, a: int) -> tuple[bool, Move]:
    """Trade leg a-b for a-c, c-d for d-e and e-f for f-b, as long as the trades so far gain."""
    sides = 2 if state.try_reversals else 1
    for side in range(sides):
        first, b = _break_leg(walk, a, 1 - side)
        for near_a in range(walk.near.shape[1]):
            c = walk.near[a, near_a]
            gain = times[a, b] - times[a, c]
            if gain <= _NOISE:
                continue
            other = _break_leg(walk, c, 1 - side)[0]
            low, high = min(first, other), max(first, other)
            if _reversal_gain(times, walk.tour, state.skew, low, high) > _NOISE:
                return True, (low, low, high, SWAP_TURN_C)
            for side_c in range(sides):
                second, d = _break_leg(walk, c, side_c)
                for near_d in range(walk.near.shape[1]):
                    e = walk.near[d, near_d]
                    further = gain + times[d, c] - times[d, e]
                    if further <= _NOISE:
                        continue
                    for side_e in range(sides):
                        third, f = _break_leg(walk, e, side_e)
                        if further + times[f, e] - times[f, b] > _NOISE:
                            i, j, k = moves.in_order(first, second, third)
                            way = _best_way(times, walk.tour, state.skew, i, j, k)
                            if way >= 0:
                                return True, (i, j, k, way)
    return False, (0, 0, 0, SWAP)


@inlined
def _reversal_gain(times: Floats, tour: Ints, skew: Floats, i: int, k: int) -> float:
    """What reversing tour[i:k] saves."""
    if k - i < 2:
        return 0.0
    a, b, c, d = tour[i - 1], tour[i], tour[k - 1], tour[k]
    return times[a, b] + times[c, d] - times[a, c] - times[b, d] - (skew[k - 1] - skew[i])


@inlined
def _best_way(times: Floats, tour: Ints, skew: Floats, i: int, j: int, k: int) -> int:
    """The cheapest way to join up after three cuts, or -1 if none beats the tour as it is."""
    if i == j or j == k:
        return -1
    a, b, c, d, e, f = tour[i - 1], tour[i], tour[j - 1], tour[j], tour[k - 1], tour[k]
    turn_b, turn_c = skew[j - 1] - skew[i], skew[k - 1] - skew[j]
    best, least = -1, times[a, b] + times[c, d] + times[e, f] - _NOISE
    for way, cost in (
        (SWAP, times[a, d] + times[e, b] + times[c, f]),
        (SWAP_TURN_B, times[a, d] + times[e, c] + times[b, f] + turn_b),
        (SWAP_TURN_C, times[a, e] + times[d, b] + times[c, f] + turn_c),
        (TURN_BOTH, times[a, c] + times[b, e] + times[d, f] + turn_b + turn_c),
    ):
        if cost < least:
            best, least = way, cost
    return best
