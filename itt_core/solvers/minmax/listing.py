"""The least regret of a small case, by listing every tour that could have it. Needs no compiling.

Each rival found rules out all listed tours that it beats by too much, so few are ever measured.
"""

from itertools import pairwise

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.evaluate import drive
from itt_core.solvers.limit import Limit
from itt_core.solvers.minmax.standing import Standing
from itt_core.solvers.task import PROOF_TOLERANCE, Task, Tour
from itt_core.solvers.tours.labels import Grower
from itt_core.solvers.windows import Windows

# With the depot. Up to the first size the list has room for every tour there is.
ALWAYS_FITS, MAY_FIT = 10, 20
_ROOM = 4_000_000


def prove_by_listing(standing: Standing, limit: Limit) -> None:
    task = standing.task
    windows = task.windows or Windows.always_open(task.size)
    # No tour's rival costs more than this, so a tour that is far dearer has too much regret.
    dearest = min(_most_it_can_cost(task, tour) for tour in (standing.best.tour, *standing.rivals))
    grower = Grower(task.problem.intervals.upper, windows)
    listed = grower.grow(dearest + standing.best.regret, _ROOM // task.size, limit, merge=False)
    if listed is None:
        return
    tours, costs, at_least = listed.tours, listed.costs, listed.costs - dearest
    following = np.zeros_like(tours[:, 1:])
    np.put_along_axis(following, tours[:, :-1], tours[:, 1:], axis=1)
    rival = standing.best.rival
    while rival.proven and limit.affords(work := 2e-4 + tours.size * 4e-8):
        limit.spend(work)
        at_least = np.maximum(
            at_least, costs - _costs_against(task, windows, rival.tour, following)
        )
        left = at_least < standing.best.regret - PROOF_TOLERANCE / 2
        tours, following = tours[left], following[left]
        costs, at_least = costs[left], at_least[left]
        unlisted = min(listed.bound - dearest, standing.best.regret - PROOF_TOLERANCE / 2)
        standing.raise_bound(float(at_least.min(initial=unlisted)))
        if not len(tours):
            break
        rival = standing.consider(tours[at_least.argmin()].astype(int), limit, rival.tour).rival


def _most_it_can_cost(task: Task, tour: Tour) -> float:
    """In any scenario. Only waiting that counts more than once gets dearer as legs get faster."""
    problem, intervals = task.problem, task.problem.intervals
    fast, slow = (
        drive(problem, task.route(tour), FixedTimes(times))
        for times in (intervals.lower, intervals.upper)
    )
    surcharge = problem.stops.column("waiting_factor")[fast.rows] - 1
    return float((slow.total + surcharge @ (fast.waiting - slow.waiting))[0])


def _costs_against(task: Task, windows: Windows, rival: Tour, following: Ints) -> Floats:
    """The rival's cost in the worst scenario of each tour, given as the stop after each stop."""
    lower, upper = task.problem.intervals.lower, task.problem.intervals.upper
    clock, cost = np.full(len(following), windows.start), np.zeros(len(following))
    for origin, to in pairwise(rival):
        slow = following[:, origin] == to
        slow |= task.problem.slow_both_ways & (following[:, to] == origin)
        minutes = np.where(slow, upper[origin, to], lower[origin, to])
        clock, penalty = windows.serve(to, clock + minutes)
        cost += minutes + penalty
    return cost
