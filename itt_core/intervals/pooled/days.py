"""How whole days differ: a slow day is slow everywhere, to the degree the log shows."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from itt_core.intervals.pooled.drives import Spells
from itt_core.intervals.pooled.layer import Layer
from itt_core.intervals.pooled.week import DAY_SLOTS, DAY_TURNS, SLOT_MIN
from itt_core.model.arrays import Bools, Floats

# With fewer weekdays or weekend days than this, days of either kind stand in.
_ENOUGH_ALIKE = 4
# Legs keep some luck of their own, even if the log's days differ more than anything else.
_MOST_SHARED = 0.9


@dataclass(frozen=True, eq=False)
class Days:
    """How much slower than usual each slot of each day in the log ran, from midnight on.

    The unit is `spread`, the usual standard deviation of a drive's log time. A thin log shows
    that days and half hours differ without showing which were slow; `unseen` holds the two
    variances that `profiles` lacks for that reason. `paced` is variance of log time that each
    route's pace will add, and that drives therefore leave out of their own luck.
    """

    spread: float
    profiles: Floats
    weekend: Bools
    unseen: tuple[float, float]
    paced: float = 0.0

    @classmethod
    def of(cls, spells: Spells, layer: Layer, spread: float) -> "Days":
        day, (of_day, of_spell) = spells.factors[0].level, layer.effects
        profiles = np.repeat(of_day.values[:-1, None], DAY_SLOTS, axis=1)
        profiles[day, spells.slots % DAY_SLOTS] += of_spell.values[:-1]
        profiles = np.roll(profiles, DAY_TURNS // SLOT_MIN, axis=1)
        weekend = np.unique(spells.slots // DAY_SLOTS) % 7 >= 5
        spread = max(spread, np.sqrt((of_day.variance + of_spell.variance) / _MOST_SHARED))
        by_day, by_spell = (
            max(each.variance - each.values[:-1].var(), 0) / spread**2 for each in layer.effects
        )
        return cls(spread, profiles / spread, weekend, (by_day, by_spell))

    @property
    def day_variance(self) -> float:
        """The variance of log time that all the drives of a day share."""
        return float(self.profiles.mean(axis=1).var() + self.unseen[0]) * self.spread**2

    def draw(self, count: int, day: date | None, rng: np.random.Generator) -> tuple[Floats, float]:
        """Normal scores shared by all legs, as slot x scenario, and the variance left over."""
        alike = self.weekend == (day is not None and day.weekday() >= 5)
        profiles = self.profiles[alike] if alike.sum() >= _ENOUGH_ALIKE else self.profiles
        profiles = profiles - profiles.mean(axis=0)
        by_day, by_spell = self.unseen
        shared = profiles[rng.integers(len(profiles), size=count)].T
        shared = shared + np.sqrt(by_day) * rng.standard_normal(count)
        shared += np.sqrt(by_spell) * rng.standard_normal((DAY_SLOTS, count))
        own = 1 - profiles.var() - by_day - by_spell - self.paced / self.spread**2
        return shared, max(own, 1 - _MOST_SHARED)
