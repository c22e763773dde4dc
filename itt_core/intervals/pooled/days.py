"""How whole days differ: a slow day is slow everywhere, to the degree the log shows."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from itt_core.intervals.pooled.drives import Spells
from itt_core.intervals.pooled.layer import Layer
from itt_core.intervals.pooled.week import DAY_SLOTS
from itt_core.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Days:
    """Shares of a drive's variance that it has in common with its day, and with its hour."""

    spread: float
    day_share: float
    hour_share: float

    @classmethod
    def of(cls, spells: Spells, layer: Layer, spread: float) -> "Days":
        day, hour = (min(each.variance / spread**2, 0.45) for each in layer.effects)
        return cls(spread, day, hour)

    def draw(self, count: int, day: date | None, rng: np.random.Generator) -> tuple[Floats, float]:
        """Normal scores shared by all legs, per slot and scenario, and the variance left over."""
        shared = np.sqrt(self.day_share) * rng.standard_normal(count)
        shared = shared + np.sqrt(self.hour_share) * rng.standard_normal((DAY_SLOTS, count))
        return shared, 1 - self.day_share - self.hour_share
