"""The one judge: which of two plans is better."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import Schedule
from itt_core.schedule.punctuality import on_time
from itt_core.schedule.violations import violations

# A bad day is the one in ten that is worst.
BAD_DAY = 0.9


@dataclass(frozen=True, order=True)
class Score:
    """The lower score is the better plan. Each field counts only where all before it are equal.

    `violations` counts the broken rules. `unserved` lists the priorities of the orders left out,
    highest first, so one order outweighs any number of a lower priority. `shortfall` is by how
    much the plan misses its aim of being on time.
    """

    violations: int
    unserved: tuple[int, ...]
    shortfall: float
    cost: float


def judge(problem: Problem, schedules: Sequence[Schedule], target: float) -> Score:
    """Score a plan whose routes were driven through the same scenarios.

    Where windows close, the plan should meet the on-time `target`, and then be cheap on average.
    Where none does, it should be cheap on a bad day.
    """
    routes = [schedule.route for schedule in schedules]
    broken = len(violations(problem, routes))
    left_out = unserved_priorities(problem, (stop for route in routes for stop in route.stops))
    costs = daily_cost(problem, schedules)
    if not problem.stops.has_deadlines:
        return Score(broken, left_out, 0.0, float(np.quantile(costs, BAD_DAY)))
    hits = [row for each in schedules for row in on_time(problem, each) if not np.isnan(row[0])]
    level = float(np.mean(hits)) if hits else 1.0
    return Score(broken, left_out, shortfall(level, target), float(costs.mean()))


def shortfall(level: float, target: float) -> float:
    """By how much a service level misses its target; 0 only if it really meets it."""
    return max(round(target - level, 12), 0.0)


def unserved_priorities(problem: Problem, served: Iterable[str]) -> tuple[int, ...]:
    """The priority of each order that is not among the `served` ids, highest first."""
    ids = set(served)
    left_out = (stop.priority for stop in problem.stops.customers if stop.id not in ids)
    return tuple(sorted(left_out, reverse=True))


def daily_cost(problem: Problem, schedules: Sequence[Schedule]) -> Floats:
    """What is minimised, per scenario: a fleet's money and imbalance, or a tour's minutes."""
    costs = (each.money + each.imbalance if problem.fleet else each.duration for each in schedules)
    return sum(costs, np.zeros(1))
