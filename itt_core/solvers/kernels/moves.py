"""Changing a tour by cutting it in up to three places and joining the pieces another way.

Cut c lies between places c - 1 and c of the tour, so cuts run from 1 to the number of stops and
the depot never moves. A move (i, j, k, way) rearranges B = tour[i:j] and C = tour[j:k].
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from itt_core.model.arrays import Ints
from itt_core.solvers.kernels import step

# C B, then with one of the two reversed, then both reversed where they are. With an empty B,
# SWAP_TURN_C is the classic 2-opt move.
SWAP, SWAP_TURN_B, SWAP_TURN_C, TURN_BOTH = range(4)

Move = tuple[int, int, int, int]


class Walk(NamedTuple):
    """A tour being changed, each stop's `place` in it, and the `near` stops to try after each."""

    tour: Ints
    place: Ints
    spare: Ints
    near: Ints
    random: NDArray[np.uint64]

    @classmethod
    def among(cls, near: Ints, rng: np.random.Generator) -> "Walk":
        tour, place, spare = np.zeros((3, len(near) + 1), dtype=np.int64)
        return cls(tour, place, spare, near, rng.integers(1, 2**63, 1, dtype=np.uint64))


@step
def uniform(walk: Walk) -> float:
    """The walk's next random number in (0, 1), from a 64-bit linear congruential generator."""
    state = walk.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    walk.random[0] = state
    return (np.int64(state >> np.uint64(24)) + 0.5) / 2.0**40


@step
def below(walk: Walk, count: int) -> int:
    """A random whole number from 0 up to, but without, `count`."""
    return int(uniform(walk) * count)


@step
def allowance(walk: Walk, temperature: float) -> float:
    """How much worse the next move may make things, by the annealing rule."""
    return -temperature * math.log(uniform(walk))


@step
def neighbour(walk: Walk, stop: int) -> int:
    """One of the stops near `stop`, the nearest most often."""
    draw = uniform(walk)
    return walk.near[stop, int(draw * (1 + draw) / 2 * walk.near.shape[1])]


@step
def cut_before(walk: Walk, stop: int) -> int:
    """The cut through the leg that reaches `stop`."""
    return walk.place[stop] if stop else len(walk.near)


@step
def in_order(first: int, second: int, third: int) -> tuple[int, int, int]:
    """Three cuts, sorted."""
    low, high = min(first, min(second, third)), max(first, max(second, third))
    return low, first + second + third - low - high, high


@step
def source(move: Move, at: int) -> int:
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


@step
def make(walk: Walk, move: Move) -> None:
    """Carry out a move."""
    for at in range(move[0], move[2]):
        walk.spare[at] = walk.tour[source(move, at)]
    for at in range(move[0], move[2]):
        walk.tour[at] = walk.spare[at]
        walk.place[walk.spare[at]] = at


@step
def copy(tour: Ints, into: Ints) -> None:
    """Overwrite one tour with another."""
    for at in range(len(tour)):
        into[at] = tour[at]


@step
def locate(walk: Walk) -> None:
    """Note where each stop is, after the tour was set from outside."""
    for at in range(len(walk.near)):
        walk.place[walk.tour[at]] = at


@step
def propose(walk: Walk, stop: int, other: int) -> Move:
    """A random move that puts `other` next to `stop`. It may be idle: see `changes`."""
    after, before = walk.place[stop] + 1, cut_before(walk, other)
    kind = below(walk, 8)
    if kind < 2:
        one = after if kind else cut_before(walk, stop)
        two = walk.place[other] + 1 if kind else before
        return min(one, two), min(one, two), max(one, two), SWAP_TURN_C
    if kind < 5:
        # Whichever stop loses `other` as its successor gets a near one instead.
        third = cut_before(walk, neighbour(walk, walk.tour[before - 1]))
        i, j, k = in_order(after, before, third)
        return i, j, k, below(walk, 4) if kind == 4 else SWAP
    length = 1 + below(walk, 3)
    if kind < 7:
        i, j, k = in_order(after, before, min(before + length, len(walk.near)))
        return i, j, k, SWAP
    end = walk.place[other] + 1
    i, j, k = in_order(after, max(end - length, 1), end)
    return i, j, k, SWAP_TURN_C if after < end else SWAP_TURN_B


@step
def changes(move: Move) -> bool:
    """Whether a move is well formed and does anything."""
    i, j, k, way = move
    return j < k and (i < j or (way == SWAP_TURN_C and k - i > 1))
