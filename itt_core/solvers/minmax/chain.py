"""One thread of the regret search: anneal against a pool of rivals, and add those it lacks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from itt_core.solvers.kernels.moves import Walk
from itt_core.solvers.kernels.rivals import Legs, Pool, wander, wander_with_windows
from itt_core.solvers.limit import Limit
from itt_core.solvers.scenario import times_when_slow
from itt_core.solvers.task import PROOF_TOLERANCE, Tour
from itt_core.solvers.tours.search import make_search, nearest_stops
from itt_core.solvers.windows import Windows

POOL_SIZE, TIMED_POOL_SIZE = 256, 48
# A tour that seems to set a record has to outlast rival searches of these efforts in turn.
EFFORTS = (0, 0.5, 4, 20)
# Temperatures, in record regret per leg.
HOT, COLD = 0.3, 0.03
STAGES = 40
WORK_PER_STEP = 1e-7
WORK_PER_CALL = 1e-4
MOST_MOVES = 100_000


class Record(NamedTuple):
    """A tour and its regret against the best rival that a search could find."""

    regret: float
    tour: Tour
    rival: Tour


class Chain:
    def __init__(
        self, legs: Legs, windows: Windows | None, rivals: Sequence[Tour], rng: np.random.Generator
    ) -> None:
        self.legs, self.windows, self.size = legs, windows, len(legs.upper)
        self.walk = Walk.among(nearest_stops(legs.upper + legs.lower), rng)
        self.search = make_search(legs.lower + legs.width / 8, windows, legs.undirected, rng)
        count = TIMED_POOL_SIZE if windows else POOL_SIZE
        tours = np.tile(rivals[0], (count, 1))
        following = np.zeros((self.size, count), dtype=np.int64)
        base, costs, trial = np.zeros((3, count))
        self.pool = Pool(tours, following, base, np.zeros(count, dtype=np.int64), costs, trial)
        self.calls = 0
        self._place(rivals[0], slice(None))
        for rival in rivals[1:]:
            self.add(rival)
        self.spare = np.zeros((2, self.size + 1) if windows else (2 * self.size + 6, 3), np.int64)

    @property
    def rivals(self) -> list[Tour]:
        """Those in the pool that were ever of use, the most recently needed first."""
        order = np.argsort(-self.pool.needed, kind="stable")
        return [self.pool.tours[at].copy() for at in order if self.pool.needed[at]]

    def add(self, rival: Tour) -> None:
        """Put a rival in the place of the one that has gone unneeded longest."""
        self.calls += 1
        self._place(rival, int(self.pool.needed.argmin()))

    def cool(
        self, start: Tour, record: float, work: float, limit: Limit | None = None
    ) -> list[Record]:
        """Anneal from `start` for so much work. Returns the records set, the best last."""
        self.walk.tour[:] = start
        records, spent = [], 0.0
        while spent < work and not (limit and not limit.seconds_left):
            temperature = record / self.size * HOT * (COLD / HOT) ** (spent / work)
            moves = min(1 + int(work / STAGES / WORK_PER_STEP / self._steps_per_move), MOST_MOVES)
            regret, cheapest, steps = self._wander(moves, temperature, record - PROOF_TOLERANCE)
            spent += WORK_PER_CALL + steps * WORK_PER_STEP
            if regret < record - PROOF_TOLERANCE:
                found, checking = self._challenge(self.pool.tours[cheapest], record, limit)
                spent += checking
                if found.regret < record - PROOF_TOLERANCE:
                    record = found.regret
                    records.append(found)
        return records

    @property
    def _steps_per_move(self) -> float:
        return self.size if self.windows else 2

    def _wander(self, moves: int, temperature: float, record: float) -> tuple[float, int, int]:
        self.calls += 1
        state = (self.pool, self.walk, self.spare, moves, temperature, record, self.calls)
        if self.windows:
            return wander_with_windows(self.legs, self.windows, *state)
        return wander(self.legs, *state)

    def _challenge(self, rival: Tour, record: float, limit: Limit | None) -> tuple[Record, float]:
        """Look for a rival that denies the walk's tour the record; count the work it takes."""
        tour, legs = self.walk.tour.copy(), self.legs
        times = times_when_slow(legs.lower, legs.upper, tour, legs.two_way)
        own, work = self.search.cost(times, tour), WORK_PER_CALL + times.size * 1e-9
        target = own - record + PROOF_TOLERANCE
        for effort in EFFORTS:
            rival, cost, searching = self.search.improve(times, rival, effort, target, limit)
            work += searching
            if cost <= target:
                break
        self.add(rival)
        return Record(max(own - cost, 0.0), tour, rival), work

    def _place(self, rival: Tour, at: int | slice) -> None:
        pool = self.pool
        pool.tours[at], pool.needed[at] = rival, self.calls
        pool.following.T[at, rival[:-1]] = rival[1:]
        pool.base[at] = self.legs.lower[rival[:-1], rival[1:]].sum()
