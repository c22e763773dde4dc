"""Promises in the form that a customer is told: round times, or a slot of a fixed width."""

import math
from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.schedule.arithmetic import TOLERANCE

# Slots whose chances differ by less than this are equally good, and the most central is taken.
_TIE = 0.002


@dataclass(frozen=True)
class CustomerWindow:
    """Service starts from `start` to `end`, in minutes after midnight, on a `chance` of days."""

    start: float
    end: float
    chance: float


@dataclass(frozen=True)
class PromiseStyle:
    """A promise begins on a multiple of `step` minutes.

    It is the central window that holds on a share `level` of days, rounded outwards. With `slot`,
    it is that many minutes wide instead, and lies where it holds most often.
    """

    level: float = 0.9
    step: float = 5.0
    slot: float | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.step <= 60:
            raise InputError(
                f"Promises cannot be rounded to {self.step:g} minutes. Give 1 to 60, such as 5."
            )
        if self.slot is not None and not self.step <= self.slot <= 12 * 60:
            raise InputError(
                f"A slot of {self.slot:g} minutes is out of range. "
                f"Give {self.step:g} to 720, such as 60."
            )

    def window(self, starts: Floats) -> CustomerWindow:
        """The promise for one stop, given its start of service in each scenario."""
        starts = np.sort(starts)
        if self.slot is not None:
            return self._best_slot(starts, self.slot)
        early, late = np.quantile(starts, [(1 - self.level) / 2, (1 + self.level) / 2])
        start = self.step * math.floor(early / self.step + TOLERANCE)
        end = max(self.step * math.ceil(late / self.step - TOLERANCE), start + self.step)
        return CustomerWindow(start, end, float(_share_within(starts, start, end)))

    def _best_slot(self, starts: Floats, width: float) -> CustomerWindow:
        """No slot begins before the round time that precedes the earliest possible start."""
        first, last = np.floor(starts[[0, -1]] / self.step + TOLERANCE)
        begins = self.step * np.arange(first, last + 1)
        chances = _share_within(starts, begins, begins + width)
        off_centre = np.abs(begins + width / 2 - starts.mean())
        best = np.where(chances >= chances.max() - _TIE, off_centre, np.inf).argmin()
        return CustomerWindow(
            float(begins[best]), float(begins[best] + width), chances[best].item()
        )


def _share_within(ordered: Floats, start: Floats | float, end: Floats | float) -> Floats:
    inside = ordered.searchsorted(end + TOLERANCE) - ordered.searchsorted(start - TOLERANCE)
    return np.divide(inside, len(ordered))
