"""What a source of road routes offers, and the embedded one that searches an extract."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

import numpy as np
import pandas as pd

from itt_core.compiling import ensure_compiled
from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.roads.graph import UNREACHED, Arcs, Graph, minutes_and_km
from itt_core.roads.snapping import Snapped, Snapper

_SEARCHES_PER_TASK = 16
_MOST_THREADS = 8


class Router(Protocol):
    """Routes between points, which are rows of `lat, lon`."""

    def nearest(self, points: Floats) -> Floats:
        """The point on the roads from which each point is served."""
        ...

    def table(self, origins: Floats, destinations: Floats, on_progress: OnProgress) -> Floats:
        """Free-flow minutes and km, stacked, origin by destination; infinite with no way."""
        ...

    def lines(self, origins: Floats, destinations: Floats) -> list[Floats]:
        """The points of the route from each origin to the destination in the same row."""
        ...


class ExtractRouter:
    """The quickest routes on a graph, with a search per origin or per destination."""

    def __init__(self, graph: Graph, on_progress: OnProgress = ignore_progress) -> None:
        from itt_core.roads import search  # numba is slow to import

        ensure_compiled(search.load_search, on_progress)
        self._search, self._new_workspace = search.search, search.Workspace.for_arcs
        self._graph, self._snap = graph, Snapper(graph).snap

    def nearest(self, points: Floats) -> Floats:
        return self._snap(points).points

    def table(
        self, origins: Floats, destinations: Floats, on_progress: OnProgress = ignore_progress
    ) -> Floats:
        start, end = self._snap(origins), self._snap(destinations)
        if len(start) <= len(end):
            costs = self._from_each(self._graph.forward, start, end, -1, on_progress)
        else:
            costs = self._from_each(self._graph.backward, end, start, 1, on_progress).T
        leave, arrive = _straight_on(start, end)
        direct = end.costs[arrive] - start.costs[leave]
        np.minimum.at(costs, (start.owners[leave], end.owners[arrive]), direct)
        return minutes_and_km(costs)

    def lines(self, origins: Floats, destinations: Floats) -> list[Floats]:
        start, end = self._snap(origins), self._snap(destinations)
        graph, space = self._graph, self._new_workspace(self._graph.forward)
        lines = []
        for leg in range(len(start)):
            here, there = start.rows(leg), end.rows(leg)
            seeds, goals = start.states[here], end.states[there]
            self._search(graph.forward, seeds, -start.costs[here], *self._wanted(goals), space)
            costs = space.costs[goals] + end.costs[there]
            goal = int(costs.argmin())
            gain = end.costs[there] - start.costs[here, None]
            ahead = (seeds[:, None] == goals) & (start.shares[here, None] <= end.shares[there])
            direct = np.where(ahead, gain, UNREACHED)
            if direct.min() <= costs[goal]:
                seed, goal = divmod(int(direct.argmin()), len(goals))
                states = [seeds[seed]]
            else:
                states = [goals[goal]]
                while (before := space.previous[states[-1]]) >= 0:
                    states.append(before)
                seed = ~before
                states.append(seeds[seed])
            lines.append(
                self._along(states[::-1], start.shares[here][seed], end.shares[there][goal])
            )
        return lines

    def _from_each(
        self, arcs: Arcs, seeds: Snapped, goals: Snapped, sign: int, on_progress: OnProgress
    ) -> Ints:
        """Packed costs, seed by goal. `sign` is -1 where the seeds are origins, else 1.

        Arcs count whole links, so the part before an origin is taken off, and that before a
        destination added.
        """
        costs, wanted = np.empty((len(seeds), len(goals)), np.int64), self._wanted(goals.states)

        def fill(first: int) -> int:
            space = self._new_workspace(arcs)
            for point in range(first, min(first + _SEARCHES_PER_TASK, len(seeds))):
                rows = seeds.rows(point)
                self._search(arcs, seeds.states[rows], sign * seeds.costs[rows], *wanted, space)
                found = space.costs[goals.states]
                reached = np.where(found < UNREACHED, found - sign * goals.costs, UNREACHED)
                costs[point] = np.minimum.reduceat(reached, goals.starts[:-1])
            return first

        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
        try:
            for done in pool.map(fill, range(0, len(seeds), _SEARCHES_PER_TASK)):
                on_progress(Progress(done / len(seeds), "Finding the roads between stops"))
        finally:
            pool.shutdown(cancel_futures=True)
        return costs

    def _wanted(self, states: Ints) -> tuple[Bools, int]:
        """The states as a mask, and how many distinct ones there are."""
        wanted = np.zeros(len(self._graph.links), dtype=bool)
        wanted[states] = True
        return wanted, int(np.count_nonzero(wanted))

    def _along(self, states: Sequence[int], start: float, end: float) -> Floats:
        """The points of a path, from a share of its first link to a share of its last."""
        last = len(states) - 1
        parts = [
            self._graph.streets.part(link, start if at == 0 else 0, end if at == last else 1)
            for at, link in enumerate(self._graph.links[states].tolist())
        ]
        return np.vstack([parts[0], *(part[1:] for part in parts[1:])])


def _straight_on(start: Snapped, end: Snapped) -> tuple[Ints, Ints]:
    """The pairs of rows where a destination lies ahead of an origin on the same link."""
    sides = (pd.DataFrame({"state": each.states}).reset_index() for each in (start, end))
    leave, arrive = pd.merge(*sides, on="state")[["index_x", "index_y"]].to_numpy().T
    ahead = start.shares[leave] <= end.shares[arrive]
    return leave[ahead], arrive[ahead]
