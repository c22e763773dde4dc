"""Travel times from a stated speed, for a planner who has no log yet."""

import math
from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from itt_core.intervals.independent import IndependentTraffic, at_any_hour
from itt_core.intervals.places import Places, number_ends
from itt_core.intervals.travel_times import (
    USUAL_QUANTILES,
    WORKING_DAY,
    Predictor,
    TravelTimes,
    checked_levels,
    every_leg,
)
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from itt_core.model.geo import DETOUR
from itt_core.model.intervals import Basis, Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stops

# A log-normal time has no largest value, so the quantiles 0 and 1 stop this far short.
_EXTREME_LEVEL = 1e-4


def assume(speed_kmh: float, spread: float) -> TravelTimes:
    """Log-normal times whose mean is the street distance at `speed_kmh`.

    `spread` is the standard deviation as a share of the mean.
    """
    if not 0 < speed_kmh < math.inf:
        raise InputError(f"The speed is {speed_kmh:g} km/h. Give a speed above 0, such as 25.")
    if not 0 <= spread <= 2:
        raise InputError(f"The spread is {spread:g}. Give a share from 0 to 2, such as 0.3.")
    return Assumed(speed_kmh, spread)


@dataclass(frozen=True)
class Assumed:
    speed_kmh: float
    spread: float

    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        mean = self._mean(_located(Places.of_stops(stops)), *every_leg(len(stops)))
        # Rounding in the distances must not make the two directions of a leg differ.
        mean = np.minimum(mean, mean.T)
        lower, upper = (mean * self.factor(levels) for levels in quantiles.per_leg(stops))
        basis = np.full(mean.shape, Basis.ASSUMED, dtype=np.int64)
        return Intervals(stops.ids, lower, upper, mean, basis, np.zeros_like(basis))

    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        places, origin, destination = number_ends(trips)
        places = _located(places.located_by(Places.of_stops(stops)))
        return self._quantile(places, origin[:, None], destination[:, None], checked_levels(levels))

    def predictor(self, stops: Stops) -> Predictor:
        return at_any_hour(partial(self._quantile, _located(Places.of_stops(stops))))

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        places = _located(Places.of_stops(stops))
        return IndependentTraffic(partial(self._quantile, places), two_way=True)

    def _quantile(self, places: Places, origin: Ints, destination: Ints, levels: Floats) -> Floats:
        return self._mean(places, origin, destination) * self.factor(levels)

    def _mean(self, places: Places, origin: Ints, destination: Ints) -> Floats:
        return places.metres(origin, destination) * DETOUR / 1000 / self.speed_kmh * 60

    def factor(self, levels: Floats) -> Floats:
        """The time at each quantile level, as a multiple of the mean."""
        variance = math.log1p(self.spread**2)
        score = ndtri(np.clip(levels, _EXTREME_LEVEL, 1 - _EXTREME_LEVEL))
        return np.exp(math.sqrt(variance) * score - variance / 2)


def _located(places: Places) -> Places:
    lacking = places.names[np.isnan(places.lat + places.lon)[: len(places.names)]]
    if len(lacking):
        raise InputError(
            f"Stop {lacking[0]} has no position, so a speed says nothing about its legs. "
            "Add lat and lon, or roads to find its address on, or load a log or an interval table."
        )
    return places
