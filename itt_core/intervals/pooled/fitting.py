"""Fitting the pooled model: the median, then the spread round it, then the shape of the rest.

Each step works on what the one before would have missed had a drive been left out of the log, so
the quantiles are those of new drives, not of drives the model has already seen.
"""

import numpy as np
import pandas as pd

from itt_core.intervals.pooled.days import Days
from itt_core.intervals.pooled.drives import Drives
from itt_core.intervals.pooled.forecast import SKEW_UNIT, Forecast, spreads
from itt_core.intervals.pooled.model import HeldOut, Pooled
from itt_core.intervals.pooled.prior import RoadPrior
from itt_core.intervals.pooled.shape import Shapes, deviation
from itt_core.intervals.pooled.surface import SurfaceFit, fit_surface
from itt_core.intervals.pooled.threads import one_thread
from itt_core.intervals.pooled.week import DAY_SLOTS
from itt_core.model.arrays import Bools, Floats

# Until the log says otherwise, drives scatter by this much, with the weight of so many drives.
_GUESS_SPREAD, _GUESS_DRIVES = 0.3, 5
# A drive pulls on the median as if it lay at most this many spreads away, and so on the spread.
_MEDIAN_REACH, _SPREAD_REACH = 1.5, 5.0
_FIRST_REACH_LOG = 3.0
# Traffic does not make a drive take longer than this many times its median; a tracker left on does.
_LONGEST_RATIO = 10
# How fast old drives fade, and how far recent ones may be expected to differ from them.
_HALF_LIFE_DAYS, _GUESS_CHANGE = 28, 0.04
# A holiday is quicker than the usual day by this many standard deviations of days, and this share.
_HOLIDAY_DEVIATIONS, _HOLIDAY_LEAST = 3.0, 0.02
_MEAN_OVER_SPREAD = np.sqrt(2 / np.pi)


@one_thread
def fit_pooled(log: pd.DataFrame, prior: RoadPrior | None = None) -> Pooled:
    drives = Drives.of(log, prior)
    median, miss, size = _fit_median(drives)
    offset = float(np.median(miss))
    held_median = np.exp(drives.log_minutes - miss + offset)
    miss = deviation(np.minimum(miss - offset, np.log(_LONGEST_RATIO)))

    # A miss is the traffic's noise and our doubt about the leg. Only doubt falls as drives add up.
    doubt = (median.legs.doubt(drives.legs.factors) + drives.legs.doubt)[drives.leg]
    doubt /= 1 - median.leverage
    noise = miss * size / np.sqrt(size**2 + doubt)
    spread, held_spread = _fit_spread(drives, noise, size * _usual_size(noise) / size.mean())
    skew, held_skew = _fit_skew(drives, noise / np.exp(held_spread))

    below, above = spreads(held_spread, held_skew, doubt)
    offsets = offset + _lately(drives, median), _lately(drives, spread), 0.0
    by_row = np.argsort(drives.row)
    return Pooled(
        Forecast.of(drives, (median, spread, skew), offsets),
        Shapes.of(miss / np.where(miss < 0, below, above), drives.leg),
        Days.of(drives.spells, median.spells, spread=float(np.mean(size**-2) ** -0.5)),
        HeldOut(held_median[by_row], below[by_row], above[by_row], drives.leg[by_row]),
    )


def _fit_median(drives: Drives) -> tuple[SurfaceFit, Floats, Floats]:
    """Huber's regression of log time; each drive's held-out miss, and a rough size for it."""
    target = drives.log_minutes - drives.legs.guess[drives.leg]
    middle = np.median(target)
    drawn_in = np.clip(target, middle - _FIRST_REACH_LOG, middle + _FIRST_REACH_LOG)
    fit = fit_surface(drives, drawn_in, np.full(len(target), _GUESS_SPREAD**-2))
    miss = target - fit.held_out(drawn_in)
    size = _size_by_duration(drives.log_minutes - miss, miss)
    holiday = np.zeros(len(target), dtype=bool)
    for _ in range(2):
        holiday |= _on_holidays(drives, fit)
        target = target - holiday * fit.passing
        centre, reach = fit.fitted + ~holiday * fit.passing, _MEDIAN_REACH * size
        # Drives beyond the reach say nothing of how far to move, so the others make up for them.
        near = max(float(np.mean(np.abs(target - centre) < reach)), 0.5)
        drawn_in = centre + np.clip(target - centre, -reach, reach) / near
        fit = fit_surface(drives, drawn_in, size**-2, fit)
    return fit, target - fit.held_out(drawn_in), size


def _on_holidays(drives: Drives, median: SurfaceFit) -> Bools:
    """The drives of days far quicker than any other, which are to be fitted as if ordinary.

    A planner knows a holiday beforehand, so it must not make every Monday look quick. Nobody
    knows a very slow day beforehand, so those stay as they are.
    """
    by_day = median.spells.effects[0].values[:-1]
    quicker = np.median(by_day) - by_day
    least = max(_HOLIDAY_DEVIATIONS * 1.4826 * np.median(np.abs(quicker)), _HOLIDAY_LEAST)
    return (quicker > least)[drives.spells.factors[0].level[drives.spell]]


def _lately(drives: Drives, fit: SurfaceFit) -> float:
    """How far the log's last weeks lay above the whole of it. Seasons and road works last."""
    slots = drives.spells.slots
    weight = 0.5 ** ((slots[-1] - slots[drives.spell]) / DAY_SLOTS / _HALF_LIFE_DAYS)
    contrast = weight / weight.sum() - 1 / len(weight)
    noise = fit.residual.var() * (contrast @ contrast)
    return float(contrast @ fit.residual * _GUESS_CHANGE**2 / (_GUESS_CHANGE**2 + noise))


def _usual_size(miss: Floats) -> float:
    sizes = np.abs(miss) / _MEAN_OVER_SPREAD
    total = np.minimum(sizes, _SPREAD_REACH * np.quantile(sizes, 0.68)).sum()
    return float((total + _GUESS_DRIVES * _GUESS_SPREAD) / (len(miss) + _GUESS_DRIVES))


def _size_by_duration(log_minutes: Floats, miss: Floats) -> Floats:
    """A first spread for each drive, going by how long it is expected to take."""
    usual = _usual_size(miss)
    longer = np.clip(log_minutes - log_minutes.mean(), -2, 2)
    slope = longer @ (_excess(miss / usual) - 1) / (longer @ longer + 4 * _GUESS_DRIVES)
    return usual * np.exp(slope * longer)


def _excess(scaled: Floats) -> Floats:
    """The size of each miss, which averages 1 where the spread it was scaled by is right."""
    return np.minimum(np.abs(scaled), _SPREAD_REACH) / _MEAN_OVER_SPREAD


def _fit_spread(drives: Drives, noise: Floats, first: Floats) -> tuple[SurfaceFit, Floats]:
    """The log spread, by one scoring step from a `first` one, and its held-out values."""
    excess = _excess(noise / first)
    return _fit_evenly(drives, np.log(first) + excess - 1, float(excess.var()))


def _fit_skew(drives: Drives, scaled: Floats) -> tuple[SurfaceFit, Floats]:
    """How much further slow drives stray than quick ones, beyond what all legs share."""
    excess, slow = _excess(scaled), scaled > 0
    lean = np.where(slow, 1, -1) * (excess - pd.Series(excess).groupby(slow).transform("mean"))
    lean = lean.to_numpy()
    return _fit_evenly(drives, lean / SKEW_UNIT, max(lean.var(), 0.5) / SKEW_UNIT**2)


def _fit_evenly(drives: Drives, target: Floats, variance: float) -> tuple[SurfaceFit, Floats]:
    # Not even a bell curve gives sizes that vary less than this, whatever a few drives suggest.
    fit = fit_surface(drives, target, np.full(len(target), 1 / max(variance, 0.5)))
    return fit, fit.held_out(target)
