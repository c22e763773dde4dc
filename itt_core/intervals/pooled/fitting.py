"""Fitting the pooled model: the median, then the spread round it, then the shape of the rest."""

import numpy as np
import pandas as pd

from itt_core.intervals.pooled.days import Days
from itt_core.intervals.pooled.drives import Drives
from itt_core.intervals.pooled.forecast import Forecast, spreads
from itt_core.intervals.pooled.model import Pooled
from itt_core.intervals.pooled.shape import Shape, deviation
from itt_core.intervals.pooled.surface import SurfaceFit, fit_surface
from itt_core.model.arrays import Floats

# Until the log says otherwise, drives scatter by this much, with the weight of so many drives.
_GUESS_SPREAD, _GUESS_DRIVES = 0.3, 5
# A drive pulls on the median as if it lay at most this many spreads away, and so on the spread.
_MEDIAN_REACH, _SPREAD_REACH = 1.5, 3.5
_MEAN_OVER_SPREAD = np.sqrt(2 / np.pi)


def fit_pooled(log: pd.DataFrame) -> Pooled:
    drives = Drives.of(log)
    target = drives.log_minutes - drives.legs.guess[drives.leg]
    size = np.full(len(target), _GUESS_SPREAD)
    middle = np.median(target)
    median = fit_surface(drives, np.clip(target, middle - 2, middle + 2), size**-2.0)
    miss = target - median.held_out(target)
    size = _size_by_duration(drives.log_minutes - miss, miss)

    # Huber's regression: what lies beyond the reach is drawn in, and the rest scaled to make up.
    centre = median.fitted + median.passing
    near = np.abs(target - centre) < _MEDIAN_REACH * size
    pull = np.clip(target - centre, -_MEDIAN_REACH * size, _MEDIAN_REACH * size)
    drawn_in = centre + pull / max(near.mean(), 0.5)
    median = fit_surface(drives, drawn_in, size**-2.0, median)
    miss = target - median.held_out(drawn_in)
    offset = float(np.median(miss))
    miss = deviation(miss - offset)

    doubt = (median.legs.doubt(drives.legs.factors) + drives.legs.doubt)[drives.leg]
    doubt = doubt / (1 - median.leverage)
    noise = miss * size / np.sqrt(size**2 + doubt)
    usual = _usual_size(noise)
    spread, held_spread = _fit_spread(
        drives, noise, np.log(size * usual / _usual_size(size * _MEAN_OVER_SPREAD))
    )
    excess = np.minimum(np.abs(noise) / np.exp(held_spread), _SPREAD_REACH) / _MEAN_OVER_SPREAD
    lean = np.sign(noise) * (excess - excess.mean())
    skew = fit_surface(drives, lean, np.full(len(lean), 1 / max(lean.var(), 0.5)))

    below, above = spreads(held_spread, skew.held_out(lean), doubt)
    scaled = miss / np.where(miss < 0, below, above)
    forecast = Forecast.of(drives, (median, spread, skew), offset)
    days = Days.of(drives.spells, median.spells, float(np.mean(size**-2.0) ** -0.5))
    return Pooled(forecast, Shape.of(scaled), days)


def _usual_size(miss: Floats) -> float:
    sizes = np.abs(miss) / _MEAN_OVER_SPREAD
    total = np.minimum(sizes, 5 * np.median(sizes)).sum() + _GUESS_DRIVES * _GUESS_SPREAD
    return float(total / (len(miss) + _GUESS_DRIVES))


def _size_by_duration(log_minutes: Floats, miss: Floats) -> Floats:
    """A first spread for each drive: the shorter it is expected to be, the more it varies."""
    usual = _usual_size(miss)
    excess = np.minimum(np.abs(miss) / usual, _SPREAD_REACH) / _MEAN_OVER_SPREAD - 1
    longer = np.clip(log_minutes - np.median(log_minutes), -2, 2)
    return usual * np.exp(longer * (longer @ excess) / (longer @ longer + 20))


def _fit_spread(drives: Drives, noise: Floats, first: Floats) -> tuple[SurfaceFit, Floats]:
    """The log spread, by a scoring step from a `first` one, and its held-out values."""
    excess = np.minimum(np.abs(noise) / np.exp(first), _SPREAD_REACH) / _MEAN_OVER_SPREAD - 1
    target = first + excess
    fit = fit_surface(drives, target, np.full(len(target), 1 / max(excess.var(), 0.5)))
    return fit, fit.held_out(target)
