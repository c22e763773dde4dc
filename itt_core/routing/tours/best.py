"""The one way in to the tour solvers: which of them runs, and in what order."""

from collections.abc import Callable

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.routing.limit import Limit
from itt_core.routing.task import Solved, Task, Tour


def best_tour(
    task: Task,
    times: Floats,
    limit: Limit,
    start: Tour | None = None,
    on_tour: Callable[[Tour, float], None] = lambda tour, cost: None,
) -> Solved:
    """The cheapest tour found on `times`, never worse than `start`."""
    from itt_core.routing.tours.circuit import prove_tour
    from itt_core.routing.tours.guided import guided_tour

    tour = np.array([*range(task.size), 0]) if start is None else start
    if task.size <= 2:
        return Solved(tour, task.cost(tour, times), task.cost(tour, times))
    if task.size > 15:
        tour = guided_tour(task, times, tour, limit.share(0.3))
    known = Solved(tour, task.cost(tour, times))
    on_tour(tour, known.cost)
    return prove_tour(task, times, known, np.ones(times.shape, bool), limit)
