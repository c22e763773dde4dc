"""Tours with windows, built a stop at a time while dropping the beginnings that cannot win."""

from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import Solved
from itt_core.solvers.tours import subsets
from itt_core.solvers.windows import Windows

# A label's customers and its last stop share one 64-bit key.
MOST_STOPS = 57
_WIDTHS = (24, 400, 4_000, 40_000, 160_000)
_CHUNK = 2048


class _Labels(NamedTuple):
    """Beginnings of tours: the customers `left` as bits, and the `parent` one stop earlier."""

    left: Ints
    last: Ints
    parent: Ints
    clock: Floats
    cost: Floats

    def pick(self, rows: Ints | slice) -> "_Labels":
        return _Labels._make(column[rows] for column in self)


class Grown(NamedTuple):
    """Tours as rows, and their costs. Any tour that was dropped costs at least `bound`."""

    tours: Ints
    costs: Floats
    bound: float


class Grower:
    def __init__(self, times: Floats, windows: Windows) -> None:
        self.times, self.windows, self.size = times, windows, len(times)
        self.customers = np.arange(1, self.size)
        self.bits = 1 << (self.customers - 1)
        self.quickest = times.copy()
        for via in self.customers:
            detour = self.quickest[:, via, None] + windows.service[via] + self.quickest[via]
            np.minimum(self.quickest, detour, out=self.quickest)
        apart = times + np.diag(np.full(self.size, np.inf))
        self.leaving = apart.min(axis=1)
        self.reaching = (apart - self.leaving[:, None]).min(axis=0)
        self.ways = subsets.ways_home(times) if self.size <= subsets.MOST_STOPS else None

    def best(self, known: Solved, limit: Limit) -> Solved:
        """Improve or prove `known`, keeping more beginnings each time until none is lost."""
        for width in _WIDTHS:
            grown = self.grow(known.cost - 1e-6, width, limit, merge=True)
            if grown is None:
                break
            if len(grown.costs):
                at = grown.costs.argmin()
                known = known.merge(Solved(grown.tours[at].astype(int), float(grown.costs[at])))
            known = known.merge(Solved(known.tour, known.cost, min(grown.bound, known.cost)))
            if known.proven:
                break
        return known

    def grow(self, ceiling: float, width: int, limit: Limit, merge: bool) -> Grown | None:
        """The tours under `ceiling`, keeping `width` beginnings a step. None if out of time.

        With `merge`, a beginning is dropped if another through the same stops is surely as good.
        """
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
            labels = self._undominated(labels) if merge else labels
            pieces = (
                labels.pick(slice(at, at + _CHUNK)) for at in range(0, len(labels.cost), _CHUNK)
            )
            floors = np.concatenate([self._floor(piece) for piece in pieces])
            kept = np.flatnonzero(floors < ceiling)
            if len(kept) > width:
                kept = kept[floors[kept].argsort(kind="stable")]
                kept, bound = kept[:width], min(bound, floors[kept[width]])
            if not len(kept):
                return Grown(np.zeros((0, self.size + 1), dtype=int), np.zeros(0), bound)
            labels = labels.pick(kept)
            trail.append((labels.last, labels.parent))
        home = self.times[labels.last, 0]
        costs = labels.cost + home + self.windows.lateness(0, labels.clock + home)
        return Grown(_retrace(trail), costs, bound)

    def _extend(self, labels: _Labels) -> _Labels:
        parent, customer = np.nonzero(labels.left[:, None] & self.bits)
        minutes = self.times[labels.last[parent], customer + 1]
        clock, penalty = self.windows.serve(customer + 1, labels.clock[parent] + minutes)
        left = labels.left[parent] ^ self.bits[customer]
        return _Labels(left, customer + 1, parent, clock, labels.cost[parent] + minutes + penalty)

    def _undominated(self, labels: _Labels) -> _Labels:
        """A label beats a later one if it is cheaper by all the waiting its lead could cost."""
        windows = self.windows
        lead_ends = max(windows.opens.max(), windows.start)
        worth = labels.cost - windows.waiting_factor.max() * np.minimum(labels.clock, lead_ends)
        key = labels.left << 6 | labels.last
        order = np.lexsort((labels.clock, key))
        group = np.cumsum(np.diff(key[order], prepend=-1) != 0)
        # Complex numbers compare by real part first, so the running minimum restarts each group.
        least = np.minimum.accumulate(worth[order] * 1j - group)
        return labels.pick(order[np.diff(least, prepend=0) != 0])

    def _floor(self, labels: _Labels) -> Floats:
        """A cost that no tour with each beginning gets under."""
        windows, rest = self.windows, slice(1, None)
        due = (labels.left[:, None] & self.bits) != 0
        arrival = labels.clock[:, None] + self.quickest[labels.last, rest]
        late = (windows.lateness(self.customers, arrival) * due).sum(axis=1)
        service = (due * windows.service[rest]).sum(axis=1)
        if self.ways is None:
            travel = (due * (self.leaving + self.reaching)[rest]).sum(axis=1)
            travel += self.leaving[labels.last] + self.reaching[0]
        else:
            travel = self.ways[labels.last, labels.left]
        back = (
            np.maximum(arrival, windows.opens[rest]) + (windows.service + self.quickest[:, 0])[rest]
        )
        home = np.maximum(np.where(due, back, -np.inf).max(axis=1), labels.clock + travel + service)
        # Until the return, every minute but service is travel or waiting, and costs 1 or more.
        return labels.cost + home - labels.clock - service + late + windows.lateness(0, home)


def _retrace(trail: list[tuple[Ints, Ints]]) -> Ints:
    rows = np.arange(len(trail[-1][0]))
    # A byte per stop, as a listing holds hundreds of thousands of tours.
    tours: np.ndarray = np.zeros((len(rows), len(trail) + 2), dtype=np.int8)
    for at, (last, parent) in reversed(list(enumerate(trail, start=1))):
        tours[:, at], rows = last[rows], parent[rows]
    return tours
