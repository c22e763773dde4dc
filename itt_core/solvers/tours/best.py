"""The one way in to the tour solvers: which of them runs, and in what order."""

import math
from collections.abc import Callable

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import Solved, Task, Tour
from itt_core.solvers.tours import labels, subsets

# Past this many stops a proof takes minutes, and the work is better spent searching.
_MOST_TO_PROVE = 400

OnTour = Callable[[Tour, float], None]


def get_ready(task: Task) -> None:
    """Offer a first tour, and load compiled code before any step's share of the clock starts."""
    if task.size > subsets.MOST_STOPS:
        times = task.problem.intervals.mean
        tour = first_tour(task, times)
        task.offer_tour(tour, task.cost(tour, times))
        task.has_kernels()


def best_tour(
    task: Task,
    times: Floats,
    limit: Limit,
    start: Tour | None = None,
    on_tour: OnTour = lambda tour, cost: None,
) -> Solved:
    """The cheapest tour found on `times`, never worse than `start`."""
    if task.size <= 2 or (task.size <= subsets.MOST_STOPS and not task.windows):
        tour = subsets.shortest_tour(times) if task.size > 1 else np.array([0, 0])
        known = Solved(tour, task.cost(tour, times), task.cost(tour, times))
    else:
        tour = first_tour(task, times) if start is None else start
        known = Solved(tour, task.cost(tour, times))
        on_tour(tour, known.cost)
        known = _search_and_prove(task, times, known, limit, on_tour)
    if not task.windows and np.array_equal(times, times.T):
        return Solved(one_direction(known.tour), known.cost, known.bound)
    return known


def one_direction(tour: Tour) -> Tour:
    """A tour or its reverse, the same for both, so that equal plans look equal."""
    return tour if tour[1] <= tour[-2] else tour[::-1].copy()


def _search_and_prove(
    task: Task, times: Floats, known: Solved, limit: Limit, on_tour: OnTour
) -> Solved:
    if task.size > subsets.MOST_STOPS:
        known = _search(task, times, known, limit.share(0.25), task.size / 2, on_tour)
    if not known.proven:
        share = 1 if task.size <= subsets.MOST_STOPS else 0.5 if task.windows else 0.85
        known = _prove(task, times, known, limit.share(share))
        on_tour(known.tour, known.cost)
    if not known.proven and not limit.reached():
        known = _search(
            task, times, known, limit, task.size**2 / (2 if task.windows else 8), on_tour
        )
    return known


def _search(
    task: Task, times: Floats, known: Solved, limit: Limit, most_effort: float, on_tour: OnTour
) -> Solved:
    if task.has_kernels():
        from itt_core.solvers.tours.search import search_tour

        return search_tour(task, times, known, limit, most_effort, on_tour)
    if limit.reached():
        return known
    from itt_core.solvers.tours.guided import guided_tour

    tour = guided_tour(task, times, known.tour, limit)
    return known.merge(Solved(tour, task.cost(tour, times)))


def _prove(task: Task, times: Floats, known: Solved, limit: Limit) -> Solved:
    if limit.reached() or task.size > (labels.MOST_STOPS if task.windows else _MOST_TO_PROVE):
        return known
    if task.windows:
        return labels.Grower(times, task.windows).best(known, limit)
    usable = np.ones(times.shape, dtype=bool)
    if task.has_kernels():
        from itt_core.solvers.tours.branching import branch_and_cut
        from itt_core.solvers.tours.relaxation import Goal, relax

        # The linear programme often is the proof, and otherwise rules out most legs.
        goal = Goal(task, times, known)
        relaxed, known = relax(goal, limit), goal.known
        if relaxed is None or known.proven:
            return known
        # CP-SAT decides each direction of a leg apart, which is slow where they cost the same.
        if goal.undirected:
            branch_and_cut(goal, relaxed, limit)
            return goal.known
        usable = relaxed.bound + relaxed.extra < known.cost
    from itt_core.solvers.tours.circuit import prove_tour

    return prove_tour(task, times, known, usable, limit)


def first_tour(task: Task, times: Floats) -> Tour:
    """Always on to the nearest stop; with windows, in the order they fall if that is cheaper."""
    tour, visited = np.zeros(task.size + 1, dtype=int), np.zeros(task.size)
    for at in range(1, task.size):
        visited[tour[at - 1]] = math.inf
        tour[at] = (times[tour[at - 1]] + visited).argmin()
    if not task.windows:
        return tour
    customers = tour[1:-1]
    due = np.lexsort((task.windows.opens[customers], task.windows.closes[customers]))
    return min(tour, np.pad(customers[due], 1), key=lambda each: task.cost(each, times))
