"""Improving a tour with the compiled heuristics, for a given effort."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.search.annealing import anneal, tour_cost
from itt_core.solvers.tour.search.moves import Walk
from itt_core.solvers.tour.search.three_opt import Workspace, iterated_3_opt
from itt_core.solvers.tour.tour_run import OnTour, Solution, Tour, TourRun
from itt_core.solvers.tour.windows import Windows

# Always two, so that the plan does not depend on the machine.
THREADS = 2
_NEIGHBOURS = 8


class Found(NamedTuple):
    """A tour, its cost, and the work that it took to find."""

    tour: Tour
    cost: float
    work: float


def search_tour(
    run: TourRun, times: Floats, best: Solution, limit: Limit, most_effort: float, on_tour: OnTour
) -> Solution:
    """Improve `best` in ever longer rounds, each from the best tour that any thread has found.

    One quick round runs even when the limit is reached: an unsearched rival means a regret of 0.
    """
    symmetric = np.array_equal(times, times.T)
    searches = [make_search(times, run.windows, symmetric, run.new_seed()) for _ in range(THREADS)]
    effort = 1.0
    while effort >= 1 and not best.proven:
        jobs = [partial(s.improve, times, best.tour, effort, best.bound, limit) for s in searches]
        found = run.side_by_side(jobs, limit.expire)
        for each in found:
            best = best.merge(Solution(each.tour, each.cost))
        on_tour(best)
        if not limit.seconds_left:
            limit.mark_cut_short()
        work = max(each.work for each in found)
        limit.spend(work)
        most_effort -= effort
        affordable = 0 if limit.reached() else effort * limit.work_left / work
        effort = min(3 * effort, most_effort, affordable)
    return best


class LocalSearch:
    """A heuristic with its working arrays, for use on any times that are much like `typical`."""

    def __init__(self, typical: Floats, seed: int) -> None:
        self.walk = Walk.among(nearest_stops(typical), seed)

    def improve(
        self, times: Floats, start: Tour, effort: float, target: float, limit: Limit
    ) -> Found:
        """A tour no worse than `start`. An effort of 1 is one look at every part of the tour.

        It stops early at a cost of `target` or less, and when the clock of `limit` runs out.
        """
        self.walk.tour[:] = start
        best, least, work = start, math.inf, 0.0
        for found in self._batches(times, effort, target):
            work += found.work
            if found.cost < least:
                best, least = found.tour, found.cost
            if least <= target or not limit.seconds_left:
                break
        return Found(best, least, work)

    def cost(self, times: Floats, tour: Tour) -> float:
        return float(times[tour[:-1], tour[1:]].sum())

    def _batches(self, times: Floats, effort: float, target: float) -> Iterator[Found]:
        """Search on from the walk's tour, and yield the best tour of every few milliseconds."""
        raise NotImplementedError


def make_search(
    typical: Floats, windows: Windows | None, symmetric: bool, seed: int
) -> LocalSearch:
    """The heuristic for the case. `symmetric` promises that all times it is given will be."""
    return _Annealing(typical, seed, windows) if windows else _ThreeOpt(typical, seed, symmetric)


def nearest_stops(times: Floats, count: int = _NEIGHBOURS) -> Ints:
    """For each stop, those best driven to next. A remote stop counts as nearer than it is."""
    apart, rows = times.copy(), np.arange(len(times))
    apart[rows, rows] = np.inf
    apart -= apart.min(axis=0) / 2
    near = np.empty((len(times), min(count, len(times) - 1)), dtype=np.int64)
    # Far quicker than sorting, and unlike a partition it breaks ties alike on every processor.
    for column in near.T:
        column[:] = apart.argmin(axis=1)
        apart[rows, column] = np.inf
    return near


class _ThreeOpt(LocalSearch):
    """Iterated 3-opt, for tours without windows."""

    # The temperature for accepting a worse tour after a kick, as a share of the mean leg.
    HEAT = 0.25
    KICKS_PER_BATCH = 500

    def __init__(self, typical: Floats, seed: int, symmetric: bool) -> None:
        super().__init__(typical, seed)
        size = len(typical)
        there, back = (np.take_along_axis(each, self.walk.near, 1) for each in (typical, typical.T))
        reversals = bool(np.abs(there - back).sum() <= 0.2 * there.sum())
        queue, accepted = np.zeros((2, size + 1), dtype=np.int64)
        skew, is_queued = np.zeros(size + 1), np.zeros(size, dtype=bool)
        self.space = Workspace(skew, queue, is_queued, accepted, symmetric, reversals)
        self.work_per_look = (4.5e-7 if reversals else 1.3e-7) + size * (
            6e-10 if symmetric else 2e-9
        )

    def _batches(self, times: Floats, effort: float, target: float) -> Iterator[Found]:
        total, walk = int(effort * len(times)), self.walk
        for done in range(0, total + 1, self.KICKS_PER_BATCH):
            kicks, best = min(total - done, self.KICKS_PER_BATCH), np.empty_like(walk.tour)
            cost, looks = iterated_3_opt(times, walk, self.space, best, kicks, self.HEAT, target)
            yield Found(best, cost, 2e-5 + looks * self.work_per_look)


class _Annealing(LocalSearch):
    """Simulated annealing, for tours with windows.

    Lateness starts cheap and reaches its full price as the tour cools, which lets the search
    cross between tours that are on time (compressed annealing, Ohlmann and Thomas 2007).
    """

    MOVES_PER_STOP = 100
    MOVES_PER_BATCH = 20_000
    STAGES_WHEN_HOT = 24

    def __init__(self, typical: Floats, seed: int, windows: Windows) -> None:
        super().__init__(typical, seed)
        self.windows = windows
        self.totals = np.zeros((4, len(self.walk.tour)))

    def cost(self, times: Floats, tour: Tour) -> float:
        return tour_cost(times, self.windows, tour)

    def _batches(self, times: Floats, effort: float, target: float) -> Iterator[Found]:
        start, factors = self.walk.tour.copy(), self.windows.lateness_factor
        yield Found(start, self.cost(times, start), 1e-5)
        leg = times[start[:-1], start[1:]].mean()
        # A short run starts part of the way down, as it has no time to recover from a hot start.
        hottest = min(2 * effort / self.STAGES_WHEN_HOT, 1)
        moves = int(max(effort, 0.2) * self.MOVES_PER_STOP * len(times))
        stages = max(round(hottest * self.STAGES_WHEN_HOT), 1 + moves // self.MOVES_PER_BATCH)
        for left in reversed(range(stages)):
            warmth = hottest * left / stages
            eased = np.minimum(factors, 0.3 * 1000 ** (1 - warmth) ** 2) if left else factors
            windows, best = self.windows._replace(lateness_factor=eased), np.empty_like(start)
            temperature, tries = leg * 0.04 * 30**warmth, moves // stages
            legs = anneal(times, windows, self.walk, self.totals, best, tries, temperature)
            yield Found(best, self.cost(times, best), 3e-5 + moves / stages * 1e-7 + legs * 8e-9)
