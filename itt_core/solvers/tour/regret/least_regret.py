"""The tour with least regret: by the paper's heuristic, and from there by search and proof."""

import math
from dataclasses import dataclass

import numpy as np

from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.cheapest import cheapest_tour
from itt_core.solvers.tour.regret.enumeration import ALWAYS_FITS, MAY_FIT, prove_by_enumeration
from itt_core.solvers.tour.regret.incumbent import Incumbent, measure
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, TourRun


@dataclass(frozen=True)
class WorkSplit:
    """How work is split between searching and proving.

    The search ends early on a small case: `stops_per_work` stops get one unit of it. A proof is
    tried on up to `most_to_prove` stops, for at most `proving_work`.
    """

    stops_per_work: float
    most_to_prove: int
    proving_work: float


MOSTLY_SEARCH = WorkSplit(stops_per_work=25, most_to_prove=20, proving_work=0.5)
MOSTLY_PROOF = WorkSplit(stops_per_work=36, most_to_prove=100, proving_work=math.inf)


def hmu(run: TourRun, limit: Limit) -> tuple[Incumbent, bool]:
    """The paper's heuristic: of the best tours on midpoint and upper times, that with less regret.

    Also returns whether both tours and both rivals are proven.
    """
    intervals = run.intervals
    middle = cheapest_tour(run, intervals.midpoint, limit.share(1 / 4), on_tour=run.offer_tour)
    run.offer_tour(middle)
    upper = cheapest_tour(run, intervals.upper, limit.share(1 / 3), middle.tour)
    same = np.array_equal(middle.tour, upper.tour)
    first = measure(run, middle.tour, limit.share(1 if same else 1 / 2))
    incumbent = Incumbent(run, first)
    incumbent.announce()
    second = first if same else measure(run, upper.tour, limit, first.rival.tour)
    incumbent.rivals += [first.rival.tour, second.rival.tour]
    if second.regret < first.regret - PROOF_TOLERANCE:
        incumbent.best = second
        incumbent.announce()
    # The midpoint tour has at most twice the least regret, if a slow leg costs the rival what it
    # costs the tour.
    if not run.windows and (intervals.symmetric or not run.problem.slow_both_ways):
        incumbent.raise_bound(first.regret / 2 - max(middle.cost - middle.bound, 0))
    return incumbent, all(each.proven for each in (middle, upper, first.rival, second.rival))


def least_regret(run: TourRun, split: WorkSplit) -> Incumbent:
    """Start from HMU's tour, and keep only what beats it."""
    incumbent, _ = hmu(run, run.limit.share(0.35))
    if incumbent.gap_closed:
        return incumbent
    if run.size <= ALWAYS_FITS:
        prove_by_enumeration(incumbent, run.limit)
    else:
        _search_and_prove(incumbent, split, run.limit)
    return incumbent


def _search_and_prove(incumbent: Incumbent, split: WorkSplit, limit: Limit) -> None:
    from itt_core.solvers.tour.regret.pool_search import search_least_regret

    run = incumbent.run
    proving = run.size <= min(split.most_to_prove, MAY_FIT if run.windows else math.inf)
    enough = 0.05 + (run.size / split.stops_per_work) ** 4
    if run.windows:
        # A move costs more with windows, since every rival has to be driven afresh.
        search_least_regret(incumbent, limit.share(0.5 if proving else 1), 4 * enough)
        if proving and not incumbent.gap_closed:
            prove_by_enumeration(incumbent, limit.at_most(split.proving_work))
        return
    from itt_core.solvers.tour.proof.branching import branch_and_cut
    from itt_core.solvers.tour.regret.benders import RegretObjective

    # The bound comes first, so that a slow machine still gives one.
    objective = RegretObjective(incumbent)
    root = objective.bound_without_branching(limit.share(0.4 if proving else 0.2))
    search_least_regret(incumbent, limit.share(0.5 if proving else 1), enough)
    if proving and root:
        branch_and_cut(objective, root, limit.at_most(split.proving_work))
