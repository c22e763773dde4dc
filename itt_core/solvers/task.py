"""One single-tour solve under way: its problem in the solvers' terms, and its best plan so far."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.options import OnProgress, Progress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import cost_on
from itt_core.solvers.compiling import NOT_COMPILED, is_ready
from itt_core.solvers.limit import Limit
from itt_core.solvers.loaders import load_plain, load_timed
from itt_core.solvers.windows import Windows

# "Proven" means that no tour is better by more than this many minutes.
PROOF_TOLERANCE = 1e-3
REPORT_EVERY_S = 0.15
_LEAST_USEFUL_S = 0.6
_WAITING = "Compiling the fast search, which is needed only once"

# Rows of the stop list in driving order, with the depot's 0 at both ends.
Tour = Ints
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Solved:
    """A tour, its cost, and a cost that no tour gets under."""

    tour: Tour
    cost: float
    bound: float = 0.0

    @property
    def proven(self) -> bool:
        return self.cost - self.bound <= PROOF_TOLERANCE

    def merge(self, other: "Solved") -> "Solved":
        """The cheaper tour and the higher bound of two answers to one question."""
        better = other if other.cost < self.cost - 1e-9 else self
        return Solved(better.tour, better.cost, float(max(self.bound, other.bound)))


@dataclass(eq=False)
class Task:
    problem: Problem
    strategy: str
    options: SolveOptions
    limit: Limit
    on_progress: OnProgress = ignore_progress
    _lacked_kernels: bool = field(default=False, init=False)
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
        return Windows.of(self.problem) if self.problem.stops.has_windows else None

    @property
    def reversible(self) -> bool:
        """Whether a tour driven backwards has the same regret."""
        return self.problem.intervals.symmetric and not self.windows

    @property
    def undirected(self) -> bool:
        """Whether every worst scenario is symmetric."""
        return self.problem.intervals.symmetric and self.problem.slow_both_ways

    @property
    def notes(self) -> tuple[str, ...]:
        """Why another run may give another plan, if it may."""
        return (NOT_COMPILED,) if self._lacked_kernels else self.limit.notes

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.options.seed)

    def has_kernels(self, patient: bool = False) -> bool:
        """Whether compiled code can be used. A patient caller waits for it while that can pay."""
        if self._lacked_kernels and not patient:
            return False
        while not (ready := is_ready(load_timed if self.windows else load_plain, self.limit)):
            if not patient or self.limit.seconds_left < _LEAST_USEFUL_S:
                break
            self._lacked_kernels, self._message = True, _WAITING
            self.report()
            time.sleep(REPORT_EVERY_S)
        if ready and self._lacked_kernels:
            self.limit.mark_cut_short()
        self._lacked_kernels = not ready
        return ready

    def side_by_side(self, jobs: Sequence[Callable[[], T]], abort: Callable[[], None]) -> list[T]:
        """Run jobs in threads while reporting progress. `abort` ends them if we are interrupted."""
        with ThreadPoolExecutor(len(jobs)) as threads:
            running = [threads.submit(job) for job in jobs]
            try:
                while wait(running, REPORT_EVERY_S / 2).not_done:
                    self.report()
            except BaseException:
                abort()
                raise
        return [each.result() for each in running]

    def route(self, tour: Tour) -> Route:
        ids = self.problem.stops.ids
        return Route(tuple(ids[row] for row in tour[1:-1]), self.problem.start)

    def cost(self, tour: Tour, times: Floats) -> float:
        if not self.windows:
            return float(times[tour[:-1], tour[1:]].sum())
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
