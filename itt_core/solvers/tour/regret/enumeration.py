"""The least regret of a small case, by listing every tour that could have it.

Each rival found rules out all listed tours that it beats by too much, so few are ever measured.
"""

from itertools import pairwise

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.proof.labelling import Labelling
from itt_core.solvers.tour.regret.incumbent import Incumbent
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, Tour, TourRun
from itt_core.solvers.tour.windows import serve

# Numbers of stops, with the depot. Up to the first, the list has room for every tour there is.
ALWAYS_FITS, MAY_FIT = 10, 20
_ROOM = 4_000_000


def prove_by_enumeration(incumbent: Incumbent, limit: Limit) -> None:
    """Improve the incumbent and raise its bound, until they meet or the limit is reached."""
    run = incumbent.run
    # No tour's rival costs more than this, so a tour that is far dearer has too much regret.
    dearest = min(_most_it_can_cost(run, tour) for tour in (incumbent.best.tour, *incumbent.rivals))
    labelling, ceiling = Labelling(run.intervals.upper, run.timing), dearest + incumbent.best.regret
    listed = labelling.tours_under(ceiling, _ROOM // run.size, limit, drop_dominated=False)
    if listed is None:
        return
    tours, costs, at_least = listed.tours, listed.costs, listed.costs - dearest
    following = np.zeros_like(tours[:, 1:])
    np.put_along_axis(following, tours[:, :-1], tours[:, 1:], axis=1)
    rival = incumbent.best.rival
    while rival.proven and limit.affords(work := 2e-4 + tours.size * 4e-8):
        limit.spend(work)
        at_least = np.maximum(at_least, costs - _rival_costs(run, rival.tour, following))
        to_beat = incumbent.best.regret - PROOF_TOLERANCE / 2
        left = at_least < to_beat
        tours, following, costs, at_least = (
            tours[left],
            following[left],
            costs[left],
            at_least[left],
        )
        incumbent.raise_bound(float(at_least.min(initial=min(listed.bound - dearest, to_beat))))
        if not len(tours):
            break
        rival = incumbent.consider(tours[at_least.argmin()].astype(int), limit, rival.tour).rival


def _most_it_can_cost(run: TourRun, tour: Tour) -> float:
    """A bound on a tour's cost in any scenario.

    Travel plus waiting, and lateness, are greatest on upper times. What a waiting factor above 1
    adds is greatest on lower times, or with a second window at most the gap between the two.
    """
    timing, intervals, cost = run.timing, run.intervals, 0.0
    fast = slow = timing.start
    for leg in pairwise(tour.tolist()):
        fast, longest_wait, _ = serve(timing, *leg, fast, intervals.lower[leg])
        slow, waiting, lateness = serve(timing, *leg, slow, intervals.upper[leg])
        stop, factor = leg[1], timing.waiting_factor[leg[1]]
        longest_wait = max(longest_wait / factor, timing.reopens[stop] - timing.missed_after[stop])
        cost += intervals.upper[leg] + waiting / factor + lateness + (factor - 1) * longest_wait
    return float(cost)


def _rival_costs(run: TourRun, rival: Tour, following: Ints) -> Floats:
    """The rival's cost in the worst scenario of each tour, given as the stop after each stop."""
    lower, upper = run.intervals.lower, run.intervals.upper
    clock, cost = np.full(len(following), run.departure), np.zeros(len(following))
    for origin, to in pairwise(rival):
        slow = following[:, origin] == to
        slow |= run.problem.slow_both_ways & (following[:, to] == origin)
        minutes = np.where(slow, upper[origin, to], lower[origin, to])
        clock, waiting, lateness = serve(run.timing, origin, to, clock, minutes)
        cost += minutes + waiting + lateness
    return cost
