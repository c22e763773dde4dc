"""A lower bound on every tour's regret, where there are no windows.

A tour's regret is its cost on upper times less a credit, the cost of its rival. Each known rival
caps that credit by a sum over the tour's legs: a Benders cut (Montemanni et al. 2007).
"""

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.limit import Limit
from itt_core.solvers.minmax.standing import Standing
from itt_core.solvers.task import PROOF_TOLERANCE, Solved, Tour
from itt_core.solvers.tours.best import best_tour
from itt_core.solvers.tours.programme import Point, Programme, Rule
from itt_core.solvers.tours.relaxation import Goal, Relaxed, relax
from itt_core.solvers.tours.search import make_search

_FIRST_RIVALS = 30
# With less, the bound is worthless, and single steps towards it could overrun the clock.
_LEAST_WORK_PER_LEG = 3e-6
EFFORT = 0.5
# A cap that would raise the bound by less than this share of the regret is not worth its row.
LEAST_GAIN = 5e-3


class LeastRegret(Goal):
    """Regret as a goal for the linear programme."""

    def __init__(self, standing: Standing) -> None:
        task, intervals = standing.task, standing.task.problem.intervals
        super().__init__(task, intervals.upper, Solved(standing.best.tour, standing.best.cost))
        self.standing, self.undirected = standing, task.undirected
        self.lower, self.two_way = intervals.lower, task.problem.slow_both_ways
        self.width = intervals.upper - intervals.lower
        self.search = make_search(self.lower + self.width / 4, None, self.undirected, task.rng)
        self.rival = standing.best.rival.tour

    @property
    def ceiling(self) -> float:
        return self.standing.best.regret

    @property
    def settled(self) -> bool:
        return self.standing.settled

    def first_rules(self) -> list[Rule]:
        return [self._cap(rival) for rival in (self.rival, *self.standing.rivals[:_FIRST_RIVALS])]

    def broken_rules(self, shares: Floats, credit: float, limit: Limit) -> list[Rule]:
        times = self.lower + self.width * (shares + self.two_way * shares.T)
        self.rival, cost, work = self.search.improve(times, self.rival, EFFORT, limit=limit)
        limit.spend(work)
        overrated = cost < credit - max(self.ceiling * LEAST_GAIN, PROOF_TOLERANCE)
        return super().broken_rules(shares, credit, limit) + (
            [self._cap(self.rival)] if overrated else []
        )

    def accept(self, tour: Tour, credit: float, limit: Limit) -> list[Rule]:
        """Measure a whole tour. Returns the cap that its credit breaks, if any."""
        rival = self.standing.consider(tour, limit, self.rival).rival
        return [self._cap(rival.tour)] if rival.cost < credit - PROOF_TOLERANCE / 4 else []

    def stakes(self, programme: Programme, point: Point) -> Floats:
        """The bound is loosest on a wide leg that the mix of rivals only half drives."""
        width = self.width[programme.legs] + 1e-9
        driven = np.clip(-programme.mixed_caps(point) / width, 0, 1)
        return width**2 * (driven * (1 - driven) + 0.02)

    def raise_bound(self, bound: float) -> None:
        self.standing.raise_bound(bound)

    def _cap(self, rival: Tour) -> Rule:
        following = np.empty(len(rival) - 1, dtype=int)
        following[rival[:-1]] = rival[1:]
        width = self.width[np.arange(len(following)), following]

        def weight(origin: Ints, to: Ints) -> Floats:
            along, against = following[origin] == to, self.two_way & (following[to] == origin)
            return -(width[origin] * along + width[to] * against)

        return Rule(weight, self.task.cost(rival, self.lower), caps_credit=True)


def bound_regret(goal: LeastRegret, limit: Limit) -> Relaxed | None:
    """Raise the bound as far as it goes without branching."""
    if not limit.affords(goal.times.size * _LEAST_WORK_PER_LEG):
        return None
    relaxed = relax(goal, limit.share(0.7))
    if relaxed and not goal.settled and not limit.reached():
        goal.raise_bound(_against_mix(goal.standing, relaxed, limit))
    return relaxed


def _against_mix(standing: Standing, relaxed: Relaxed, limit: Limit) -> float:
    """The least regret of a whole tour against the relaxation's weighted mix of rivals."""
    task, stops = standing.task, np.arange(standing.task.size)
    times = task.problem.intervals.upper.astype(float)
    for share, rule in relaxed.mix:
        times += share * rule.weight(stops[:, None], stops)
    credit = sum(share * rule.most for share, rule in relaxed.mix)
    # Directed legs that are slow both ways can come out below zero, which no solver expects.
    shift = times.min()
    solved = best_tour(task, times - shift, limit, standing.best.tour)
    return solved.bound + shift * task.size - credit
