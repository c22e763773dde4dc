"""The stay to plan for at each stop, and how it varies from day to day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from itt_core.intervals.stays.calibration import Calibration
from itt_core.intervals.stays.model import StayModel
from itt_core.intervals.stays.pace import STAYS, own_share
from itt_core.intervals.stays.quantiles import SCORES, WEIGHTS, at_scores, spread_of
from itt_core.model.arrays import Floats, Ints
from itt_core.model.stops import Stop

# However a calibration stretches them, stays keep this share of their mean.
_LEAST_FACTOR = 0.05


def sites_of(stops: Sequence[Stop]) -> Ints:
    """For each stop, the first row at the same position. One with no position is on its own."""
    first: dict[object, int] = {}
    keys = (stop.id if None in (stop.lat, stop.lon) else (stop.lat, stop.lon) for stop in stops)
    return np.array([first.setdefault(key, row) for row, key in enumerate(keys)], dtype=np.int64)


def with_learned_stays(stops: Sequence[Stop], model: StayModel, factor: float) -> list[Stop]:
    """The stops, with the mean stay times `factor` wherever no service time is given.

    The log shows one stay for all the orders at a position. There, what the given service times
    leave of it becomes the parking time, which a vehicle pays once.
    """
    site = sites_of(stops)
    learned = (factor * model.minutes(stops) @ WEIGHTS)[site]
    given = pd.Series([stop.service_min for stop in stops], dtype=float).groupby(site)
    left = np.maximum(learned - given.transform("sum"), 0).round(2).tolist()
    orders, typed = given.transform("size"), given.transform("count")

    def completed(row: int, stop: Stop) -> Stop:
        if typed[row] == orders[row]:
            return stop
        if orders[row] == 1:
            return replace(stop, service_min=max(left[row] - stop.parking_min, 0))
        parking = max(left[row], stop.parking_min)
        return replace(stop, service_min=stop.service_min or 0.0, parking_min=parking)

    return [completed(row, stop) for row, stop in enumerate(stops)]


def stay_factors(stops: Sequence[Stop], model: StayModel, calibration: Calibration) -> Floats:
    """A row of quantiles for each stop, with a mean of 1, before the route's pace is applied.

    At a new stop with a given service time, the level is known and only the scatter is not.
    """
    factors = model.minutes(stops)
    typed = np.array([stop.service_min is not None for stop in stops])
    factors[typed & (model.rows_of(stops) < 0)] = model.table.scatter
    own = own_share(spread_of(factors), calibration.pace.covariance[STAYS, STAYS])
    factors = at_scores(factors, np.arange(len(stops))[:, None], own[:, None] * SCORES)
    factors = 1 + calibration.stretch * (factors / (factors @ WEIGHTS)[:, None] - 1)
    factors = np.maximum(factors, _LEAST_FACTOR)
    return factors / (factors @ WEIGHTS)[:, None]
