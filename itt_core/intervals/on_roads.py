"""Travel times from the roads, for a planner who has no log yet."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.intervals.assumed import Assumed, assume
from itt_core.intervals.independent import IndependentTraffic, at_any_hour
from itt_core.intervals.travel_times import (
    USUAL_QUANTILES,
    WORKING_DAY,
    Predictor,
    checked_levels,
)
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from itt_core.model.intervals import Basis, Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stops
from itt_core.roads.network import Network
from itt_core.roads.tables import RoadTable, road_table

# Taxi trips in San Francisco took twice their free-flow time, and in Manhattan 2.6 times.
USUAL_ROAD_FACTOR = 2.0


@dataclass(frozen=True)
class OnRoads:
    """Log-normal times whose mean is `factor` times the free-flow time on the quickest roads.

    With no `factor`, the mean is the road distance at `speed_kmh`. `spread` is the standard
    deviation as a share of the mean.
    """

    network: Network
    factor: float | None
    speed_kmh: float
    spread: float

    def __post_init__(self) -> None:
        assume(self.speed_kmh, self.spread)  # refuses what is out of range
        if self.factor is not None and not 0 < self.factor < math.inf:
            raise InputError(f"The road factor is {self.factor:g}. Give one above 0, such as 2.")

    @property
    def assumption(self) -> str:
        roads, varying = f"the roads of {self.network.source.name}", f"varying by {self.spread:.0%}"
        start = "There is no log. All travel times are assumed"
        if self.factor is None:
            return f"{start}: {self.speed_kmh:g} km/h on {roads}, {varying}."
        return f"{start}: {self.factor:g} times the free-flow time on {roads}, {varying}."

    def mean_minutes(self, table: RoadTable) -> Floats:
        return table.minutes * self.factor if self.factor else 60 * table.km / self.speed_kmh

    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        table = road_table(self.network, stops)
        times, mean = self._times(stops), self.mean_minutes(table)
        lower, upper = (mean * times.scatter.factor(at) for at in quantiles.per_leg(stops))
        basis = np.full(mean.shape, Basis.ASSUMED, dtype=np.int64)
        return Intervals(stops.ids, lower, upper, mean, basis, np.zeros_like(basis), table.km)

    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        ends = (np.array([*map(stops.index, trips[end])]) for end in ("origin", "destination"))
        origin, destination = (rows.astype(np.int64)[:, None] for rows in ends)
        return self._times(stops).quantile(origin, destination, checked_levels(levels))

    def predictor(self, stops: Stops) -> Predictor:
        return at_any_hour(self._times(stops).quantile)

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        return IndependentTraffic(self._times(stops).quantile)

    def _times(self, stops: Stops) -> "_Times":
        mean = self.mean_minutes(road_table(self.network, stops))
        return _Times(mean, Assumed(self.speed_kmh, self.spread))


@dataclass(frozen=True, eq=False)
class _Times:
    """The times among one list of stops. Unlike the roads, they travel to a solver's process."""

    mean: Floats
    scatter: Assumed

    def quantile(self, origin: Ints, destination: Ints, levels: Floats) -> Floats:
        return self.mean[origin, destination] * self.scatter.factor(levels)
