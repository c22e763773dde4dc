"""The cheapest tour when at most so many of its legs go wrong (Bertsimas and Sim 2003)."""

import heapq
import math

import numpy as np

from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.cheapest import cheapest_tour
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, Solution, Tour, TourRun


def cheapest_within_budget(run: TourRun, budget: int, limit: Limit) -> Solution:
    """The best tour when its `budget` widest legs take their upper times, the rest their lower.

    Its cost is the least, over thresholds t among the legs' widths, of budget * t plus the best
    tour on max(lower, upper - t). That tour never gets dearer as t grows, which bounds a whole
    range of thresholds from its two ends, so few are solved. With windows the bound does not hold.
    """
    lower, upper = run.intervals.lower, run.intervals.upper
    thresholds = np.unique(upper - lower)
    best = Solution(np.zeros(0, dtype=int), math.inf)

    def solve_at(at: int) -> float:
        nonlocal best
        times, start = np.maximum(lower, upper - thresholds[at]), best.tour
        found = cheapest_tour(run, times, limit.share(0.2), start if len(start) else None)
        best = best.merge(Solution(found.tour, _cost_within_budget(run, found.tour, budget)))
        run.offer_tour(best)
        return found.bound

    last = len(thresholds) - 1
    floor = solve_at(last)
    # Each entry: a bound for the thresholds first..end, those two, and the tour's bound past end.
    ranges = [(floor, 0, last - 1, floor)] if last else []
    bound = budget * thresholds[last] + floor
    while ranges and ranges[0][0] < best.cost - PROOF_TOLERANCE and not limit.reached():
        _, first, end, floor = heapq.heappop(ranges)
        middle = (first + end) // 2
        at_middle = max(solve_at(middle), floor)
        bound = min(bound, budget * thresholds[middle] + at_middle)
        for low, high, least in ((first, middle - 1, at_middle), (middle + 1, end, floor)):
            if low <= high:
                heapq.heappush(ranges, (budget * thresholds[low] + least, low, high, least))
    return best.with_bound(min(bound, ranges[0][0]) if ranges else bound)


def _cost_within_budget(run: TourRun, tour: Tour, budget: int) -> float:
    lower, upper, own = run.intervals.lower, run.intervals.upper, (tour[:-1], tour[1:])
    widest = np.argsort(lower[own] - upper[own], kind="stable")[:budget]
    slow, times = (tour[widest], tour[widest + 1]), lower.copy()
    times[slow] = upper[slow]
    return run.cost(tour, times)
