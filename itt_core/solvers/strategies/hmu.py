"""The paper's heuristic: the midpoint tour or the upper tour, whichever has less regret."""

from dataclasses import replace

import numpy as np

from itt_core.model.plan import Plan
from itt_core.solvers.limit import Limit
from itt_core.solvers.minmax.measure import measure, offer
from itt_core.solvers.minmax.standing import Standing
from itt_core.solvers.task import PROOF_TOLERANCE, Task
from itt_core.solvers.tours.best import best_tour


def plan_hmu(task: Task) -> Plan:
    standing, proven = solve_hmu(task, task.limit)
    return replace(standing.plan(), proven=proven)


def solve_hmu(task: Task, limit: Limit) -> tuple[Standing, bool]:
    """The outcome, and whether both tours and both rivals are proven."""
    intervals = task.problem.intervals
    middle = best_tour(task, intervals.midpoint, limit.share(1 / 4), on_tour=task.offer_tour)
    task.offer_tour(middle.tour, middle.cost)
    upper = best_tour(task, intervals.upper, limit.share(1 / 3), middle.tour)
    same = np.array_equal(middle.tour, upper.tour)
    first = measure(task, middle.tour, limit.share(1 if same else 1 / 2))
    offer(task, first)
    second = first if same else measure(task, upper.tour, limit, first.rival.tour)
    best = second if second.regret < first.regret - PROOF_TOLERANCE else first

    standing = Standing(task, best, 0.0, [first.rival.tour, second.rival.tour])
    standing.announce()
    # The factor of two needs a slow leg to cost the rival what it costs the tour.
    if not task.windows and (intervals.symmetric or not task.problem.slow_both_ways):
        standing.raise_bound(first.regret / 2 - max(middle.cost - middle.bound, 0))
    return standing, all(each.proven for each in (middle, upper, first.rival, second.rival))
