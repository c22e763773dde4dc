"""Strategies that take one travel time per leg and drive the best tour on those."""

from itt_core.model.arrays import Floats
from itt_core.model.plan import Plan
from itt_core.solvers.minmax.measure import plan_with_regret
from itt_core.solvers.task import Task
from itt_core.solvers.tours.best import best_tour


def plan_on(task: Task, times: Floats) -> Plan:
    solved = best_tour(task, times, task.limit.share(0.55), on_tour=task.offer_tour)
    task.offer_tour(solved.tour, solved.cost)
    return plan_with_regret(task, solved.tour, solved.proven)


def plan_mean(task: Task) -> Plan:
    return plan_on(task, task.problem.intervals.mean)


def plan_worst_case(task: Task) -> Plan:
    return plan_on(task, task.problem.intervals.upper)


def plan_buffer(task: Task) -> Plan:
    # Without windows a common factor cannot change the order, and leaving it out keeps ties alike.
    factor = task.options.buffer if task.windows else 1.0
    return plan_on(task, task.problem.intervals.mean * factor)
