"""Shortest tours of few stops by Held and Karp's recursion over sets of customers."""

from functools import cache

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.tour.tour_run import Tour

MOST_STOPS = 15


def shortest_ways_home(times: Floats) -> Floats:
    """`[stop, left]` is the shortest way from `stop` through the customers `left` to the depot.

    Customer c is bit c - 1 of `left`.
    """
    size = len(times)
    ways = np.full((size, 1 << (size - 1)), np.inf)
    ways[:, 0] = times[:, 0]
    for sets, without in _layers(size - 1):
        onward = ways.take(without)
        least = times[:, 1, None] + onward[0]
        for first in range(2, size):
            np.minimum(least, times[:, first, None] + onward[first - 1], out=least)
        ways[:, sets] = least
    return ways


def shortest_tour(times: Floats) -> Tour:
    ways, tour = shortest_ways_home(times), [0]
    left = ways.shape[1] - 1
    while left:
        choices = (stop for stop in range(1, len(times)) if left >> (stop - 1) & 1)
        _, stop = min((times[tour[-1], c] + ways[c, left ^ 1 << (c - 1)], c) for c in choices)
        tour.append(stop)
        left ^= 1 << (stop - 1)
    return np.array([*tour, 0])


@cache
def _layers(customers: int) -> list[tuple[Ints, Ints]]:
    """The sets of each size, and per customer the flat index of going on from it without it.

    A customer outside the set points at a larger set, which is still infinite by then.
    """
    every = np.arange(1 << customers)
    bits = np.arange(customers)[:, None]
    layers = [every[np.bitwise_count(every) == size] for size in range(1, customers + 1)]
    return [(sets, (bits + 1) * len(every) + (sets ^ 1 << bits)) for sets in layers]
