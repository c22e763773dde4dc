"""The regret search: chains that cool side by side and share their finds after each round."""

from functools import partial

import numpy as np

from itt_core.solvers.kernels.rivals import Legs
from itt_core.solvers.limit import Limit
from itt_core.solvers.minmax.chain import Chain, Record
from itt_core.solvers.minmax.standing import Standing
from itt_core.solvers.task import PROOF_TOLERANCE
from itt_core.solvers.tours.search import THREADS

ROUNDS = 12
# A record is measured properly after so many rounds, which bounds what a false one wastes.
ROUNDS_PER_CHECK = 4
_CHECKING_SHARE = 0.25
_RIVALS_SHARED = 16
_SET_UP_WORK_PER_LEG = 2e-7


def search_regret(standing: Standing, limit: Limit, most_work: float) -> None:
    """Look for a tour with less regret. `most_work` caps the annealing, but not the checks."""
    task, intervals = standing.task, standing.task.problem.intervals
    if not limit.affords(task.size**2 * _SET_UP_WORK_PER_LEG):
        return
    lower, upper = (
        np.ascontiguousarray(each, float) for each in (intervals.lower, intervals.upper)
    )
    legs = Legs(lower, upper, upper - lower, task.problem.slow_both_ways, task.undirected)
    chains = [Chain(legs, task.windows, standing.rivals, rng) for rng in task.rng.spawn(THREADS)]
    records: list[Record] = []
    last_call = limit.deadline - limit.seconds_left * _CHECKING_SHARE / 2
    for left in range(ROUNDS, 0, -1):
        work = min(limit.work_left * (1 - _CHECKING_SHARE) / left, most_work / ROUNDS)
        cooling = Limit(work, last_call, limit)
        if standing.settled or cooling.reached():
            break
        records += _round(standing, chains, records, work, cooling)
        records.sort(key=lambda each: each.regret)
        if left % ROUNDS_PER_CHECK == 1 and left > 1 and not cooling.cut_short:
            _check(standing, chains, records, limit.share(1 / left**0.5))
    _check(standing, chains, records, limit)


def _round(
    standing: Standing, chains: list[Chain], records: list[Record], work: float, limit: Limit
) -> list[Record]:
    best = records[0] if records else standing.best
    jobs = [partial(chain.cool, best.tour, best.regret, work, limit) for chain in chains]
    found = standing.task.side_by_side(jobs, limit.expire)
    if not limit.seconds_left:
        limit.mark_cut_short()
    limit.spend(work)
    latest = [chain.rivals[:_RIVALS_SHARED] for chain in chains]
    for chain, rivals in zip(chains, reversed(latest), strict=True):
        for rival in rivals:
            chain.add(rival)
    return [record for each in found for record in each]


def _check(standing: Standing, chains: list[Chain], records: list[Record], limit: Limit) -> None:
    """Measure the records, best first, for as long as one may beat the standing best."""
    for record in records:
        if record.regret > standing.best.regret - PROOF_TOLERANCE or limit.reached():
            break
        measured = standing.consider(record.tour, limit, record.rival)
        for chain in chains:
            chain.add(measured.rival.tour)
        if measured.regret <= record.regret + PROOF_TOLERANCE:
            break
    records.clear()
