"""Figures from samples, each with its 95% confidence interval."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from itt_core.model.arrays import Floats

Z = 1.959964


@dataclass(frozen=True)
class Estimate:
    """A figure's `value`, with the `low` and `high` ends of its 95% confidence interval."""

    value: float
    low: float
    high: float

    @property
    def half_width(self) -> float:
        """The number that is shown after ±."""
        return (self.high - self.low) / 2


def mean_of(days: Floats) -> Estimate:
    """The mean of independent days, with Student's interval; one day gives no interval (NaN)."""
    mean, count = float(days.mean()), len(days)
    half = stdtrit(count - 1, 0.975) * days.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    return Estimate(mean, mean - float(half), mean + float(half))


def quantile_of(days: Floats, level: float) -> Estimate:
    """A quantile of independent days, with the interval that order statistics give."""
    half = Z * np.sqrt(level * (1 - level) / len(days))
    return Estimate(
        *map(float, np.quantile(days, np.clip([level, level - half, level + half], 0, 1)))
    )


def share_of(hits: Floats) -> Estimate:
    """The share of ones, with Wilson's interval, which is also valid near 0 and 1."""
    share, pull = float(hits.mean()), Z**2 / len(hits)
    centre = (share + pull / 2) / (1 + pull)
    half = float(np.sqrt(pull * share * (1 - share) + pull**2 / 4)) / (1 + pull)
    return Estimate(share, min(centre - half, share), max(centre + half, share))


def ratio_of(above: Floats, below: Floats) -> Estimate:
    """The ratio of two means over the same days, by the delta method."""
    ratio = float(above.mean() / below.mean())
    half = mean_of(above - ratio * below).half_width / abs(float(below.mean()))
    return Estimate(ratio, ratio - half, ratio + half)
