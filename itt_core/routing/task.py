"""One single-tour solve under way: its problem in the solvers' terms, and its best plan so far."""

import time
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.options import OnProgress, Progress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.model.schedule import cost_on
from itt_core.routing.limit import Limit

# "Proven" means that no tour is better by more than this many minutes.
PROOF_TOLERANCE = 1e-3
REPORT_EVERY_S = 0.15

# Rows of the stop list in driving order, with the depot's 0 at both ends.
Tour = Ints


class Windows(NamedTuple):
    """The schedule's rules as arrays over the stops, in a form that compiled code accepts."""

    start: float
    opens: Floats
    closes: Floats
    service: Floats
    waiting_factor: Floats
    lateness_factor: Floats


@dataclass(frozen=True, eq=False)
class Solved:
    """A tour, its cost, and a cost that no tour gets under."""

    tour: Tour
    cost: float
    bound: float = 0.0

    @property
    def proven(self) -> bool:
        return self.cost - self.bound <= PROOF_TOLERANCE


@dataclass(eq=False)
class Task:
    """`compiled` says whether the kernels can be used without waiting for the compiler."""

    problem: Problem
    strategy: str
    options: SolveOptions
    limit: Limit
    compiled: bool
    on_progress: OnProgress = ignore_progress
    _best: Plan | None = field(default=None, init=False)
    _message: str = field(default="Looking for a first tour", init=False)
    _reported_at: float = field(default=-np.inf, init=False)

    @property
    def size(self) -> int:
        """The number of stops, with the depot."""
        return len(self.problem.stops)

    @cached_property
    def windows(self) -> Windows | None:
        """None where a tour's cost is just its travel time."""
        stops = self.problem.stops
        if not stops.has_windows:
            return None
        columns = ("opens", "closes", "service_min", "waiting_factor", "lateness_factor")
        windows = Windows(float(self.problem.start), *(stops.column(name, 0) for name in columns))
        windows.opens[0], windows.service[0] = -np.inf, 0
        return windows

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.options.seed)

    def route(self, tour: Tour) -> Route:
        ids = self.problem.stops.ids
        return Route(tuple(ids[row] for row in tour[1:-1]), self.problem.start)

    def cost(self, tour: Tour, times: Floats) -> float:
        return cost_on(self.problem, self.route(tour), times).total

    def plan(
        self,
        tour: Tour,
        regret: Regret | None = None,
        proven: bool = False,
        notes: tuple[str, ...] = (),
    ) -> Plan:
        routes = (self.route(tour),)
        return Plan(
            strategy=self.strategy, routes=routes, regret=regret, proven=proven, notes=notes
        )

    def offer(self, plan: Plan, message: str) -> None:
        """Make `plan` the one to keep if the user cancels."""
        if self._best is None:
            self._reported_at = -np.inf
        self._best, self._message = plan, message
        self.report()

    def offer_tour(self, tour: Tour, cost: float) -> None:
        self.offer(self.plan(tour), f"Best tour so far: {cost:,.1f} min")

    def report(self) -> None:
        """Tell the listener how things stand, unless it has just been told."""
        now = time.monotonic()
        if now - self._reported_at >= REPORT_EVERY_S:
            self._reported_at = now
            by_clock = 1 - self.limit.seconds_left / self.options.seconds
            fraction = max(self.limit.fraction, by_clock)
            self.on_progress(Progress(fraction, self._message, self._best))
