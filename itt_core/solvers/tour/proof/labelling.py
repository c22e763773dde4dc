"""A labelling algorithm for tours with windows (Dumas et al. 1995).

A label is the beginning of a tour. Labels are extended a stop at a time, and dropped when their
lower bound is too high or another label dominates them.
"""

from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.proof import held_karp
from itt_core.solvers.tour.tour_run import Solution
from itt_core.solvers.tour.windows import Windows, serve

# A label's customers and its last stop share one 64-bit key.
MOST_STOPS = 57
_WIDTHS = (24, 400, 4_000, 40_000, 160_000)
_CHUNK = 2048


class _Labels(NamedTuple):
    """Each label's customers `left` to serve, as bits, and the `parent` that it extends."""

    left: Ints
    last: Ints
    parent: Ints
    clock: Floats
    cost: Floats

    def pick(self, rows: Ints | slice) -> "_Labels":
        return _Labels._make(column[rows] for column in self)


class TourList(NamedTuple):
    """Tours as rows, and their costs. Any tour that was dropped costs at least `bound`."""

    tours: Ints
    costs: Floats
    bound: float


class Labelling:
    """The algorithm on one matrix of times, with the tables that its lower bounds need."""

    def __init__(self, times: Floats, windows: Windows) -> None:
        self.times, self.windows, self.size = times, windows, len(times)
        self.customers = np.arange(1, self.size)
        self.bits = 1 << (self.customers - 1)
        self.quickest = times.copy()
        for via in self.customers:
            detour = self.quickest[:, via, None] + windows.stay[via] + self.quickest[via]
            np.minimum(self.quickest, detour, out=self.quickest)
        apart = times + np.diag(np.full(self.size, np.inf))
        self.leaving = apart.min(axis=1)
        self.reaching = (apart - self.leaving[:, None]).min(axis=0)
        self.ways = (
            held_karp.shortest_ways_home(times) if self.size <= held_karp.MOST_STOPS else None
        )

    def improve(self, best: Solution, limit: Limit) -> Solution:
        """Improve or prove `best`, keeping more labels each time until none is lost."""
        for width in _WIDTHS:
            listed = self.tours_under(
                best.cost - 1e-6, width, limit, not self.windows.waiting_can_move
            )
            if listed is None:
                break
            if len(listed.costs):
                at = listed.costs.argmin()
                best = best.merge(Solution(listed.tours[at].astype(int), float(listed.costs[at])))
            best = best.with_bound(min(listed.bound, best.cost))
            if best.proven:
                break
        return best

    def tours_under(
        self, ceiling: float, width: int, limit: Limit, drop_dominated: bool
    ) -> TourList | None:
        """The tours under `ceiling`, keeping `width` labels a step. None if out of time."""
        depot = np.zeros(1, dtype=int)
        labels = _Labels(
            depot + self.bits.sum(), depot, depot, depot + self.windows.start, 0.0 * depot
        )
        trail, bound = [], ceiling
        for to_go in range(self.size - 1, 0, -1):
            work = 2e-4 + len(labels.cost) * to_go * (4.5e-7 + 1.2e-8 * self.size)
            if not limit.affords(work):
                return None
            limit.spend(work)
            labels = self._extend(labels)
            labels = self._undominated(labels) if drop_dominated else labels
            pieces = (
                labels.pick(slice(at, at + _CHUNK)) for at in range(0, len(labels.cost), _CHUNK)
            )
            floors = np.concatenate([self._lower_bounds(piece) for piece in pieces])
            kept = np.flatnonzero(floors < ceiling)
            if len(kept) > width:
                kept = kept[floors[kept].argsort(kind="stable")]
                kept, bound = kept[:width], min(bound, floors[kept[width]])
            if not len(kept):
                return TourList(np.zeros((0, self.size + 1), dtype=int), np.zeros(0), bound)
            labels = labels.pick(kept)
            trail.append((labels.last, labels.parent))
        home = self.times[labels.last, 0]
        costs = labels.cost + home + serve(self.windows, labels.last, 0, labels.clock, home)[2]
        return TourList(_retrace(trail), costs, bound)

    def _extend(self, labels: _Labels) -> _Labels:
        parent, customer = np.nonzero(labels.left[:, None] & self.bits)
        leg = labels.last[parent], customer + 1
        clock, waiting, lateness = serve(self.windows, *leg, labels.clock[parent], self.times[leg])
        cost = labels.cost[parent] + self.times[leg] + waiting + lateness
        left = labels.left[parent] ^ self.bits[customer]
        return _Labels(left, customer + 1, parent, clock, cost)

    def _undominated(self, labels: _Labels) -> _Labels:
        """Drop a label if an earlier one is cheaper by all the waiting that its lead could cost."""
        windows = self.windows
        lead_ends = max(windows.reopens.max(), windows.start)
        worth = labels.cost - windows.waiting_factor.max() * np.minimum(labels.clock, lead_ends)
        key = labels.left << 6 | labels.last
        order = np.lexsort((labels.clock, key))
        group = np.cumsum(np.diff(key[order], prepend=-1) != 0)
        # Complex numbers compare by real part first, so the running minimum restarts each group.
        least = np.minimum.accumulate(worth[order] * 1j - group)
        return labels.pick(order[np.diff(least, prepend=0) != 0])

    def _lower_bounds(self, labels: _Labels) -> Floats:
        """For each label, a cost that no tour that begins so gets under."""
        windows, rest = self.windows, slice(1, None)
        due = (labels.left[:, None] & self.bits) != 0
        # Parking is left out of these times, which keeps them the earliest possible.
        unparked, ahead = windows._replace(shares_parking=False), self.quickest[labels.last, rest]
        leaving, _, lateness = serve(unparked, None, rest, labels.clock[:, None], ahead)
        stay = (due * windows.stay[rest]).sum(axis=1)
        if self.ways is None:
            travel = (due * (self.leaving + self.reaching)[rest]).sum(axis=1)
            travel += self.leaving[labels.last] + self.reaching[0]
        else:
            travel = self.ways[labels.last, labels.left]
        back = np.where(due, leaving + self.quickest[rest, 0], -np.inf).max(axis=1)
        home = np.maximum(back, labels.clock + travel + stay)
        if windows.shares_parking:
            stay += (due * windows.parking[rest]).sum(axis=1) + windows.parking[labels.last]
        # Until the return, every minute outside a stay is travel or waiting, and costs 1 or more.
        to_come = np.maximum(home - labels.clock - stay, travel) + (lateness * due).sum(axis=1)
        return labels.cost + to_come + serve(unparked, None, 0, home, 0.0)[2]


def _retrace(trail: list[tuple[Ints, Ints]]) -> Ints:
    rows = np.arange(len(trail[-1][0]))
    # A byte per stop, as a listing holds hundreds of thousands of tours.
    tours: np.ndarray = np.zeros((len(rows), len(trail) + 2), dtype=np.int8)
    for at, (last, parent) in reversed(list(enumerate(trail, start=1))):
        tours[:, at], rows = last[rows], parent[rows]
    return tours
