"""Between optimism and the worst case: by a share of every interval, or by a number of legs."""

import heapq

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Plan
from itt_core.solvers.minmax.measure import plan_with_regret
from itt_core.solvers.strategies.fixed_times import plan_on
from itt_core.solvers.task import PROOF_TOLERANCE, Solved, Task, Tour
from itt_core.solvers.tours.best import best_tour

_WINDOWS_NOTE = (
    "With time windows, the legs taken to go wrong are the tour's least certain ones, and the "
    "tour is the best of those tried. Other legs going wrong may cost more."
)


def plan_pessimism(task: Task) -> Plan:
    intervals, budget = task.problem.intervals, task.options.budget
    if budget is None:
        share = task.options.pessimism
        return plan_on(task, (1 - share) * intervals.lower + share * intervals.upper)
    if budget == 0:
        return plan_on(task, intervals.lower)
    if budget >= task.size:
        return plan_on(task, intervals.upper)
    return _plan_within_budget(task, budget)


def _plan_within_budget(task: Task, budget: int) -> Plan:
    """The best tour when its `budget` widest legs take their upper times, the rest their lower.

    By Bertsimas and Sim, its cost is the least, over allowances a among the legs' widths, of
    budget * a plus the best tour on max(lower, upper - a). That tour never gets dearer as a
    grows, which bounds a whole range of allowances from its two ends, so few are solved.
    """
    lower, upper = task.problem.intervals.lower, task.problem.intervals.upper
    allowances = np.unique(upper - lower)
    limit = task.limit.share(0.75)
    best: Solved | None = None

    def solve_at(at: int) -> float:
        nonlocal best
        times = np.maximum(lower, upper - allowances[at])
        solved = best_tour(task, times, limit.share(0.2), best.tour if best else None)
        cost = task.cost(solved.tour, _widest_legs_slow(task, solved.tour, budget))
        if best is None or cost < best.cost:
            best = Solved(solved.tour, cost)
            task.offer_tour(best.tour, cost)
        return solved.bound

    last = len(allowances) - 1
    floor = solve_at(last)
    assert best is not None
    # Each entry: a bound for the allowances first..end, those two, and the tour's bound past end.
    ranges = [(floor, 0, last - 1, floor)] if last else []
    bound = budget * allowances[last] + floor
    while ranges and ranges[0][0] < best.cost - PROOF_TOLERANCE and not limit.reached():
        _, first, end, floor = heapq.heappop(ranges)
        middle = (first + end) // 2
        at_middle = max(solve_at(middle), floor)
        bound = min(bound, budget * allowances[middle] + at_middle)
        for low, high, least in ((first, middle - 1, at_middle), (middle + 1, end, floor)):
            if low <= high:
                heapq.heappush(ranges, (budget * allowances[low] + least, low, high, least))
    if task.windows:
        return plan_with_regret(task, best.tour, task.size <= 2, (_WINDOWS_NOTE,))
    bound = min(bound, ranges[0][0]) if ranges else bound
    return plan_with_regret(task, best.tour, Solved(best.tour, best.cost, float(bound)).proven)


def _widest_legs_slow(task: Task, tour: Tour, budget: int) -> Floats:
    intervals = task.problem.intervals
    own = tour[:-1], tour[1:]
    widest = np.argsort(intervals.lower[own] - intervals.upper[own], kind="stable")[:budget]
    slow = tour[widest], tour[widest + 1]
    times = intervals.lower.copy()
    times[slow] = intervals.upper[slow]
    return times
