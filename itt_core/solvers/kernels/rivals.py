"""Annealing a tour against a pool of rivals.

A tour's regret against the pool is its upper cost less that of the cheapest rival in its worst
scenario. It is never above the true regret, so a tour it rejects is rightly rejected.
"""

from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.kernels import kernel, step
from itt_core.solvers.kernels.clock import propose_in_time, serve, tour_cost
from itt_core.solvers.kernels.moves import (
    SWAP,
    SWAP_TURN_B,
    SWAP_TURN_C,
    TURN_BOTH,
    Move,
    Walk,
    allowance,
    below,
    changes,
    locate,
    make,
    neighbour,
    propose,
    source,
)
from itt_core.solvers.windows import Windows


class Legs(NamedTuple):
    """The intervals. They are `undirected` if symmetric and slow both ways."""

    lower: Floats
    upper: Floats
    width: Floats
    two_way: bool
    undirected: bool


class Pool(NamedTuple):
    """Rivals as `tours`, and as the stop `following` each stop, a column per rival.

    `base` is a rival's travel on lower times and `needed` the last round in which it was the
    cheapest. `costs` and `trial` are working space.
    """

    tours: Ints
    following: Ints
    base: Floats
    needed: Ints
    costs: Floats
    trial: Floats


@kernel
def wander(
    legs: Legs,
    pool: Pool,
    walk: Walk,
    changed: Ints,
    moves: int,
    temperature: float,
    record: float,
    round_: int,
) -> tuple[float, int, int]:
    """Anneal for `moves` moves, or until the tour's regret against the pool is under `record`.

    Returns that regret, the cheapest rival and the steps taken. `changed` is working space.
    """
    size = len(legs.upper)
    locate(walk)
    own = 0.0
    for rival in range(len(pool.base)):
        pool.trial[rival] = pool.base[rival]
    for at in range(size):
        own += legs.upper[walk.tour[at], walk.tour[at + 1]]
        _slow_down(legs, pool, walk.tour[at], walk.tour[at + 1], 1)
    cheapest, steps = _adopt_trial(pool), 2 * size
    for _ in range(moves):
        if own - pool.costs[cheapest] < record:
            break
        steps += 1
        stop = below(walk, size)
        other = neighbour(walk, stop) if below(walk, 16) else below(walk, size)
        move = propose(walk, stop, other)
        if not changes(move):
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
        floor = pool.costs[cheapest] + longer - allowance(walk, temperature)
        if pool.costs[cheapest] + slower < floor:
            continue
        steps += 2 * count
        for rival in range(len(pool.base)):
            pool.trial[rival] = pool.costs[rival]
        for at in range(count):
            _slow_down(legs, pool, changed[at, 0], changed[at, 1], changed[at, 2])
        objections = 0
        for rival in range(len(pool.base)):
            objections += pool.trial[rival] < floor
        if not objections:
            make(walk, move)
            own += longer
            cheapest = _adopt_trial(pool)
            pool.needed[cheapest] = round_
    return own - pool.costs[cheapest], cheapest, steps


@step
def _slow_down(legs: Legs, pool: Pool, a: int, b: int, sign: int) -> None:
    """Add to each rival's trial cost what it loses when the tour drives a-b, or take that back."""
    along, against = sign * legs.width[a, b], sign * legs.width[b, a] * legs.two_way
    from_a, from_b = pool.following[a], pool.following[b]
    for rival in range(len(pool.base)):
        pool.trial[rival] += along * (from_a[rival] == b) + against * (from_b[rival] == a)


@step
def _adopt_trial(pool: Pool) -> int:
    """Make the trial costs the current ones, and return the cheapest rival."""
    cheapest, least = 0, np.inf
    for rival in range(len(pool.base)):
        pool.costs[rival] = pool.trial[rival]
        if pool.trial[rival] < least:
            cheapest, least = rival, pool.trial[rival]
    return cheapest


@step
def _list_changes(tour: Ints, move: Move, undirected: bool, changed: Ints) -> int:
    """List the legs a move adds (+1) and removes (-1) as rows (from, to, sign); count them."""
    i, j, k, way = move
    joint = j if way == TURN_BOTH else i + k - j
    count = 0
    for old, new in ((i, i), (k, k), (j, joint)):
        if count < 4 or i < j:
            count = _note(changed, count, tour[old - 1], tour[old], -1)
            count = _note(changed, count, tour[source(move, new - 1)], tour[source(move, new)], 1)
    if way != SWAP and not undirected:
        for at in range((j if way == SWAP_TURN_C else i) + 1, j if way == SWAP_TURN_B else k):
            if at != j:
                count = _note(changed, count, tour[at - 1], tour[at], -1)
                count = _note(changed, count, tour[at], tour[at - 1], 1)
    return count


@step
def _note(changed: Ints, count: int, a: int, b: int, sign: int) -> int:
    """Add a row to the list of changed legs."""
    changed[count, 0], changed[count, 1], changed[count, 2] = a, b, sign
    return count + 1


@kernel
def wander_with_windows(
    legs: Legs,
    windows: Windows,
    pool: Pool,
    walk: Walk,
    trial: Ints,
    moves: int,
    temperature: float,
    record: float,
    round_: int,
) -> tuple[float, int, int]:
    """As `wander`, but every rival has to be driven afresh. `trial` is two rows of space."""
    size = len(legs.upper)
    tour, following = trial[0], trial[1]
    locate(walk)
    regret, cheapest, steps = np.inf, 0, 0
    for attempt in range(moves + 1):
        if regret < record:
            break
        # The first attempt moves nothing, to find the regret of the tour as it stands.
        move = propose_in_time(walk) if attempt else (1, 1, 1, SWAP)
        if attempt and not changes(move):
            continue
        for at in range(1, size + 1):
            tour[at] = following[tour[at - 1]] = walk.tour[source(move, at)]
        own = tour_cost(legs.upper, windows, tour)
        floor = own - regret - allowance(walk, temperature)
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
            make(walk, move)
            regret, cheapest = own - least, best
            pool.needed[cheapest] = round_
    return regret, cheapest, steps // 12


@step
def _rival_cost(legs: Legs, windows: Windows, rival: Ints, following: Ints) -> float:
    """A rival's cost in the worst scenario of the tour given by `following`."""
    clock, cost = windows.start, 0.0
    for at in range(1, len(rival)):
        a, b = rival[at - 1], rival[at]
        slow = (following[a] == b) | (legs.two_way & (following[b] == a))
        minutes = legs.lower[a, b] + slow * legs.width[a, b]
        clock, waiting, late = serve(windows, b, clock + minutes)
        cost += minutes + waiting + late
    return cost
