"""The pooled model laid out for one stop list and one kind of day."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from itt_core.intervals.pooled.area import Singles
from itt_core.intervals.pooled.forecast import Levels, spreads
from itt_core.intervals.pooled.legs import Atlas
from itt_core.intervals.pooled.threads import one_thread
from itt_core.intervals.pooled.week import WEEK_SLOTS
from itt_core.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Timetable:
    """Leg `origin * size + destination` at every slot from the day's midnight on.

    `weekdays` has a row for each weekday that the day may be: its log time beside their average.
    """

    atlas: Atlas
    levels: Levels
    curves: Singles
    weekdays: Singles

    @property
    def size(self) -> int:
        return len(self.atlas.known)

    def at(self, legs: Ints, slots: Ints) -> tuple[Floats, Floats, Floats]:
        """The median minutes and the spreads below and above, as leg x slot."""
        if len(legs) == 1:
            return self._at(legs, slots, _traits_of_leg(self.atlas, int(legs[0])))
        with one_thread:
            return self._at(legs, slots, self.atlas.traits(*np.divmod(legs, self.size)).values)

    def _at(self, legs: Ints, slots: Ints, traits: Singles) -> tuple[Floats, Floats, Floats]:
        curves = self.curves[..., slots % WEEK_SLOTS]
        surfaces = traits.T @ curves[:, 1:] + curves[:, :1] + self.levels.values[:, legs, None]
        log_median, log_spread, skew = surfaces
        return np.exp(log_median), *spreads(log_spread, skew, self.levels.doubt[legs, None])


@lru_cache(maxsize=8192)
def _traits_of_leg(atlas: Atlas, leg: int) -> Singles:
    """Routes are driven leg by leg, and a day's plans, edits and forecasts share most legs."""
    return atlas.traits(*np.divmod([leg], len(atlas.known))).values
