"""Plans checked on the traffic model's own scenarios, by the evaluator."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import drive
from itt_core.schedule.objective import daily_cost, shortfall
from itt_core.schedule.punctuality import on_time

# The target must hold by this many standard errors, to hold on other days too.
GUARD = 2.5
# The work of driving one leg: for asking the traffic model at all, and for each day.
LEG_WORK, VALUE_WORK = 3e-4, 1e-7


@dataclass(frozen=True)
class Checked:
    """A plan's averages over the days. `held` stops have a time to keep, and `late` miss it."""

    cost: float
    held: int
    late: float
    late_error: float

    @property
    def level(self) -> float:
        return 1 - self.late / self.held if self.held else 1.0

    @property
    def late_at_most(self) -> float:
        return self.late + GUARD * self.late_error

    def shortfall(self, target: float) -> float:
        """By how much the plan may miss the target on other days."""
        return shortfall(1 - self.late_at_most / max(self.held, 1), target)


class Checker:
    """One set of days. It remembers routes, since a search's plans have many in common.

    `work` is what checking a wholly new plan takes, in a `Limit`'s units.
    """

    def __init__(self, problem: Problem, days: int, seed: int) -> None:
        self.problem, self.scenarios = problem, problem.traffic.draw(days, seed)
        self.work = len(problem.stops) * (LEG_WORK + days * VALUE_WORK)
        self._driven: dict[Route, tuple[float, int, Floats]] = {}

    def check(self, routes: Sequence[Route]) -> Checked:
        cost, held, late = 0.0, 0, np.zeros(self.scenarios.count)
        for route in routes:
            if route not in self._driven:
                self._driven[route] = self._drive(route)
            own_cost, stops, misses = self._driven[route]
            cost, held, late = cost + own_cost, held + stops, late + misses
        return Checked(cost, held, float(late.mean()), float(late.std() / math.sqrt(len(late))))

    def _drive(self, route: Route) -> tuple[float, int, Floats]:
        """Mean cost, the stops held to a time, and how many of them are late on each day."""
        schedule = drive(self.problem, route, self.scenarios)
        kept, cost = on_time(self.problem, schedule), daily_cost(self.problem, [schedule])
        return float(cost.mean()), int(np.isfinite(kept[:, 0]).sum()), (kept == 0).sum(axis=0)
