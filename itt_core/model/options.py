"""What steers a solve, and how it reports back."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from itt_core.model.errors import InputError
from itt_core.model.plan import Plan


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """Limits for every strategy, and the settings of those that have one.

    `seconds` bounds the whole solve by the clock. `work` bounds it by counted steps, in units of
    about a second on two current cores, and follows `seconds` unless given. The same seed and
    work give the same plan; a plan that the clock cut short says so in its notes.

    With a `budget`, `pessimism` plans for at most that many legs going wrong.
    """

    seconds: float = 10.0
    work: float | None = None
    seed: int = 0
    pessimism: float = 0.7
    budget: int | None = None
    buffer: float = 1.2
    target: float = 0.95

    def __post_init__(self) -> None:
        rules = (
            ("seconds", 0 < self.seconds < math.inf, "a time above 0"),
            ("work", self.work is None or 0 < self.work < math.inf, "an amount above 0"),
            ("seed", 0 <= self.seed < 2**31, "a whole number from 0 to 2,147,483,647"),
            ("pessimism", 0 <= self.pessimism <= 1, "a share from 0 to 1"),
            ("budget", self.budget is None or self.budget >= 0, "0 or more legs"),
            ("buffer", 1 <= self.buffer <= 10, "a factor from 1 to 10, such as 1.2"),
            ("target", 0 < self.target <= 1, "a share above 0 and up to 1, such as 0.95"),
        )
        for name, holds, remedy in rules:
            if not holds:
                raise InputError(f"{name} is {getattr(self, name):g}. Give {remedy}.")


@dataclass(frozen=True)
class Progress:
    """How far long work has come. `best` is a whole plan, fit to keep if the user cancels."""

    fraction: float
    message: str
    best: Plan | None = None


OnProgress = Callable[[Progress], None]


def ignore_progress(progress: Progress) -> None:
    """The default listener."""
