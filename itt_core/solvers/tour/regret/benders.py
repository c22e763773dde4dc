"""Regret as the objective of the linear program, for tours without windows.

A tour's regret is its cost on upper times less the cost of its rival. Each known rival bounds that
cost from above by a sum over the tour's legs: a Benders cut (Montemanni et al. 2007).
"""

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.cheapest import cheapest_tour
from itt_core.solvers.tour.proof.linear_program import Cut, LinearProgram, LpSolution
from itt_core.solvers.tour.proof.relaxation import Objective, Relaxation, relax
from itt_core.solvers.tour.regret.incumbent import Incumbent
from itt_core.solvers.tour.search.local_search import make_search
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, Solution, Tour

_FIRST_RIVALS = 30
# With less, the bound is worthless, and single steps towards it could overrun the clock.
_LEAST_WORK_PER_LEG = 3e-6
_RIVAL_EFFORT = 0.5
# A cut that would raise the bound by less than this share of the regret is not worth its row.
_LEAST_GAIN = 5e-3


class RegretObjective(Objective):
    """Passes every tour and bound that the linear program finds on to the incumbent."""

    def __init__(self, incumbent: Incumbent) -> None:
        run, best = incumbent.run, incumbent.best
        super().__init__(run, run.intervals.upper, Solution(best.tour, best.cost))
        self.incumbent, self.undirected = incumbent, run.undirected
        self.lower, self.two_way = run.intervals.lower, run.problem.slow_both_ways
        self.width, self.rival = self.times - self.lower, best.rival.tour
        self.search = make_search(self.lower + self.width / 4, None, run.undirected, run.new_seed())

    @property
    def upper_bound(self) -> float:
        return self.incumbent.best.regret

    @property
    def gap_closed(self) -> bool:
        return self.incumbent.gap_closed

    def raise_bound(self, bound: float) -> None:
        self.incumbent.raise_bound(bound)

    def first_cuts(self) -> list[Cut]:
        return [self._cut(rival) for rival in (self.rival, *self.incumbent.rivals[:_FIRST_RIVALS])]

    def violated_cuts(self, flow: Floats, rival_cost: float, limit: Limit) -> list[Cut]:
        times = self.lower + self.width * (flow + self.two_way * flow.T)
        self.rival, cost, work = self.search.improve(times, self.rival, _RIVAL_EFFORT, 0.0, limit)
        limit.spend(work)
        violated = cost < rival_cost - max(self.upper_bound * _LEAST_GAIN, PROOF_TOLERANCE)
        subtour_cuts = super().violated_cuts(flow, rival_cost, limit)
        return [*subtour_cuts, self._cut(self.rival)] if violated else subtour_cuts

    def accept(self, tour: Tour, rival_cost: float, limit: Limit) -> list[Cut]:
        rival = self.incumbent.consider(tour, limit, self.rival).rival
        return [self._cut(rival.tour)] if rival.cost < rival_cost - PROOF_TOLERANCE / 4 else []

    def branching_weights(self, program: LinearProgram, solution: LpSolution) -> Floats:
        """The bound is loosest on a wide leg that half of the rivals drive, by their duals."""
        active = [at for at in program.benders_weights if solution.cut_duals[at]]
        weights = np.array([program.benders_weights[at] for at in active])
        width = self.width[program.legs] + 1e-9
        driven = np.clip(-(solution.cut_duals[active] @ weights * program.unit) / width, 0, 1)
        return width**2 * (driven * (1 - driven) + 0.02)

    def bound_without_branching(self, limit: Limit) -> Relaxation | None:
        """Solve the relaxation, and then one whole tour against its weighted mix of rivals."""
        if not limit.affords(self.times.size * _LEAST_WORK_PER_LEG):
            return None
        root = relax(self, limit.share(0.7))
        if root and not self.gap_closed and not limit.reached():
            stops, mix = np.arange(self.run.size), root.benders_mix
            times = self.times + sum(dual * cut.weight(stops[:, None], stops) for dual, cut in mix)
            # Directed legs that are slow both ways can come out below 0, which no solver expects.
            shift = times.min()
            tour = cheapest_tour(self.run, times - shift, limit, self.incumbent.best.tour)
            rival_cost = sum(dual * cut.most for dual, cut in mix)
            self.raise_bound(tour.bound + shift * self.run.size - rival_cost)
        return root

    def _cut(self, rival: Tour) -> Cut:
        following = np.empty(len(rival) - 1, dtype=int)
        following[rival[:-1]] = rival[1:]
        width = self.width[np.arange(len(following)), following]

        def weight(origin: Ints, to: Ints) -> Floats:
            along, against = following[origin] == to, self.two_way & (following[to] == origin)
            return -(width[origin] * along + width[to] * against)

        return Cut(weight, self.run.cost(rival, self.lower), benders=True)
