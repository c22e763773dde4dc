"""Changing a tour by cutting it in up to three places and joining the pieces another way.

Cut c lies between places c - 1 and c of the tour, so cuts run from 1 to the number of stops and
the depot never moves. A move (i, j, k, way) rearranges the pieces B = tour[i:j] and C = tour[j:k].
"""

import math
from typing import NamedTuple

import numpy as np

from itt_core.compiling import inlined
from itt_core.model.arrays import Ints
from itt_core.solvers.random import below, uniform

# The ways are C B, the same with B or with C reversed, and both pieces reversed where they are.
# With an empty B, SWAP_TURN_C is the classic 2-opt move.
SWAP, SWAP_TURN_B, SWAP_TURN_C, TURN_BOTH = range(4)

Move = tuple[int, int, int, int]


class Walk(NamedTuple):
    """The state of a random walk over tours.

    `place` is each stop's place in the current `tour`, and `near` lists each stop's nearest stops.
    `spare` is working space, and `random` the state of the generator.
    """

    tour: Ints
    place: Ints
    spare: Ints
    near: Ints
    random: Ints

    @classmethod
    def among(cls, near: Ints, seed: int) -> "Walk":
        tour, place, spare = np.zeros((3, len(near) + 1), dtype=np.int64)
        return cls(tour, place, spare, near, np.array([seed], dtype=np.int64))


@inlined
def allowed_rise(walk: Walk, temperature: float) -> float:
    """How much worse the next move may make things, by the annealing rule."""
    return -temperature * math.log(uniform(walk.random))


@inlined
def neighbour(walk: Walk, stop: int) -> int:
    """One of the stops near `stop`, the nearest most often."""
    draw = uniform(walk.random)
    return walk.near[stop, int(draw * (1 + draw) / 2 * walk.near.shape[1])]


@inlined
def cut_before(walk: Walk, stop: int) -> int:
    """The cut through the leg that reaches `stop`."""
    return walk.place[stop] if stop else len(walk.near)


@inlined
def in_order(first: int, second: int, third: int) -> tuple[int, int, int]:
    """Three cuts, sorted."""
    low, high = min(first, min(second, third)), max(first, max(second, third))
    return low, first + second + third - low - high, high


@inlined
def old_place(move: Move, at: int) -> int:
    """The place, before the move, of the stop that is at place `at` after it."""
    i, j, k, way = move
    if at < i or at >= k:
        return at
    if way == TURN_BOTH:
        return i + j - 1 - at if at < j else j + k - 1 - at
    into_b = at - (i + k - j)
    if into_b < 0:
        return k - 1 - (at - i) if way == SWAP_TURN_C else j + at - i
    return j - 1 - into_b if way == SWAP_TURN_B else i + into_b


@inlined
def apply(walk: Walk, move: Move) -> None:
    """Carry out a move."""
    for at in range(move[0], move[2]):
        walk.spare[at] = walk.tour[old_place(move, at)]
    for at in range(move[0], move[2]):
        walk.tour[at] = walk.spare[at]
        walk.place[walk.spare[at]] = at


@inlined
def copy(tour: Ints, into: Ints) -> None:
    """Overwrite one tour with another."""
    for at in range(len(tour)):
        into[at] = tour[at]


@inlined
def locate(walk: Walk) -> None:
    """Note where each stop is, after the tour was set from outside."""
    for at in range(len(walk.near)):
        walk.place[walk.tour[at]] = at


@inlined
def propose(walk: Walk, stop: int, other: int) -> Move:
    """A random move that puts `other` next to `stop`. Check it with `is_valid`."""
    after, before = walk.place[stop] + 1, cut_before(walk, other)
    kind = below(walk.random, 8)
    if kind < 2:
        one = after if kind else cut_before(walk, stop)
        two = walk.place[other] + 1 if kind else before
        return min(one, two), min(one, two), max(one, two), SWAP_TURN_C
    if kind < 5:
        # Whichever stop loses `other` as its successor gets a near one instead.
        third = cut_before(walk, neighbour(walk, walk.tour[before - 1]))
        i, j, k = in_order(after, before, third)
        return i, j, k, below(walk.random, 4) if kind == 4 else SWAP
    length = 1 + below(walk.random, 3)
    if kind < 7:
        i, j, k = in_order(after, before, min(before + length, len(walk.near)))
        return i, j, k, SWAP
    end = walk.place[other] + 1
    i, j, k = in_order(after, max(end - length, 1), end)
    return i, j, k, SWAP_TURN_C if after < end else SWAP_TURN_B


@inlined
def is_valid(move: Move) -> bool:
    """Whether a move is well formed and does anything."""
    i, j, k, way = move
    return j < k and (i < j or (way == SWAP_TURN_C and k - i > 1))
