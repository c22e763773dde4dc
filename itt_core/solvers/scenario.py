"""The fixed travel times on which a plan is made, and those on which its regret is measured."""

from collections.abc import Sequence

from itt_core.model.arrays import Floats, Ints
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import path_of


def planning_times(intervals: Intervals, strategy: str, options: SolveOptions) -> Floats:
    """The one time per leg that a strategy plans on, or mean times if it weighs many scenarios."""
    if strategy == "pessimism" and options.budget is None:
        return (1 - options.pessimism) * intervals.lower + options.pessimism * intervals.upper
    if strategy == "worst-case":
        return intervals.upper
    return intervals.mean * options.buffer if strategy == "buffer" else intervals.mean


def worst_scenario(problem: Problem, routes: Sequence[Route]) -> Floats:
    """Travel times with the routes' own legs at their upper times and all others at their lower."""
    times, upper = problem.intervals.lower.copy(), problem.intervals.upper
    for route in routes:
        times = times_when_slow(times, upper, path_of(problem, route), problem.slow_both_ways)
    return times


def times_when_slow(lower: Floats, upper: Floats, path: Ints, two_way: bool) -> Floats:
    """`lower`, but `upper` on the legs between the rows in `path`."""
    times = lower.copy()
    for way in (path, path[::-1]) if two_way else (path,):
        times[way[:-1], way[1:]] = upper[way[:-1], way[1:]]
    return times
