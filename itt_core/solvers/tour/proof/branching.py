"""Branch and cut: from a relaxation's bound to a proof, by deciding one leg at a time.

The tree and the cuts are ours; OR-Tools' GLOP solves the linear program of every node.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Bools
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.proof.linear_program import LinearProgram, LpSolution
from itt_core.solvers.tour.proof.relaxation import Objective, Relaxation
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, nearest_neighbour_tour

_WHOLE = 1e-6
_MARGIN = PROOF_TOLERANCE / 2
# A node with less than this share of the first gap left is explored depth first.
_DIVING_GAP = 0.75


def branch_and_cut(objective: Objective, root: Relaxation, limit: Limit) -> None:
    """Raise the bound until it meets the best tour, improving that tour if need be."""
    usable = root.usable_under(objective.upper_bound)
    if not objective.gap_closed and (program := root.program.rebuilt(usable, limit)):
        _Tree(objective, program, root.bound).explore(limit)


class _Node(NamedTuple):
    """The tours whose legs keep within `leg_bounds`, none of which gets under `bound`."""

    bound: float
    number: int
    leg_bounds: Bools


class _Tree:
    """Taking the lowest bound first keeps the bound rising. Diving keeps the cuts relevant."""

    def __init__(self, objective: Objective, program: LinearProgram, bound: float) -> None:
        self.objective, self.program = objective, program
        self.diving_gap = _DIVING_GAP * (objective.upper_bound - bound)
        self.numbers = count()
        self.waiting = [_Node(bound, next(self.numbers), program.bounds)]
        self.dive: list[_Node] = []

    def explore(self, limit: Limit) -> None:
        objective = self.objective
        while self.dive or self.waiting:
            if not self.dive:
                objective.raise_bound(min(self.waiting[0].bound, objective.upper_bound))
            node = self.dive.pop() if self.dive else heapq.heappop(self.waiting)
            objective.run.tick()
            if self._can_prune(node.bound):
                continue
            solution = self._solve(node, limit)
            if solution is None:
                return
            if not self._can_prune(solution.cost):
                self._branch(node, solution)
        objective.raise_bound(objective.upper_bound - _MARGIN)

    def _can_prune(self, bound: float) -> bool:
        return bound >= self.objective.upper_bound - _MARGIN

    def _solve(self, node: _Node, limit: Limit) -> LpSolution | None:
        """A node's optimum, or None if the limit is reached.

        A fractional tour gets one round of new cuts, and a whole tour all that it breaks.
        """
        if self.program.has_many_idle_cuts:
            self.program = self.program.rebuilt(self.program.usable, limit) or self.program
        program, had_a_round = self.program, False
        program.restrict(node.leg_bounds)
        while (solution := program.solve(limit)) and not self._can_prune(solution.cost):
            whole = np.abs(solution.driven - solution.driven.round()).max() < _WHOLE
            if had_a_round and not whole:
                break
            flow = program.flow(solution)
            cuts = self.objective.violated_cuts(flow, solution.rival_cost, limit)
            if whole and not cuts:
                tour = nearest_neighbour_tour(-flow - program.undirected * flow.T)
                cuts = self.objective.accept(tour, solution.rival_cost, limit)
            if not cuts:
                # A whole tour closes its node only if the objective had time to accept it.
                return None if whole and not self._can_prune(solution.cost) else solution
            for cut in cuts:
                program.add(cut)
            had_a_round = True
        return solution

    def _branch(self, node: _Node, solution: LpSolution) -> None:
        """Make a node with one fractional leg and one without, and fix legs by reduced cost."""
        bounds, gap = node.leg_bounds.copy(), self.objective.upper_bound - solution.cost
        driven = solution.driven
        bounds[0] |= (solution.reduced_costs < -gap) & (driven > 0.5)
        bounds[1] &= ~((solution.reduced_costs > gap) & (driven < 0.5))
        scores = driven * (1 - driven) * self.objective.branching_weights(self.program, solution)
        leg = np.where(np.minimum(driven, 1 - driven) < _WHOLE, -1, scores).argmax()
        for decision in (False, True):
            bounds[:, leg] = decision
            child = _Node(solution.cost, next(self.numbers), bounds.copy())
            if self.dive or gap < self.diving_gap:
                self.dive.append(child)
            else:
                heapq.heappush(self.waiting, child)
