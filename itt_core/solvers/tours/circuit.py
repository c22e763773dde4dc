"""Proving a tour with OR-Tools' CP-SAT."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from itt_core.model.arrays import Bools, Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import PROOF_TOLERANCE, Solved, Task, Tour

# Work per unit of CP-SAT's own deterministic time, and per leg put into a model.
_WORK_PER_UNIT = 2.5
WORK_PER_LEG = 5e-5


class Circuit:
    """A model of the tours on the `usable` legs, to which a caller adds what they cost."""

    def __init__(self, usable: Bools) -> None:
        self.size = len(usable)
        self.model = cp_model.CpModel()
        legs = np.argwhere(usable & ~np.eye(self.size, dtype=bool)).tolist()
        self.driven = {(origin, to): self.model.new_bool_var("") for origin, to in legs}
        self.model.add_circuit([(*leg, chosen) for leg, chosen in self.driven.items()])
        self.solver = cp_model.CpSolver()

    def total(self, weights: Floats) -> cp_model.LinearExpr:
        legs = [leg for leg in self.driven if weights[leg]]
        chosen = [self.driven[leg] for leg in legs]
        return cp_model.LinearExpr.weighted_sum(chosen, [weights[leg].item() for leg in legs])

    def hint(self, tour: Tour) -> None:
        own = set(pairwise(tour.tolist()))
        for leg, chosen in self.driven.items():
            self.model.add_hint(chosen, leg in own)

    def tour(self, is_true: Callable[[cp_model.IntVar], bool]) -> Tour:
        following = dict(leg for leg, chosen in self.driven.items() if is_true(chosen))
        tour = np.zeros(self.size + 1, dtype=int)
        for at in range(1, self.size):
            tour[at] = following[tour[at - 1]]
        return tour

    def solve(
        self, task: Task, limit: Limit, listener: cp_model.CpSolverSolutionCallback | None = None
    ) -> cp_model.CpSolverStatus:
        limit.spend(len(self.driven) * WORK_PER_LEG)
        solver, settings = self.solver, self.solver.parameters
        # One worker repeats exactly, and several can deadlock on macOS once pyarrow is loaded.
        settings.num_workers = 1
        settings.linearization_level = 2
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        # On tours, these general cuts cost more than they save.
        settings.add_cg_cuts = settings.add_mir_cuts = False
        settings.catch_sigint_signal = False
        settings.absolute_gap_limit = PROOF_TOLERANCE / 4
        settings.max_deterministic_time = limit.work_left / _WORK_PER_UNIT
        settings.max_time_in_seconds = limit.seconds_left
        (status,) = task.side_by_side(
            [lambda: solver.solve(self.model, listener)], solver.stop_search
        )
        finished = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        if not finished and solver.deterministic_time < settings.max_deterministic_time:
            limit.mark_cut_short()
        limit.spend(solver.deterministic_time * _WORK_PER_UNIT)
        return status


def prove_tour(task: Task, times: Floats, known: Solved, usable: Bools, limit: Limit) -> Solved:
    """Improve or prove `known`. `usable` marks every leg that a better tour could drive."""
    usable = usable.copy()
    usable[known.tour[:-1], known.tour[1:]] = True
    if not limit.affords(3 * usable.sum() * WORK_PER_LEG):
        return known
    circuit = Circuit(usable)
    circuit.hint(known.tour)
    circuit.model.minimize(circuit.total(times))
    if circuit.solve(task, limit) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return known
    tour = circuit.tour(circuit.solver.boolean_value)
    bound = circuit.solver.best_objective_bound - PROOF_TOLERANCE / 4
    return known.merge(Solved(tour, task.cost(tour, times), bound))
