"""Proving a tour with OR-Tools' CP-SAT."""

from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from itt_core.model.arrays import Bools, Floats
from itt_core.routing.limit import Limit
from itt_core.routing.task import PROOF_TOLERANCE, REPORT_EVERY_S, Solved, Task, Windows

# Work per unit of CP-SAT's own deterministic time, and per leg put into a model.
_WORK_PER_UNIT = 3.0
_WORK_PER_LEG = 5e-5

Driven = dict[tuple[int, int], cp_model.IntVar]


def prove_tour(task: Task, times: Floats, known: Solved, usable: Bools, limit: Limit) -> Solved:
    """Improve or prove `known`. `usable` marks every leg that a better tour could drive."""
    own = set(pairwise(known.tour.tolist()))
    legs = sorted(own | {(i, j) for i, j in np.argwhere(usable).tolist() if i != j})
    setup = len(legs) * _WORK_PER_LEG * (4 if task.windows else 1)
    if 2 * setup > limit.work_left or limit.reached():
        return known
    if setup > limit.seconds_left:
        limit.mark_cut_short()
        return known
    limit.spend(setup)

    model = cp_model.CpModel()
    driven = {leg: model.new_bool_var("") for leg in legs}
    model.add_circuit([(*leg, chosen) for leg, chosen in driven.items()])
    for leg, chosen in driven.items():
        model.add_hint(chosen, leg in own)
    cost = cp_model.LinearExpr.weighted_sum(list(driven.values()), [times[leg] for leg in legs])
    if task.windows:
        cost += _penalties(model, driven, times, task.windows)
    model.minimize(cost)

    solver = _run(task, model, limit)
    if solver is None:
        return known
    following = dict(leg for leg, chosen in driven.items() if solver.boolean_value(chosen))
    tour = np.zeros_like(known.tour)
    for at in range(1, task.size):
        tour[at] = following[tour[at - 1]]
    bound = max(solver.best_objective_bound - PROOF_TOLERANCE / 4, known.bound)
    found = Solved(tour, task.cost(tour, times), bound)
    return found if found.cost < known.cost else Solved(known.tour, known.cost, bound)


def _penalties(
    model: cp_model.CpModel, driven: Driven, times: Floats, windows: Windows
) -> cp_model.LinearExpr:
    """Add the clock to the model and return what waiting and lateness cost.

    Time is counted in ticks so short that rounding, added up along the tour and weighed by
    every factor, stays within a quarter of the proof's tolerance.
    """
    size = len(times)
    factors = windows.waiting_factor.sum() + windows.lateness_factor.sum()
    ticks = 2 * (size + 2) * factors / PROOF_TOLERANCE
    opens = np.maximum(windows.opens - windows.start, 0)
    closes = windows.closes - windows.start
    steps = times + windows.service[:, None]
    horizon = opens.max() + steps.max(axis=1).sum() + max(-closes.min(), 0) + 1
    last = round(horizon * ticks)

    arrives = [model.new_int_var(0, last, "") for _ in range(size)]
    starts: list[cp_model.LinearExprT] = [0]
    terms = []
    for row, arrival in enumerate(arrives):
        if row:
            start = model.new_int_var(0, last, "")
            model.add_max_equality(start, [arrival, round(opens[row] * ticks)])
            starts.append(start)
            terms.append((start - arrival) * (windows.waiting_factor[row] / ticks))
        if closes[row] < horizon:
            late = model.new_int_var(0, last, "")
            model.add(late >= arrival - round(closes[row] * ticks))
            terms.append(late * (windows.lateness_factor[row] / ticks))
    for (i, j), chosen in driven.items():
        model.add(arrives[j] == starts[i] + round(steps[i, j] * ticks)).only_enforce_if(chosen)
    return cp_model.LinearExpr.sum(terms)


def _run(task: Task, model: cp_model.CpModel, limit: Limit) -> cp_model.CpSolver | None:
    """Solve in a thread, so that progress is still reported. None if no tour was found."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    # One worker repeats exactly, and several can deadlock on macOS once pyarrow is loaded.
    settings.num_workers = 1
    settings.linearization_level = 2
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    settings.catch_sigint_signal = False
    settings.absolute_gap_limit = PROOF_TOLERANCE / 4
    settings.max_deterministic_time = limit.work_left / _WORK_PER_UNIT
    settings.max_time_in_seconds = limit.seconds_left
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            while wait([running], REPORT_EVERY_S / 2).not_done:
                task.report()
        finally:
            solver.stop_search()
    status = running.result()
    if status != cp_model.OPTIMAL and solver.deterministic_time < settings.max_deterministic_time:
        limit.mark_cut_short()
    limit.spend(solver.deterministic_time * _WORK_PER_UNIT)
    return solver if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
