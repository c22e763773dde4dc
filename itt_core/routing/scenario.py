"""The scenario in which a plan's regret is measured."""

from collections.abc import Sequence

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Route
from itt_core.model.problem import Problem


def worst_scenario(problem: Problem, routes: Sequence[Route]) -> Floats:
    """Travel times with the routes' own legs at their upper times and all others at their lower."""
    slow = np.zeros(problem.intervals.lower.shape, dtype=bool)
    for route in routes:
        rows = [0, *map(problem.stops.index, route.stops), 0]
        slow[rows[:-1], rows[1:]] = True
    if problem.slow_both_ways:
        slow |= slow.T
    return np.where(slow, problem.intervals.upper, problem.intervals.lower)
