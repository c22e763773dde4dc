"""The fitted stays of a log, asked about any stops, visited or not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from itt_core.gps.sequence import SAME_PLACE_M
from itt_core.intervals.places import Places
from itt_core.intervals.stays.by_place import PlaceStays, fit_places
from itt_core.intervals.stays.by_time import TimeEffects, fit_time_effects
from itt_core.intervals.stays.quantiles import SCORES, WEIGHTS
from itt_core.model.arrays import Floats, Ints
from itt_core.model.stops import Stop

_FOLDS = 5
# The size of orders is used if it removes this share of the error on stops left out, of so many.
_LEAST_GAIN, _FEWEST_SIZED = 0.1, 8


@dataclass(frozen=True)
class SizeEffect:
    """Log mean stay as a straight line in the log size of an order, within the sizes seen."""

    unit: str
    slope: float
    intercept: float
    sizes: tuple[float, float]

    def mean_for(self, stop: Stop) -> float:
        """NaN for a stop with no load in this unit."""
        size = np.clip(_log_size(stop, self.unit), *self.sizes)
        return float(np.exp(self.intercept + self.slope * size))


@dataclass(frozen=True, eq=False)
class StayModel:
    """`table` has a row for each of `places`, at an average hour and weekday."""

    places: Places
    table: PlaceStays
    effects: TimeEffects
    size: SizeEffect | None = None

    def rows_of(self, stops: Sequence[Stop]) -> Ints:
        """Each stop's row in the table, going by its id or else its position; -1 if it is new."""
        return Places.of_stops(stops).rows_in(self.places, SAME_PLACE_M)

    def visits(self, stops: Sequence[Stop]) -> Ints:
        return self.table.visits[self.rows_of(stops)]

    def minutes(self, stops: Sequence[Stop]) -> Floats:
        """A row of quantiles for each stop."""
        rows = self.rows_of(stops)
        minutes = self.table.minutes[rows]
        if self.size:
            scale = np.array([self.size.mean_for(stop) for stop in stops]) / (minutes @ WEIGHTS)
            minutes *= np.where((rows < 0) & np.isfinite(scale), scale, 1)[:, None]
        return minutes

    def with_sizes_of(self, stops: Sequence[Stop]) -> "StayModel":
        """The model, with new stops judged by the size of their order if that helps.

        A log does not say what was delivered, so today's orders stand in for the usual ones.
        """
        rows = self.rows_of(stops)
        seen = [stop for stop, row in zip(stops, rows, strict=True) if row >= 0]
        log_mean = np.log(self.table.mean[rows[rows >= 0]])
        units = sorted({unit for stop in seen for unit in (*stop.delivered, *stop.collected)})
        fits = filter(None, (_fit_size(seen, unit, log_mean) for unit in units))
        return replace(self, size=min(fits, key=lambda fit: fit[0], default=(0, None))[1])


def fit_stays(served: pd.DataFrame) -> tuple[StayModel, Floats]:
    """The model of some visits' `service_min`, and each visit's quantiles from other days alone."""
    place, places = _places(served)
    minutes = served["service_min"].to_numpy()
    effects = fit_time_effects(minutes, place, served["arrival"])
    factor = effects.of_visits(served["arrival"])
    table = fit_places(minutes / factor, place, len(places))

    fold = pd.factorize(served["arrival"].dt.normalize(), sort=True)[0] % _FOLDS
    held_out = np.empty((len(served), len(SCORES)))
    for left_out in (fold == each for each in np.unique(fold)):
        kept = ~left_out | left_out.all()
        others = fit_places((minutes / factor)[kept], place[kept], len(places))
        held_out[left_out] = others.minutes[place[left_out]] * factor[left_out, None]
    return StayModel(places, table, effects), held_out


def _places(served: pd.DataFrame) -> tuple[Ints, Places]:
    """Each visit's place, with the named ones first. A rare visit is a place of its own."""
    alone = served["place"].max() + 1 + np.arange(len(served))
    place = np.unique(np.where(served["place"] < 0, alone, served["place"]), return_inverse=True)[1]
    by_place = served.groupby(place)
    labels, centres = by_place["label"].first(), by_place[["lat", "lon"]].median()
    names = pd.Index(labels[labels != ""], dtype=str)
    return place, Places(names, centres["lat"].to_numpy(), centres["lon"].to_numpy())


def _log_size(stop: Stop, unit: str) -> float:
    size = stop.delivered.get(unit, 0) + stop.collected.get(unit, 0)
    return float(np.log(size)) if size > 0 else np.nan


def _fit_size(
    stops: Sequence[Stop], unit: str, log_mean: Floats
) -> tuple[float, SizeEffect] | None:
    """The share of the error that is left on stops left out, and the line; None if it is no use."""
    size = np.array([_log_size(stop, unit) for stop in stops])
    size, log_mean = size[np.isfinite(size)], log_mean[np.isfinite(size)]
    if len(size) < _FEWEST_SIZED or min(size.std(), log_mean.std()) < 1e-6:
        return None
    slope, intercept = np.polyfit(size, log_mean, 1)
    miss = log_mean - intercept - slope * size
    leverage = (1 + (size - size.mean()) ** 2 / size.var()) / len(size)
    left = float(np.mean((miss / np.maximum(1 - leverage, 1e-6)) ** 2) / log_mean.var())
    line = SizeEffect(unit, slope, intercept + miss.var() / 2, (size.min(), size.max()))
    return (left, line) if slope > 0 and left < 1 - _LEAST_GAIN else None
