"""A single-tour solve under way, in the terms that its solvers use."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.intervals import Intervals
from itt_core.model.plan import Plan, Route
from itt_core.solvers.run import Run
from itt_core.solvers.tour.windows import Windows, serve

# "Proven" means that no tour is better by more than this many minutes.
PROOF_TOLERANCE = 1e-3

# Places in `TourRun.ids` in driving order, with the depot's 0 at both ends.
Tour = Ints


@dataclass(frozen=True, eq=False)
class Solution:
    """A tour, its cost, and a lower bound on the cost of every tour."""

    tour: Tour
    cost: float
    bound: float = 0.0

    @property
    def proven(self) -> bool:
        return bool(self.cost - self.bound <= PROOF_TOLERANCE)

    def with_bound(self, bound: float) -> "Solution":
        return Solution(self.tour, self.cost, float(max(self.bound, bound)))

    def merge(self, other: "Solution") -> "Solution":
        """The cheaper tour and the higher bound of two solutions on the same times."""
        better = other if other.cost < self.cost - 1e-9 else self
        return better.with_bound(max(self.bound, other.bound))


OnTour = Callable[[Solution], None]


@dataclass(eq=False, kw_only=True)
class TourRun(Run):
    """A run that orders the stops `ids`, the first being the depot, leaving at `departure`."""

    ids: tuple[str, ...]
    departure: float
    _seeds_used: int = field(default=0, init=False)

    @property
    def size(self) -> int:
        """The number of stops, with the depot."""
        return len(self.ids)

    @cached_property
    def intervals(self) -> Intervals:
        return self.problem.intervals.select(self.ids)

    @cached_property
    def timing(self) -> Windows:
        rows = np.array([self.problem.stops.index(each) for each in self.ids])
        return Windows.of(self.problem, rows, self.departure)

    @cached_property
    def windows(self) -> Windows | None:
        """The `timing`, or None where a tour's cost is just its travel time."""
        return self.timing if self.problem.stops.select(self.ids).has_windows else None

    @property
    def undirected(self) -> bool:
        """Whether every worst scenario is symmetric."""
        return self.intervals.symmetric and self.problem.slow_both_ways

    def new_seed(self) -> int:
        self._seeds_used += 1
        return self.seed(0, self._seeds_used)

    def cost(self, tour: Tour, times: Floats) -> float:
        """Travel plus priced waiting and lateness."""
        cost, clock = times[tour[:-1], tour[1:]].sum(), self.departure
        for leg in pairwise(tour.tolist()) if self.windows else ():
            clock, waiting, lateness = serve(self.timing, *leg, clock, times[leg])
            cost += waiting + lateness
        return float(cost)

    def route(self, tour: Tour) -> Route:
        return Route(tuple(self.ids[at] for at in tour[1:-1]), self.departure)

    def plan(self, tour: Tour) -> Plan:
        return Plan(strategy=self.strategy, routes=(self.route(tour),))

    def offer_tour(self, best: Solution) -> None:
        self.offer(lambda: self.plan(best.tour), f"Best tour so far: {best.cost:,.1f} min")


def nearest_neighbour_tour(costs: Floats) -> Tour:
    """The tour that always takes the cheapest leg to a stop that it has not visited."""
    tour, visited = np.zeros(len(costs) + 1, dtype=int), np.zeros(len(costs))
    for at in range(1, len(costs)):
        visited[tour[at - 1]] = np.inf
        tour[at] = (costs[tour[at - 1]] + visited).argmin()
    return tour
