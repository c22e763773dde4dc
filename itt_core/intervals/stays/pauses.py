"""Standing still between stops: halts that nobody planned, and the drivers' habitual break."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats

_MINUTE = pd.Timedelta(minutes=1)
_FULL_SHIFT_PASSAGES = 5


@dataclass(frozen=True, eq=False)
class Halts:
    """Halts come at a `rate` per minute driven. `minutes` holds what each one cost, in order."""

    rate: float = 0.0
    minutes: Floats = field(default_factory=lambda: np.zeros(1))

    @classmethod
    def of(cls, passages: pd.DataFrame, direct: Floats) -> "Halts":
        """`direct` is what each passage should have taken with no halt."""
        halted = (passages["halt_min"] > 0).to_numpy()
        if not halted.any():
            return cls()
        moving = passages["duration_s"] / 60 - passages["halt_min"] - passages["break_min"]
        # One halt's detour cannot be told from that day's traffic, but their average can.
        detour = max(float((moving - direct)[halted].mean()), 0)
        return cls(halted.sum() / direct.sum(), np.sort(passages["halt_min"][halted]) + detour)

    @property
    def share(self) -> float:
        """The minutes that halts add to each minute of driving, on average."""
        return self.rate * float(self.minutes.mean())

    def during(self, driving: Floats, luck: Floats) -> Floats:
        """The minutes lost on drives of these lengths, given a uniform number for each."""
        chance = np.clip(self.rate * driving, 1e-12, 1)
        longest_first = np.minimum(luck / chance, 1) * len(self.minutes)
        return np.append(self.minutes[::-1], 0).take(longest_first.astype(np.intp))


@dataclass(frozen=True, eq=False)
class Breaks:
    """For each shift in the log, the clock time from which its break was due, and its length.

    The length is 0 for a shift that had none.
    """

    due: Floats
    minutes: Floats

    @classmethod
    def of(cls, visits: pd.DataFrame) -> "Breaks | None":
        """None where breaks are no habit."""
        rested = visits[visits["break_min"] > 0]
        if rested.empty:
            return None
        # A break is due during the drive and the stay before it, so take the middle of those.
        began = rested["departure"] - rested["break_min"] * _MINUTE
        before = visits["departure"].shift().fillna(visits["arrival"])[rested.index]
        due = before + (began - before) / 2
        full_shifts = (visits["shift"].value_counts() > _FULL_SHIFT_PASSAGES).sum()
        without = (0, max(full_shifts - len(rested), 0))
        clock = (due - due.dt.normalize()) / _MINUTE
        return cls(np.pad(clock, without), np.pad(rested["break_min"], without))

    @property
    def share(self) -> float:
        return float(np.mean(self.minutes > 0))

    @property
    def usual(self) -> tuple[float, float]:
        """The median clock time and length of the breaks that were taken."""
        taken = self.minutes > 0
        return float(np.median(self.due[taken])), float(np.median(self.minutes[taken]))
