"""Plans tried on the traffic model's own scenarios, by the schedule evaluator."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import drive
from itt_core.schedule.punctuality import on_time
from itt_core.solvers.fleet.day import Day, Trip, as_routes, count_missing

# The target must hold by this many standard errors, to hold on other days too.
GUARD = 2.5
# The work of driving one leg: for asking the traffic model at all, and for each day.
LEG_WORK, VALUE_WORK = 3e-4, 1e-7


@dataclass(frozen=True)
class Tried:
    """A plan's averages over the days. `held` stops have a time to keep, and `late` miss it.

    `missing` counts the stops left out, highest priority first.
    """

    trips: tuple[Trip, ...]
    missing: tuple[int, ...]
    money: float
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
        """How many late stops too many the plan may have."""
        return max(self.late_at_most - (1 - target) * self.held - TOLERANCE, 0)

    def rank(self, target: float) -> tuple[tuple[int, ...], float, float]:
        return self.missing, self.shortfall(target), self.money


class Trial:
    """One set of days. It remembers routes, since a search's plans have many in common.

    `work` is what trying a wholly new plan takes, in a `Limit`'s units.
    """

    def __init__(self, problem: Problem, days: int, seed: int) -> None:
        self.problem, self.scenarios = problem, problem.traffic.draw(days, seed)
        self.work = len(problem.stops) * (LEG_WORK + days * VALUE_WORK)
        self._driven: dict[Route, tuple[float, int, Floats]] = {}

    def __call__(self, day: Day, trips: Sequence[Trip]) -> Tried:
        money, held, late = 0.0, 0, np.zeros(self.scenarios.count)
        for route in as_routes(self.problem, day, trips):
            if route not in self._driven:
                self._driven[route] = self._drive(route)
            cost, stops, misses = self._driven[route]
            money, held, late = money + cost, held + stops, late + misses
        error = float(late.std() / math.sqrt(len(late)))
        return Tried(tuple(trips), count_missing(day, trips), money, held, late.mean(), error)

    def _drive(self, route: Route) -> tuple[float, int, Floats]:
        """Mean cost, the stops held to a time, and how many of them are late on each day."""
        schedule = drive(self.problem, route, self.scenarios)
        kept = on_time(self.problem, schedule)
        cost = schedule.money if self.problem.fleet else schedule.duration
        return float(cost.mean()), int(np.isfinite(kept[:, 0]).sum()), (kept == 0).sum(axis=0)
