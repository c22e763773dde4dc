"""Promises against what happened, for one day or added up over many."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from typing import Literal

from itt_core.model.tracking import Promise, Tracking
from itt_core.schedule.arithmetic import TOLERANCE

Verdict = Literal["kept", "early", "late", "skipped", "not tracked"]


@dataclass(frozen=True)
class Tally:
    """Counts of stops. `expected_kept` and `expected_on_time` are what the plan foresaw.

    `held` counts those that were held to a time. A skipped stop is neither kept nor on time.
    """

    kept: int = 0
    early: int = 0
    late: int = 0
    skipped: int = 0
    expected_kept: float = 0.0
    held: int = 0
    on_time: int = 0
    expected_on_time: float = 0.0

    @property
    def promised(self) -> int:
        return self.kept + self.early + self.late + self.skipped

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


def verdicts(
    promises: Iterable[Promise], outcome: Tracking
) -> list[tuple[Promise, Verdict, float | None]]:
    """Each promise with what came of it, and the start of service if there was one."""
    served, skipped = dict(outcome.served), set(outcome.skipped)

    def verdict(promise: Promise) -> Verdict:
        if (start := served.get(promise.stop)) is None:
            return "skipped" if promise.stop in skipped else "not tracked"
        if start < promise.start - TOLERANCE:
            return "early"
        return "late" if start > promise.end + TOLERANCE else "kept"

    return [(each, verdict(each), served.get(each.stop)) for each in promises]


def tally(promises: Iterable[Promise], outcome: Tracking) -> Tally:
    """Stops of which the pings say nothing are left out."""
    total = Tally()
    for promise, verdict, start in verdicts(promises, outcome):
        if verdict != "not tracked":
            total += Tally(**{verdict: 1}, expected_kept=promise.chance)
            if promise.due is not None:
                on_time = start is not None and start <= promise.due + TOLERANCE
                total += Tally(held=1, on_time=on_time, expected_on_time=promise.on_time or 0.0)
    return total
