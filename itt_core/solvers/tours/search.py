"""The compiled tour searches behind one face: improve a tour with a given effort."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.kernels.clock import anneal, tour_cost
from itt_core.solvers.kernels.descent import Descent, iterate
from itt_core.solvers.kernels.moves import Walk
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import Solved, Task, Tour
from itt_core.solvers.windows import Windows

# Always two, so that the plan does not depend on the machine.
THREADS = 2
_NEIGHBOURS = 8


class Found(NamedTuple):
    tour: Tour
    cost: float
    work: float


def search_tour(
    task: Task,
    times: Floats,
    known: Solved,
    limit: Limit,
    most_effort: float,
    on_tour: Callable[[Tour, float], None],
) -> Solved:
    """Improve `known` in ever longer rounds, each from the best tour that any thread has found.

    One quick round runs even when the limit is reached: an unsearched rival means a regret of 0.
    """
    symmetric = np.array_equal(times, times.T)
    searches = [make_search(times, task.windows, symmetric, rng) for rng in task.rng.spawn(THREADS)]
    effort = 1.0
    while effort >= 1 and not known.proven:
        jobs = [
            partial(each.improve, times, known.tour, effort, known.bound, limit)
            for each in searches
        ]
        found = task.side_by_side(jobs, limit.expire)
        for each in found:
            known = known.merge(Solved(each.tour, each.cost))
        on_tour(known.tour, known.cost)
        if not limit.seconds_left:
            limit.mark_cut_short()
        work = max(each.work for each in found)
        limit.spend(work)
        most_effort -= effort
        affordable = 0 if limit.reached() else effort * limit.work_left / work
        effort = min(3 * effort, most_effort, affordable)
    return known


class Search:
    """A search for times that are much like `typical`."""

    def __init__(self, typical: Floats, rng: np.random.Generator) -> None:
        self.walk = Walk.among(nearest_stops(typical), rng)

    def improve(
        self,
        times: Floats,
        start: Tour,
        effort: float,
        target: float = 0.0,
        limit: Limit | None = None,
    ) -> Found:
        """A tour no worse than `start`. An effort of 1 is a look at every part of the tour.

        It stops early at a cost of `target` or less, and when the clock of `limit` runs out.
        """
        self.walk.tour[:] = start
        best, least, work = start, math.inf, 0.0
        for found in self._stretches(times, effort, target):
            work += found.work
            if found.cost < least:
                best, least = found.tour, found.cost
            if least <= target or (limit and not limit.seconds_left):
                break
        return Found(best, least, work)

    def cost(self, times: Floats, tour: Tour) -> float:
        return float(times[tour[:-1], tour[1:]].sum())

    def _stretches(self, times: Floats, effort: float, target: float) -> Iterator[Found]:
        """Go on from the walk's tour, a few milliseconds at a time."""
        raise NotImplementedError


def make_search(
    typical: Floats, windows: Windows | None, symmetric: bool, rng: np.random.Generator
) -> Search:
    """`symmetric` promises that all the times it will be given are."""
    return _Annealing(typical, rng, windows) if windows else _Kicking(typical, rng, symmetric)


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


class _Kicking(Search):
    """Iterated 3-opt, for tours without windows."""

    HEAT = 0.25
    KICKS_PER_STRETCH = 500

    def __init__(self, typical: Floats, rng: np.random.Generator, symmetric: bool) -> None:
        super().__init__(typical, rng)
        size = len(typical)
        there, back = (np.take_along_axis(each, self.walk.near, 1) for each in (typical, typical.T))
        promising = bool(np.abs(there - back).sum() <= 0.2 * there.sum())
        waiting, accepted = np.zeros((2, size + 1), dtype=np.int64)
        is_waiting = np.zeros(size, dtype=bool)
        self.state = Descent(
            np.zeros(size + 1), waiting, is_waiting, accepted, symmetric, promising
        )
        self.work_per_look = (4.5e-7 if promising else 1.3e-7) + size * (
            6e-10 if symmetric else 2e-9
        )

    def _stretches(self, times: Floats, effort: float, target: float) -> Iterator[Found]:
        total = int(effort * len(times))
        for done in range(0, total + 1, self.KICKS_PER_STRETCH):
            kicks, best = min(total - done, self.KICKS_PER_STRETCH), np.empty_like(self.walk.tour)
            cost, looks = iterate(times, self.walk, self.state, best, kicks, self.HEAT, target)
            yield Found(best, cost, 2e-5 + looks * self.work_per_look)


class _Annealing(Search):
    """Annealing, for tours with windows.

    Lateness starts cheap and reaches its full price as the tour cools, which lets the search
    cross between tours that are on time (compressed annealing, Ohlmann and Thomas 2007).
    """

    MOVES_PER_STOP = 100
    MOVES_PER_STRETCH = 20_000
    STAGES_WHEN_HOT = 24

    def __init__(self, typical: Floats, rng: np.random.Generator, windows: Windows) -> None:
        super().__init__(typical, rng)
        self.windows = windows
        self.trace = np.zeros((4, len(self.walk.tour)))

    def cost(self, times: Floats, tour: Tour) -> float:
        return tour_cost(times, self.windows, tour)

    def _stretches(self, times: Floats, effort: float, target: float) -> Iterator[Found]:
        start, factors = self.walk.tour.copy(), self.windows.lateness_factor
        yield Found(start, self.cost(times, start), 1e-5)
        leg = times[start[:-1], start[1:]].mean()
        # A short run starts part of the way down, as it has no time to recover from a hot start.
        hottest = min(2 * effort / self.STAGES_WHEN_HOT, 1)
        moves = int(max(effort, 0.2) * self.MOVES_PER_STOP * len(times))
        stages = max(round(hottest * self.STAGES_WHEN_HOT), 1 + moves // self.MOVES_PER_STRETCH)
        for left in reversed(range(stages)):
            warmth = hottest * left / stages
            eased = np.minimum(factors, 0.3 * 1000 ** (1 - warmth) ** 2) if left else factors
            windows, best = self.windows._replace(lateness_factor=eased), np.empty_like(start)
            temperature = leg * 0.04 * 30**warmth
            legs = anneal(times, windows, self.walk, self.trace, best, moves // stages, temperature)
            work = 3e-5 + moves / stages * 1e-7 + legs * 8e-9
            yield Found(best, self.cost(times, best), work)
