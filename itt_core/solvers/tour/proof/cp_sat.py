"""Solving and proving a tour on directed times with OR-Tools' CP-SAT."""

from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from itt_core.model.arrays import Bools, Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.tour_run import (
    PROOF_TOLERANCE,
    Solution,
    TourRun,
    nearest_neighbour_tour,
)

# Work per unit of CP-SAT's own deterministic time, and per leg put into a model.
_WORK_PER_UNIT = 2.5
_WORK_PER_LEG = 5e-5


def solve_with_cp_sat(
    run: TourRun, times: Floats, best: Solution, usable: Bools, limit: Limit
) -> Solution:
    """Improve or prove `best`. `usable` marks every leg that a better tour could drive."""
    own = set(pairwise(best.tour.tolist()))
    legs = sorted(
        own | {(origin, to) for origin, to in np.argwhere(usable).tolist() if origin != to}
    )
    if not limit.affords(3 * len(legs) * _WORK_PER_LEG):
        return best
    limit.spend(len(legs) * _WORK_PER_LEG)
    model = cp_model.CpModel()
    driven = {leg: model.new_bool_var("") for leg in legs}
    model.add_circuit([(origin, to, chosen) for (origin, to), chosen in driven.items()])
    for leg, chosen in driven.items():
        model.add_hint(chosen, leg in own)
    minutes = [times[leg].item() for leg in legs]
    model.minimize(cp_model.LinearExpr.weighted_sum(list(driven.values()), minutes))

    solver = _solver(limit)
    (status,) = run.side_by_side([lambda: solver.solve(model)], solver.stop_search)
    limit.spend(solver.deterministic_time * _WORK_PER_UNIT)
    if status != cp_model.OPTIMAL and limit.work_left:
        limit.mark_cut_short()
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return best
    unused = np.ones(times.shape)
    unused[tuple(np.transpose(legs))] = [not solver.value(each) for each in driven.values()]
    tour, bound = nearest_neighbour_tour(unused), solver.best_objective_bound - PROOF_TOLERANCE / 4
    return best.merge(Solution(tour, run.cost(tour, times), bound))


def _solver(limit: Limit) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    # One worker repeats exactly, and several can deadlock on macOS once pyarrow is loaded.
    settings.num_workers = 1
    settings.linearization_level = 2
    settings.cp_model_probing_level = settings.symmetry_level = 0
    # On tours, these general cuts cost more than they save.
    settings.add_cg_cuts = settings.add_mir_cuts = False
    settings.catch_sigint_signal = False
    settings.absolute_gap_limit = PROOF_TOLERANCE / 4
    settings.max_deterministic_time = limit.work_left / _WORK_PER_UNIT
    settings.max_time_in_seconds = limit.seconds_left
    return solver
