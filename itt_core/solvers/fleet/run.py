"""One fleet solve under way: its limits, and its best plan so far."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from itt_core.model.options import OnProgress, Progress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.solvers.compiling import is_ready
from itt_core.solvers.fleet.chain import load_kernels
from itt_core.solvers.fleet.day import Day, Trip, as_routes
from itt_core.solvers.fleet.reasons import left_out
from itt_core.solvers.fleet.rules import money
from itt_core.solvers.limit import Limit
from itt_core.solvers.run import REPORT_EVERY_S

# A solve with this many seconds can spend half of them waiting for the compiler.
WORTH_WAITING_S = 30.0
POLL_S = 0.25


@dataclass(eq=False)
class Run:
    problem: Problem
    strategy: str
    options: SolveOptions
    limit: Limit
    on_progress: OnProgress = ignore_progress
    _best: Plan | None = field(default=None, init=False)
    _message: str = field(default="Looking for a first plan", init=False)
    _reported_at: float = field(default=-math.inf, init=False)

    def __post_init__(self) -> None:
        # More work than this finds nothing better on so few stops.
        self.limit.work = min(self.limit.work, 0.02 + (len(self.problem.stops) / 22) ** 3)

    def seed(self, *purpose: int) -> int:
        """A seed of its own for each purpose, so that no search sees the days of `options.seed`."""
        state = np.random.SeedSequence(self.options.seed, spawn_key=purpose).generate_state(1)
        return int(state[0]) >> 1

    @cached_property
    def compiled(self) -> bool:
        """Whether this solve has the compiled search."""
        seconds = self.options.seconds
        while not is_ready(load_kernels, self.limit):
            if seconds < WORTH_WAITING_S or self.limit.seconds_left < seconds / 2:
                return False
            self._message = "Compiling the search, which happens only once"
            self.tick()
            time.sleep(POLL_S)
        return True

    def plan(self, day: Day, trips: Sequence[Trip], notes: tuple[str, ...] = ()) -> Plan:
        return Plan(
            strategy=self.strategy,
            routes=as_routes(self.problem, day, trips),
            unserved=left_out(self.problem, day, trips),
            notes=notes,
        )

    def offer(self, day: Day, trips: Callable[[], Sequence[Trip]], remark: str = "") -> None:
        """Make these trips the plan to keep on Cancel. They are asked for only when it is time."""
        if self._due():
            found = trips()
            self._best = self.plan(day, found)
            unit = f"for {len(found)} of {len(day.vans)} vehicles" if self.problem.fleet else "min"
            self._message = f"Best so far: {money(day, found):,.0f} {unit}{remark}"
            if self._best.unserved:
                self._message += f", {len(self._best.unserved)} left out"
            self.tick()

    def tick(self) -> None:
        """Tell the listener how things stand, unless it has just been told."""
        if self._due():
            self._reported_at = time.monotonic()
            by_clock = 1 - self.limit.seconds_left / self.options.seconds
            fraction = max(self.limit.fraction, by_clock)
            self.on_progress(Progress(fraction, self._message, self._best))

    def _due(self) -> bool:
        listening = self.on_progress is not ignore_progress
        return listening and time.monotonic() - self._reported_at >= REPORT_EVERY_S
