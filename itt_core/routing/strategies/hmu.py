"""The paper's heuristic: the midpoint tour or the upper tour, whichever has less regret."""

from dataclasses import dataclass

import numpy as np

from itt_core.model.plan import Plan
from itt_core.routing.limit import Limit
from itt_core.routing.minmax.measure import Measured, as_regret, measure, offer
from itt_core.routing.task import PROOF_TOLERANCE, Task
from itt_core.routing.tours.best import best_tour


@dataclass(frozen=True)
class Hmu:
    """`proven` covers both tours and both rivals. `bound` holds for every tour's regret."""

    best: Measured
    proven: bool
    bound: float | None


def plan_hmu(task: Task) -> Plan:
    hmu = solve_hmu(task, task.limit)
    return task.plan(hmu.best.tour, as_regret(task, hmu.best, hmu.bound), hmu.proven)


def solve_hmu(task: Task, limit: Limit) -> Hmu:
    intervals = task.problem.intervals
    middle = best_tour(task, intervals.midpoint, limit.share(1 / 4), on_tour=task.offer_tour)
    task.offer_tour(middle.tour, middle.cost)
    upper = best_tour(task, intervals.upper, limit.share(1 / 3), middle.tour)
    same = np.array_equal(middle.tour, upper.tour)
    first = measure(task, middle.tour, limit.share(1 if same else 1 / 2))
    offer(task, first)
    second = first if same else measure(task, upper.tour, limit, first.rival.tour)
    best = second if second.regret < first.regret - PROOF_TOLERANCE else first

    bound = None
    if not task.windows:
        bound = 0.0
        # The factor of two needs a slow leg to cost the rival what it costs the tour.
        if intervals.symmetric or not task.problem.slow_both_ways:
            bound = max(first.regret / 2 - max(middle.cost - middle.bound, 0), 0.0)
    offer(task, best, bound)
    proven = all(each.proven for each in (middle, upper, first.rival, second.rival))
    return Hmu(best, proven, bound)
