"""Travel times from a ready-made table of intervals."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.intervals.independent import IndependentTraffic, at_any_hour
from itt_core.intervals.travel_times import (
    USUAL_QUANTILES,
    WORKING_DAY,
    Predictor,
    TravelTimes,
    checked_levels,
)
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.intervals import Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stops


def from_table(intervals: Intervals) -> TravelTimes:
    """Take `intervals` as they are, whatever quantiles and hours are asked for."""
    return Given(intervals)


@dataclass(frozen=True, eq=False)
class Given:
    table: Intervals

    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        return self.table.select(stops.ids)

    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        rows, ids = pd.factorize(pd.concat([trips["origin"], trips["destination"]]))
        origin, destination = rows.reshape(2, -1, 1)
        return Given(self.table.select(ids)).quantile(origin, destination, checked_levels(levels))

    def predictor(self, stops: Stops) -> Predictor:
        return at_any_hour(Given(self.intervals(stops)).quantile)

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        table = self.intervals(stops)
        two_way = table.symmetric and np.array_equal(table.mean, table.mean.T)
        return IndependentTraffic(Given(table).quantile, two_way)

    def quantile(self, origin: Ints, destination: Ints, levels: Floats) -> Floats:
        """Uniform within the interval, bent by the power that gives the table's mean."""
        lower = self.table.lower[origin, destination]
        width = self.table.upper[origin, destination] - lower
        share = (self.table.mean[origin, destination] - lower) / np.where(width > 0, width, 1)
        return lower + width * levels ** (1 / np.clip(share, 1e-9, 1) - 1)
