"""The fitted pooled model as a source of travel times."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.intervals.places import Pairs, Places, number_ends
from itt_core.intervals.pooled.days import Days
from itt_core.intervals.pooled.forecast import Forecast, Levels, spreads
from itt_core.intervals.pooled.legs import Atlas
from itt_core.intervals.pooled.period import over_period
from itt_core.intervals.pooled.shape import Shapes, ratio, score_of, stretched
from itt_core.intervals.pooled.threads import one_thread
from itt_core.intervals.pooled.timetable import Timetable
from itt_core.intervals.pooled.traffic import PooledTraffic
from itt_core.intervals.pooled.week import week_rows
from itt_core.intervals.travel_times import (
    ENOUGH_OBSERVATIONS,
    USUAL_QUANTILES,
    WORKING_DAY,
    Moments,
    Predictor,
    checked_levels,
)
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.intervals import Basis, Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stop, Stops

_LONG_LIST = 200


@dataclass(frozen=True, eq=False)
class HeldOut:
    """For each drive of the log, its leg, and the median and spreads fitted without that drive."""

    median: Floats
    below: Floats
    above: Floats
    leg: Ints


@dataclass(frozen=True, eq=False)
class Pooled:
    forecast: Forecast
    shapes: Shapes
    days: Days
    held_out: HeldOut

    @one_thread
    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        timetable, square = self._timetable(stops, period.day), (len(stops), len(stops))
        mixed = over_period(timetable, stops, period)
        lower, upper = (mixed.quantile(self.shapes, at.ravel()) for at in quantiles.per_leg(stops))
        seen = self.forecast.observations[timetable.levels.pair]
        known = timetable.atlas.known >= 0
        pooled = timetable.levels.located | np.outer(known, known).ravel()
        basis = np.select(
            [seen >= ENOUGH_OBSERVATIONS, pooled], [Basis.OBSERVED, Basis.POOLED], Basis.ASSUMED
        )
        lower, upper, mean = np.reshape([lower, upper, mixed.mean(self.shapes)], (3, *square))
        return Intervals(stops.ids, lower, upper, mean, basis.reshape(square), seen.reshape(square))

    @one_thread
    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        places, origin, destination = number_ends(trips)
        places = places.located_by(Places.of_stops(stops))
        pairs, leg = Pairs.among(len(places), origin, destination)
        of_trips = self.forecast.levels(places, *pairs.ends).of(leg)
        atlas, departure = self.forecast.atlas(places), trips["departure"].to_numpy()
        surfaces = self.forecast.at(atlas, of_trips, origin, destination, departure)
        return self._quantiles(surfaces, of_trips, checked_levels(levels))

    def predictor(self, stops: Stops) -> Predictor:
        atlas, of_legs = _every_leg(self.forecast, _sites(stops))

        def predict(origin: Ints, destination: Ints, departure: Moments, levels: Floats) -> Floats:
            of_trips = of_legs.of(origin * len(stops) + destination)
            surfaces = self.forecast.at(atlas, of_trips, origin, destination, departure)
            return self._quantiles(surfaces, of_trips, levels)

        return predict

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        return PooledTraffic(self._timetable(stops, day), self.shapes, self.days, day)

    def held_out_quantiles(self, rows: Ints, levels: Floats) -> Floats:
        """What `predict` would give for these rows of the log, had each been left out of it."""
        held, rows = self.held_out, rows[:, None]
        scaled = self.shapes.at(score_of(levels), held.leg[rows])
        return held.median[rows] * ratio(stretched(scaled, held.below[rows], held.above[rows]))

    def _quantiles(self, surfaces: Floats, of_trips: Levels, levels: Floats) -> Floats:
        log_median, log_spread, skew = surfaces[..., None]
        below, above = spreads(log_spread, skew, of_trips.doubt[:, None])
        scaled = self.shapes.at(score_of(levels), of_trips.pair[:, None])
        return np.exp(log_median) * ratio(stretched(scaled, below, above))

    def _timetable(self, stops: Stops, day: date | None) -> Timetable:
        by_weekday = self.forecast.curves[..., week_rows(day)]
        curves = by_weekday.mean(axis=2)
        weekdays = by_weekday[0, 0] - curves[0, 0]
        return Timetable(*_every_leg(self.forecast, _sites(stops)), curves, weekdays)


def _sites(stops: Stops) -> Stops:
    return Stops(tuple(Stop(id=stop.id, lat=stop.lat, lon=stop.lon) for stop in stops))


def _every_leg(forecast: Forecast, sites: Stops) -> tuple[Atlas, Levels]:
    """The slow part of a table, which holds for any quantiles, hours and windows."""
    return (_of_long_list if len(sites) > _LONG_LIST else _of_short_list)(forecast, sites)


@one_thread
def _levels_among(forecast: Forecast, sites: Stops) -> tuple[Atlas, Levels]:
    places = Places.of_stops(sites)
    legs = np.divmod(np.arange(len(sites) ** 2), len(sites))
    return forecast.atlas(places), forecast.levels(places, *legs)


# Remembered apart, so that a backtest's many short lists do not push out the day's long one.
_of_long_list, _of_short_list = lru_cache(3)(_levels_among), lru_cache(16)(_levels_among)
