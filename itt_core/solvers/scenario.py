"""The scenario in which a plan's regret is measured."""

from collections.abc import Sequence

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.plan import Route
from itt_core.model.problem import Problem


def worst_scenario(problem: Problem, routes: Sequence[Route]) -> Floats:
    """Travel times with the routes' own legs at their upper times and all others at their lower."""
    rows = [0]
    for route in routes:
        rows += [*map(problem.stops.index, route.stops), 0]
    path, intervals = np.array(rows), problem.intervals
    return times_when_slow(intervals.lower, intervals.upper, path, problem.slow_both_ways)


def times_when_slow(lower: Floats, upper: Floats, path: Ints, two_way: bool) -> Floats:
    """`lower`, but `upper` on the legs between the rows in `path`."""
    times = lower.copy()
    for way in (path, path[::-1]) if two_way else (path,):
        times[way[:-1], way[1:]] = upper[way[:-1], way[1:]]
    return times
