"""A reserve against the error in travel times that were learned from a log.

A search favours the legs whose times the log happens to flatter, and later weeks are never quite
like the fitted ones. So real days run slower than a plan's simulation, and a plan that only just
meets its target there would miss it on the road.
"""

from dataclasses import dataclass, replace

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.intervals import Basis
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios, Traffic

# About how much slower planned routes ran than simulated, replayed on later days of two real logs.
RESERVE = 0.05


def reserve_for(problem: Problem) -> float:
    """No reserve for times that the planner has stated, which are taken at their word."""
    legs = problem.intervals.basis[~np.eye(len(problem.stops), dtype=bool)]
    return 0.0 if np.isin(legs, (Basis.GIVEN, Basis.ASSUMED)).all() else RESERVE


def with_reserve(problem: Problem) -> Problem:
    return replace(problem, traffic=_SlowerTraffic(problem.traffic, 1 + reserve_for(problem)))


@dataclass(frozen=True, eq=False)
class _SlowerTraffic:
    traffic: Traffic
    factor: float

    def draw(self, count: int, seed: int) -> Scenarios:
        return _SlowerDays(self.traffic.draw(count, seed), self.factor, count)


@dataclass(frozen=True, eq=False)
class _SlowerDays(Scenarios):
    days: Scenarios
    factor: float
    count: int

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        return self.factor * self.days.minutes(origin, destination, departure)
