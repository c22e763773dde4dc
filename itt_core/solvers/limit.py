"""How long a solve may go on: counted work, which repeats exactly, under a clock that does not."""

import time
from dataclasses import dataclass

from itt_core.model.options import SolveOptions

CUT_SHORT = (
    "The search ran out of time, so another run may give another plan. "
    "Allow more seconds for a repeatable result."
)

# What is kept back from the clock for putting the plan together.
_WRAP_UP_SHARE = 0.04


@dataclass(eq=False)
class Limit:
    """An amount of work, in units of about a second, and a deadline on `time.monotonic`."""

    work: float
    deadline: float
    parent: "Limit | None" = None
    spent: float = 0.0
    cut_short: bool = False

    @classmethod
    def of(cls, options: SolveOptions) -> "Limit":
        """The limit of a whole solve that starts now."""
        seconds = options.seconds * (1 - _WRAP_UP_SHARE)
        return cls(options.work or options.seconds, time.monotonic() + seconds)

    @property
    def work_left(self) -> float:
        return max(self.work - self.spent, 0.0)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def whole(self) -> "Limit":
        """The limit of the whole solve."""
        return self.parent.whole if self.parent else self

    @property
    def fraction(self) -> float:
        """The share of the work that is done."""
        return min(self.spent / self.work, 1.0) if self.work else 1.0

    @property
    def notes(self) -> tuple[str, ...]:
        return (CUT_SHORT,) if self.cut_short else ()

    def share(self, fraction: float) -> "Limit":
        """A limit for one step, with that share of the work left; what it spends counts here too.

        Its share of the clock is larger, so that work and not the clock ends a slow step.
        """
        seconds = self.seconds_left * fraction * (2 - fraction)
        return Limit(self.work_left * fraction, time.monotonic() + seconds, self)

    def at_most(self, work: float) -> "Limit":
        """A limit for a step that is worth only so much of the work left."""
        return Limit(min(work, self.work_left), self.deadline, self)

    def spend(self, work: float) -> None:
        self.spent += work
        if self.parent:
            self.parent.spend(work)

    def reached(self) -> bool:
        """Whether to stop. If the clock is the reason, the whole solve is marked as cut short."""
        if not self.work_left:
            return True
        if self.seconds_left:
            return False
        self.mark_cut_short()
        return True

    def affords(self, work: float) -> bool:
        """Whether there is room for a step that cannot be interrupted."""
        if work > self.work_left:
            return False
        if work > self.seconds_left:
            self.mark_cut_short()
            return False
        return True

    def postpone(self, seconds: float) -> None:
        """Move the deadline, here and in the whole solve, by time that is not to be charged."""
        self.deadline += seconds
        if self.parent:
            self.parent.postpone(seconds)

    def expire(self) -> None:
        """End the clock now, for threads that watch it."""
        self.deadline = 0.0

    def mark_cut_short(self) -> None:
        self.cut_short = True
        if self.parent:
            self.parent.mark_cut_short()
