"""A solve under way: its limit, its seeds, its progress and its best plan so far."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from itt_core.compiling import ensure_compiled
from itt_core.model.options import OnProgress, Progress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.solvers.limit import Limit

REPORT_EVERY_S = 0.15

Message = str | Callable[[Plan], str]
T = TypeVar("T")


@dataclass(eq=False)
class Run:
    """What every solver is given. Only the thread that began the solve may offer or tick."""

    problem: Problem
    strategy: str
    options: SolveOptions
    limit: Limit
    on_progress: OnProgress = ignore_progress
    _offered: tuple[Callable[[], Plan], Message] | None = field(default=None, init=False)
    _progress: Progress = field(default=Progress(0, "Looking for a first plan"), init=False)
    _reported_at: float = field(default=-math.inf, init=False)

    def seed(self, *purpose: int) -> int:
        """A seed of its own for each purpose, so that no search sees the days of `options.seed`."""
        state = np.random.SeedSequence(self.options.seed, spawn_key=purpose).generate_state(1)
        return int(state[0]) >> 1

    def load(self, loader: Callable[[], None]) -> None:
        """Get compiled code ready. Waiting for the compiler is not charged to the solve.

        Call this before taking shares of the limit, since those keep their deadlines.
        """

        def report(waiting: Progress) -> None:
            self.on_progress(replace(self._progress, message=waiting.message))

        self.limit.postpone(ensure_compiled(loader, report))

    def offer(self, make_plan: Callable[[], Plan], message: Message) -> None:
        """Name the plan to keep if the user cancels, and what to say about it.

        `make_plan` is called only when the listener is next told, which may be in a later `tick`.
        `message` is a text, or a function that makes one from the plan.
        """
        if self._progress.best is None:
            self._reported_at = -math.inf
        self._offered = make_plan, message
        self.tick()

    def tick(self) -> None:
        """Tell the listener how things stand, unless it has just been told."""
        listening = self.on_progress is not ignore_progress
        if not listening or time.monotonic() - self._reported_at < REPORT_EVERY_S:
            return
        message, best = self._progress.message, self._progress.best
        if self._offered:
            (make_plan, text), self._offered = self._offered, None
            best = make_plan()
            message = text if isinstance(text, str) else text(best)
        by_clock = 1 - self.limit.whole.seconds_left / self.options.seconds
        fraction = max(self.limit.whole.fraction, by_clock, self._progress.fraction)
        self._progress = Progress(float(fraction), message, best)
        self._reported_at = time.monotonic()
        self.on_progress(self._progress)

    def side_by_side(self, jobs: Sequence[Callable[[], T]], abort: Callable[[], None]) -> list[T]:
        """Run jobs in threads while reporting progress. `abort` ends them if we are interrupted."""
        with ThreadPoolExecutor(len(jobs)) as threads:
            running = [threads.submit(job) for job in jobs]
            try:
                while wait(running, REPORT_EVERY_S / 2).not_done:
                    self.tick()
            except BaseException:
                abort()
                raise
        return [each.result() for each in running]
