"""The pooled model laid out for one stop list and one kind of day."""

from dataclasses import dataclass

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

    @one_thread
    def at(self, legs: Ints, slots: Ints) -> tuple[Floats, Floats, Floats]:
        """The median minutes and the spreads below and above, as leg x slot."""
        traits = self.atlas.traits(*np.divmod(legs, self.size)).values
        curves = self.curves[..., slots % WEEK_SLOTS]
        surfaces = traits.T @ curves[:, 1:] + curves[:, :1] + self.levels.values[:, legs, None]
        log_median, log_spread, skew = surfaces
        return np.exp(log_median), *spreads(log_spread, skew, self.levels.doubt[legs, None])
