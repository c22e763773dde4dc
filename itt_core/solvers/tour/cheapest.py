"""The cheapest tour on one time per leg: which methods search for it and prove it, in what order.

Solvers are imported when a case needs them, since small cases need neither numba nor OR-Tools.
"""

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.proof import held_karp, labelling
from itt_core.solvers.tour.tour_run import OnTour, Solution, Tour, TourRun, nearest_neighbour_tour

# Past this many stops a proof takes minutes, and the work is better spent searching.
_MOST_TO_PROVE = 400


def cheapest_tour(
    run: TourRun,
    times: Floats,
    limit: Limit,
    start: Tour | None = None,
    on_tour: OnTour = lambda solution: None,
) -> Solution:
    """The cheapest tour found on `times`, never worse than `start`."""
    small = run.size <= held_karp.MOST_STOPS
    if run.size <= 2 or (small and not run.windows):
        tour = held_karp.shortest_tour(times) if run.size > 1 else np.array([0, 0])
        best = Solution(tour, run.cost(tour, times), run.cost(tour, times))
    else:
        tour = first_tour(run, times) if start is None else start
        best = Solution(tour, run.cost(tour, times))
        on_tour(best)
        if small:
            best = _prove(run, times, best, limit)
        else:
            best = _search_and_prove(run, times, best, limit, on_tour)
    if not run.windows and np.array_equal(times, times.T):
        return Solution(one_direction(best.tour), best.cost, best.bound)
    return best


def first_tour(run: TourRun, times: Floats) -> Tour:
    """The nearest-neighbour tour, or the stops in the order of their windows if that is cheaper."""
    tour = nearest_neighbour_tour(times)
    if not run.windows:
        return tour
    customers = tour[1:-1]
    due = np.lexsort((run.windows.opens[customers], run.windows.closes[customers]))
    return min(tour, np.pad(customers[due], 1), key=lambda each: run.cost(each, times))


def one_direction(tour: Tour) -> Tour:
    """A tour or its reverse, the same for both, so that equal plans look equal."""
    return tour if tour[1] <= tour[-2] else tour[::-1].copy()


def _search_and_prove(
    run: TourRun, times: Floats, best: Solution, limit: Limit, on_tour: OnTour
) -> Solution:
    from itt_core.solvers.tour.search.local_search import search_tour

    best = search_tour(run, times, best, limit.share(0.25), run.size / 2, on_tour)
    if not best.proven:
        best = _prove(run, times, best, limit.share(0.5 if run.windows else 0.85))
        on_tour(best)
    if not best.proven and not limit.reached():
        most_effort = run.size**2 / (2 if run.windows else 8)
        best = search_tour(run, times, best, limit, most_effort, on_tour)
    return best


def _prove(run: TourRun, times: Floats, best: Solution, limit: Limit) -> Solution:
    if limit.reached() or run.size > (labelling.MOST_STOPS if run.windows else _MOST_TO_PROVE):
        return best
    if run.windows:
        return labelling.Labelling(times, run.windows).improve(best, limit)
    from itt_core.solvers.tour.proof.branching import branch_and_cut
    from itt_core.solvers.tour.proof.relaxation import Objective, relax

    # The linear program often is the proof, and otherwise rules out most legs.
    objective = Objective(run, times, best)
    root, best = relax(objective, limit), objective.best
    if root is None or best.proven:
        return best
    # CP-SAT decides each direction of a leg apart, which is slow where they cost the same.
    if objective.undirected:
        branch_and_cut(objective, root, limit)
        return objective.best
    from itt_core.solvers.tour.proof.cp_sat import solve_with_cp_sat

    return solve_with_cp_sat(run, times, best, root.usable_under(best.cost), limit)
