"""All that a log teaches: its drives, and the stays, halts and breaks between them."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.gps.activities import respected_openings
from itt_core.gps.sequence import visits_in_order
from itt_core.gps.stays import optional_column
from itt_core.intervals.pooled.model import Pooled
from itt_core.intervals.stays.habits import Habits, learn_habits
from itt_core.intervals.stays.planned import sites_of
from itt_core.intervals.stays.quantiles import LEVELS
from itt_core.intervals.travel_times import USUAL_QUANTILES, WORKING_DAY, Predictor, TravelTimes
from itt_core.model.arrays import Floats
from itt_core.model.clock import Period
from itt_core.model.intervals import Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stop, Stops

_NO_STOPS = Stops((Stop(id=""),))
_MOST_REMEMBERED = 8


@dataclass(frozen=True, eq=False)
class Learned:
    """Travel times fitted to `legs`. As a source of travel times, it tells of the drives alone."""

    drives: TravelTimes
    legs: pd.DataFrame
    _habits: dict[tuple, Habits] = field(default_factory=dict, repr=False)

    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        table, site = self.drives.intervals(stops, quantiles, period), sites_of(stops.items)
        apart = site[:, None] != site
        return replace(
            table, lower=table.lower * apart, upper=table.upper * apart, mean=table.mean * apart
        )

    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        return self.drives.predict(stops, trips, levels)

    def predictor(self, stops: Stops) -> Predictor:
        return self.drives.predictor(stops)

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        return self.drives.traffic(stops, day)

    @cached_property
    def visits(self) -> pd.DataFrame:
        return visits_in_order(self.legs)

    @cached_property
    def drives_include_stays(self) -> bool:
        """Whether the log timed drives and stays together, as delivery scans do."""
        return bool(np.nan_to_num(optional_column(self.legs, "includes_stay")).mean() > 0.5)

    def habits(self, stops: Stops) -> Habits:
        """The rest of the day. The stops' windows tell waiting from service."""
        openings = respected_openings(self.visits, stops)
        key = tuple(openings.items())
        habits = self._habits.get(key) or learn_habits(self.visits, openings, self._unseen)
        if len(self._habits) >= _MOST_REMEMBERED:
            self._habits.clear()
        self._habits[key] = habits
        if habits.stays is None:
            return habits
        return replace(habits, stays=habits.stays.with_sizes_of(stops.customers))

    def _unseen(self, passages: pd.DataFrame) -> Floats:
        """Quantiles of each passage's drive, as the pooled model gives them without that drive.

        The empirical method has no such forecast, and gives those of the whole log.
        """
        leg, quantiles = passages["leg"].to_numpy(), np.empty((len(passages), len(LEVELS)))
        own = np.zeros(len(leg), dtype=bool)
        if isinstance(self.drives, Pooled):
            own = leg >= 0
            quantiles[own] = self.drives.held_out_quantiles(leg[own], LEVELS)
        if not own.all():
            quantiles[~own] = self.drives.predict(_NO_STOPS, passages[~own], LEVELS)
        return quantiles
