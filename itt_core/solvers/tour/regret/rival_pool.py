"""Annealing a tour against a pool of rivals.

A tour's regret against the pool is its upper cost less that of the cheapest rival in its worst
scenario. It is never above the true regret, so a tour it rejects is rightly rejected.
"""

from typing import NamedTuple

import numpy as np

from itt_core.compiling import inlined, kernel
from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.random import below
from itt_core.solvers.tour.search import moves
from itt_core.solvers.tour.search.annealing import propose_with_windows, serve_one, tour_cost
from itt_core.solvers.tour.search.moves import SWAP, SWAP_TURN_B, SWAP_TURN_C, TURN_BOTH, Move, Walk
from itt_core.solvers.tour.windows import Windows


class LegTimes(NamedTuple):
    """The intervals. They are `undirected` if they are symmetric and slow both ways."""

    lower: Floats
    upper: Floats
    width: Floats
    two_way: bool
    undirected: bool


class RivalPool(NamedTuple):
    """Rivals as `tours`, and as the stop `following` each stop, with a column per rival.

    `last_used` is the last call in which a rival was the cheapest, and `base` its travel on lower
    times. `costs` are the rivals' in the current tour's worst scenario, and `trial` after a move.
    """

    tours: Ints
    following: Ints
    last_used: Ints
    base: Floats
    costs: Floats
    trial: Floats


@kernel
def anneal_without_windows(
    legs: LegTimes,
    pool: RivalPool,
    walk: Walk,
    changed: Ints,
    tries: int,
    temperature: float,
    target: float,
    call: int,
) -> tuple[float, int, int]:
    """Anneal for `tries` moves, or until the tour's regret against the pool is under `target`.

    Returns that regret, the cheapest rival and the steps taken. `changed` is working space.
    """
    size = len(legs.upper)
    moves.locate(walk)
    own = 0.0
    for rival in range(len(pool.base)):
        pool.trial[rival] = pool.base[rival]
    for at in range(size):
        own += legs.upper[walk.tour[at], walk.tour[at + 1]]
        _slow_down(legs, pool, walk.tour[at], walk.tour[at + 1], 1)
    cheapest, steps = _adopt_trial(pool), 2 * size
    for _ in range(tries):
        if own - pool.costs[cheapest] < target:
            break
        steps += 1
        stop = below(walk.random, size)
        other = moves.neighbour(walk, stop) if below(walk.random, 16) else below(walk.random, size)
        move = moves.propose(walk, stop, other)
        if not moves.is_valid(move):
            continue
        count = _list_changes(walk.tour, move, legs.undirected, changed)
        steps += count // 12
        # Most moves already fail against the cheapest rival, and cost nothing per pool member.
        longer = slower = 0.0
        for at in range(count):
            a, b, sign = changed[at, 0], changed[at, 1], changed[at, 2]
            longer += sign * legs.upper[a, b]
            slower += sign * legs.width[a, b] * (pool.following[a, cheapest] == b)
            slower += sign * legs.width[b, a] * (legs.two_way & (pool.following[b, cheapest] == a))
        if longer - slower > 10 * temperature:
            continue
        floor = pool.costs[cheapest] + longer - moves.allowed_rise(walk, temperature)
        if pool.costs[cheapest] + slower < floor:
            continue
        steps += 2 * count
        for rival in range(len(pool.base)):
            pool.trial[rival] = pool.costs[rival]
        for at in range(count):
            _slow_down(legs, pool, changed[at, 0], changed[at, 1], changed[at, 2])
        cheaper = 0
        for rival in range(len(pool.base)):
            cheaper += pool.trial[rival] < floor
        if not cheaper:
            moves.apply(walk, move)
            own += longer
            cheapest = _adopt_trial(pool)
            pool.last_used[cheapest] = call
    return own - pool.costs[cheapest], cheapest, steps


@inlined
def _slow_down(legs: LegTimes, pool: RivalPool, a: int, b: int, sign: int) -> None:
    """Add to each rival's trial cost what it loses when the tour drives a-b, or take that back."""
    along, against = sign * legs.width[a, b], sign * legs.width[b, a] * legs.two_way
    from_a, from_b = pool.following[a], pool.following[b]
    for rival in range(len(pool.base)):
        pool.trial[rival] += along * (from_a[rival] == b) + against * (from_b[rival] == a)


@inlined
def _adopt_trial(pool: RivalPool) -> int:
    """Make the trial costs the current ones, and return the cheapest rival."""
    cheapest, least = 0, np.inf
    for rival in range(len(pool.base)):
        pool.costs[rival] = pool.trial[rival]
        if pool.trial[rival] < least:
            cheapest, least = rival, pool.trial[rival]
    return cheapest


@inlined
def _list_changes(tour: Ints, move: Move, undirected: bool, changed: Ints) -> int:
    """List the legs a move adds (+1) and removes (-1) as rows (from, to, sign); count them."""
    i, j, k, way = move
    joint = j if way == TURN_BOTH else i + k - j
    count = 0
    for old, new in ((i, i), (k, k), (j, joint)):
        if count < 4 or i < j:
            count = _append(changed, count, tour[old - 1], tour[old], -1)
            a, b = tour[moves.old_place(move, new - 1)], tour[moves.old_place(move, new)]
            count = _append(changed, count, a, b, 1)
    if way != SWAP and not undirected:
        for at in range((j if way == SWAP_TURN_C else i) + 1, j if way == SWAP_TURN_B else k):
            if at != j:
                count = _append(changed, count, tour[at - 1], tour[at], -1)
                count = _append(changed, count, tour[at], tour[at - 1], 1)
    return count


@inlined
def _append(changed: Ints, count: int, a: int, b: int, sign: int) -> int:
    """Add a row to the list of changed legs."""
    changed[count, 0], changed[count, 1], changed[count, 2] = a, b, sign
    return count + 1


@kernel
def anneal_with_windows(
    legs: LegTimes,
    windows: Windows,
    pool: RivalPool,
    walk: Walk,
    trial: Ints,
    tries: int,
    temperature: float,
    target: float,
    call: int,
) -> tuple[float, int, int]:
    """The same with windows, where every rival is driven afresh. `trial` is two spare rows."""
    size = len(legs.upper)
    tour, following = trial[0], trial[1]
    moves.locate(walk)
    regret, cheapest, steps = np.inf, 0, 0
    for attempt in range(tries + 1):
        if regret < target:
            break
        # The first attempt moves nothing, to find the regret of the tour as it stands.
        move = propose_with_windows(walk) if attempt else (1, 1, 1, SWAP)
        if attempt and not moves.is_valid(move):
            continue
        for at in range(1, size + 1):
            tour[at] = following[tour[at - 1]] = walk.tour[moves.old_place(move, at)]
        own = tour_cost(legs.upper, windows, tour)
        floor = own - regret - moves.allowed_rise(walk, temperature)
        least, best = np.inf, cheapest
        for turn in range(len(pool.base)):
            rival = (cheapest + turn) % len(pool.base)
            cost = _rival_cost(legs, windows, pool.tours[rival], following)
            steps += size if turn else 3 * size
            if cost < least:
                least, best = cost, rival
            if cost < floor:
                break
        if least >= floor:
            moves.apply(walk, move)
            regret, cheapest = own - least, best
            pool.last_used[cheapest] = call
    return regret, cheapest, steps // 12


@inlined
def _rival_cost(legs: LegTimes, windows: Windows, rival: Ints, following: Ints) -> float:
    """A rival's cost in the worst scenario of the tour given by `following`."""
    clock, cost = windows.start, 0.0
    for at in range(1, len(rival)):
        a, b = rival[at - 1], rival[at]
        slow = (following[a] == b) | (legs.two_way & (following[b] == a))
        minutes = legs.lower[a, b] + slow * legs.width[a, b]
        clock, waiting, late = serve_one(windows, a, b, clock, minutes)
        cost += minutes + waiting + late
    return cost
