"""The search for least regret: annealing against a pool of rivals, which grows as it is needed.

Two chains anneal side by side, and exchange their best tours and rivals after each round.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from itt_core.solvers.limit import Limit
from itt_core.solvers.scenario import times_when_slow
from itt_core.solvers.tour.regret import rival_pool
from itt_core.solvers.tour.regret.incumbent import Incumbent
from itt_core.solvers.tour.regret.rival_pool import LegTimes, RivalPool
from itt_core.solvers.tour.search.local_search import THREADS, make_search, nearest_stops
from itt_core.solvers.tour.search.moves import Walk
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, Tour
from itt_core.solvers.tour.windows import Windows

_ROUNDS, _STAGES_PER_ROUND = 12, 40
# Candidates are measured properly after so many rounds, which bounds what a false one wastes.
_ROUNDS_PER_CHECK, _CHECKING_SHARE = 4, 0.25
_POOL_SIZE, _POOL_SIZE_WITH_WINDOWS, _RIVALS_EXCHANGED = 256, 48, 16
# A tour that seems the best so far has to outlast rival searches of these efforts in turn.
_RIVAL_EFFORTS = (0, 0.5, 4, 20)
# The first and last temperature of a round, as shares of the least regret per leg.
_HOT, _COLD = 0.3, 0.03
_WORK_PER_STEP, _WORK_PER_CALL, _SET_UP_WORK_PER_LEG = 1e-7, 1e-4, 2e-7
_MOST_MOVES_PER_CALL = 100_000


class Candidate(NamedTuple):
    """A tour and its regret against the best rival that a heuristic could find."""

    regret: float
    tour: Tour
    rival: Tour


def search_least_regret(incumbent: Incumbent, limit: Limit, most_work: float) -> None:
    """Look for a tour with less regret. `most_work` caps the annealing, but not the checks."""
    run = incumbent.run
    if not limit.affords(run.size**2 * _SET_UP_WORK_PER_LEG):
        return
    lower, upper = np.array([run.intervals.lower, run.intervals.upper], float)
    legs = LegTimes(lower, upper, upper - lower, bool(run.problem.slow_both_ways), run.undirected)
    chains = [Chain(legs, run.windows, incumbent.rivals, run.new_seed()) for _ in range(THREADS)]
    candidates: list[Candidate] = []
    deadline = limit.deadline - limit.seconds_left * _CHECKING_SHARE / 2
    for left in range(_ROUNDS, 0, -1):
        work = min(limit.work_left * (1 - _CHECKING_SHARE) / left, most_work / _ROUNDS)
        round_ = Limit(work, deadline, limit)
        if incumbent.gap_closed or round_.reached():
            break
        best = candidates[0] if candidates else incumbent.best
        jobs = [partial(chain.anneal, best.tour, best.regret, round_) for chain in chains]
        candidates += [each for found in run.side_by_side(jobs, round_.expire) for each in found]
        candidates.sort(key=lambda each: each.regret)
        if not round_.seconds_left:
            round_.mark_cut_short()
        round_.spend(work)
        exchanged = [chain.latest_rivals(_RIVALS_EXCHANGED) for chain in chains]
        for chain, rivals in zip(chains, reversed(exchanged), strict=True):
            chain.add(*rivals)
        if left % _ROUNDS_PER_CHECK == 1 and left > 1 and not round_.cut_short:
            _check(incumbent, chains, candidates, limit.share(1 / left**0.5))
    _check(incumbent, chains, candidates, limit)


def _check(
    incumbent: Incumbent, chains: list["Chain"], candidates: list[Candidate], limit: Limit
) -> None:
    """Measure the candidates, best first, for as long as one may beat the incumbent."""
    for candidate in candidates:
        if candidate.regret > incumbent.best.regret - PROOF_TOLERANCE or limit.reached():
            break
        measured = incumbent.consider(candidate.tour, limit, candidate.rival)
        for chain in chains:
            chain.add(measured.rival.tour)
        if measured.regret <= candidate.regret + PROOF_TOLERANCE:
            break
    candidates.clear()


class Chain:
    """One thread's annealing chain, with a pool of rivals of its own."""

    def __init__(
        self, legs: LegTimes, windows: Windows | None, rivals: list[Tour], seed: int
    ) -> None:
        self.legs, self.windows, self.size = legs, windows, len(legs.upper)
        self.walk = Walk.among(nearest_stops(legs.upper + legs.lower), seed)
        self.search = make_search(legs.lower + legs.width / 8, windows, legs.undirected, ~seed)
        count = _POOL_SIZE_WITH_WINDOWS if windows else _POOL_SIZE
        tours, following = np.tile(rivals[0], (count, 1)), np.zeros((self.size, count), np.int64)
        self.pool = RivalPool(tours, following, np.zeros(count, np.int64), *np.zeros((3, count)))
        self.calls = 0
        self._put(rivals[0], slice(None))
        self.add(*rivals[1:])
        self.spare = np.zeros((2, self.size + 1) if windows else (2 * self.size + 6, 3), np.int64)

    def latest_rivals(self, count: int) -> list[Tour]:
        """The rivals that were most recently the cheapest."""
        order = np.argsort(-self.pool.last_used, kind="stable")[:count]
        return [self.pool.tours[at].copy() for at in order if self.pool.last_used[at]]

    def add(self, *rivals: Tour) -> None:
        """Put each rival in the place of the one that has gone unused longest."""
        for rival in rivals:
            self.calls += 1
            self._put(rival, int(self.pool.last_used.argmin()))

    def anneal(self, start: Tour, least: float, limit: Limit) -> list[Candidate]:
        """Anneal from `start` for the limit's work. Returns the tours that beat `least`."""
        self.walk.tour[:] = start
        steps_per_move = self.size if self.windows else 2
        moves = 1 + int(limit.work / _STAGES_PER_ROUND / _WORK_PER_STEP / steps_per_move)
        candidates, spent, tries = [], 0.0, min(moves, _MOST_MOVES_PER_CALL)
        while spent < limit.work and limit.seconds_left:
            self.calls += 1
            temperature = least / self.size * _HOT * (_COLD / _HOT) ** (spent / limit.work)
            target = least - PROOF_TOLERANCE
            state = (self.pool, self.walk, self.spare, tries, temperature, target, self.calls)
            if self.windows:
                regret, rival, steps = rival_pool.anneal_with_windows(
                    self.legs, self.windows, *state
                )
            else:
                regret, rival, steps = rival_pool.anneal_without_windows(self.legs, *state)
            spent += _WORK_PER_CALL + steps * _WORK_PER_STEP
            if regret < target:
                found, work = self._find_rival(self.pool.tours[rival], target, limit)
                spent += work
                if found.regret < target:
                    least = found.regret
                    candidates.append(found)
        return candidates

    def _find_rival(self, rival: Tour, regret: float, limit: Limit) -> tuple[Candidate, float]:
        """Look for a rival that gives the current tour `regret` or more, and count the work."""
        tour, legs = self.walk.tour.copy(), self.legs
        times = times_when_slow(legs.lower, legs.upper, tour, legs.two_way)
        own, work = self.search.cost(times, tour), _WORK_PER_CALL + times.size * 1e-9
        for effort in _RIVAL_EFFORTS:
            rival, cost, searching = self.search.improve(times, rival, effort, own - regret, limit)
            work += searching
            if cost <= own - regret:
                break
        self.add(rival)
        return Candidate(max(own - cost, 0.0), tour, rival), work

    def _put(self, rival: Tour, at: int | slice) -> None:
        pool = self.pool
        pool.tours[at], pool.last_used[at] = rival, self.calls
        pool.following.T[at, rival[:-1]] = rival[1:]
        pool.base[at] = self.legs.lower[rival[:-1], rival[1:]].sum()
