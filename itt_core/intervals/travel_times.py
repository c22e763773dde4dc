"""What every source of travel times offers, whether learned, assumed or given."""

from collections.abc import Callable
from datetime import date
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from itt_core.intervals.places import ENDS
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from itt_core.model.intervals import Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stops

USUAL_QUANTILES = Quantiles()
WORKING_DAY = Period()

# With fewer drives than this, a leg's own 5% and 95% quantiles are just its two extremes.
ENOUGH_OBSERVATIONS = 20

Moments = NDArray[np.datetime64]
# Turns trips' origins, destinations and departures, and some levels, into minutes as trip x level.
Predictor = Callable[[Ints, Ints, Moments, Floats], Floats]


class TravelTimes(Protocol):
    """How long any leg takes. Every source can be pickled, and no method refits anything."""

    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        """Every leg's interval, for departures in the hours of `period` that its windows allow."""
        ...

    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        """Quantiles in minutes, a row per trip and a column per level.

        `trips` has `origin`, `destination` and `departure`, and may have the coordinate columns
        of a log. `levels` is one list for all trips, or a row of levels for each.
        """
        ...

    def predictor(self, stops: Stops) -> Predictor:
        """`predict` for rows of `stops`, quick enough to be asked leg by leg."""
        ...

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        """Possible days like `day`; with none, like an ordinary weekday."""
        ...


def trip_intervals(
    travel_times: TravelTimes, stops: Stops, trips: pd.DataFrame, quantiles: Quantiles
) -> tuple[Floats, Floats]:
    """Each trip's lower and upper time at its own departure, at the levels of its type of leg."""
    if trips.empty:
        return np.empty(0), np.empty(0)
    origin, destination = (pd.Index(stops.ids).get_indexer(trips[end]) for end in ENDS)
    by_type = np.stack(quantiles.per_leg(stops), axis=-1)[origin, destination]
    listed = (origin >= 0) & (destination >= 0)
    levels = np.where(listed[:, None], by_type, [quantiles.lower, quantiles.upper])
    lower, upper = travel_times.predict(stops, trips, levels).T
    return lower, upper


def every_leg(size: int) -> tuple[Ints, Ints]:
    """Origins and destinations that broadcast to the square table over `size` stops."""
    rows = np.arange(size)
    return rows[:, None], rows[None, :]


def checked_levels(levels: ArrayLike) -> Floats:
    shares = np.atleast_1d(np.asarray(levels, dtype=float))
    if not ((shares >= 0) & (shares <= 1)).all():
        raise InputError("A quantile lies outside 0 to 1. Give shares such as 0.05 and 0.95.")
    return shares
