"""Plans tried on the traffic model's own scenarios, by the schedule evaluator."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.schedule import drive, on_time


@dataclass(frozen=True)
class Result:
    """Averages over the days. `held` stops have a time to keep, and `late` of them miss it."""

    money: float
    held: int
    late: float
    late_error: float

    @property
    def level(self) -> float:
        return 1 - self.late / self.held if self.held else 1.0


class Trial:
    """One set of days. It remembers routes, since a search's plans have many in common."""

    def __init__(self, problem: Problem, days: int, seed: int) -> None:
        self.problem, self.scenarios = problem, problem.traffic.draw(days, seed)
        self._tried: dict[Route, tuple[float, int, Floats]] = {}

    def __call__(self, routes: Sequence[Route]) -> Result:
        money, held, late = 0.0, 0, np.zeros(self.scenarios.count)
        for route in routes:
            if route not in self._tried:
                self._tried[route] = self._try(route)
            money, held, late = map(np.add, (money, held, late), self._tried[route])
        error = late.std() / math.sqrt(len(late))
        return Result(float(money), int(held), float(late.mean()), float(error))

    def _try(self, route: Route) -> tuple[float, int, Floats]:
        schedule = drive(self.problem, route, self.scenarios)
        kept = on_time(self.problem, schedule)
        cost = schedule.money if self.problem.fleet else schedule.duration
        return float(cost.mean()), int(np.isfinite(kept[:, 0]).sum()), (kept == 0).sum(axis=0)
