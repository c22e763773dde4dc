"""Distributions held as rows of quantiles at evenly spaced normal scores."""

import numpy as np
from scipy.special import ndtr, ndtri

from itt_core.model.arrays import Floats, Ints

_LAST_SCORE, _STEP = 3.0, 0.125
SCORES = np.arange(-_LAST_SCORE, _LAST_SCORE + _STEP / 2, _STEP)
LEVELS = ndtr(SCORES)
MIDDLE = len(SCORES) // 2
# A row's mean is its product with these.
WEIGHTS = np.diff(ndtr((SCORES[1:] + SCORES[:-1]) / 2), prepend=0, append=1)


def at_scores(table: Floats, rows: Ints, scores: Floats) -> Floats:
    """The quantiles of some `rows` of a table at any normal scores. The two broadcast."""
    place = (np.clip(scores, -_LAST_SCORE, _LAST_SCORE) + _LAST_SCORE) / _STEP
    step = np.minimum(place.astype(np.intp), len(SCORES) - 2)
    cell = rows * len(SCORES) + step
    before = table.take(cell)
    return before + (place - step) * (table.take(cell + 1) - before)


def of_groups(values: Floats, group: Ints, tails: Floats) -> Floats:
    """A row of quantiles for each group of values. The groups are numbered from 0, with no gaps.

    A sample says nothing beyond its extremes, so there each row rises as its row of `tails` does.
    """
    ordered, count = values[np.lexsort((values, group))], np.bincount(group)[:, None]
    first = np.cumsum(count)[:, None] - count
    rank = np.clip(LEVELS * count - 0.5, 0, count - 1)
    seen = np.interp(first + rank, np.arange(len(ordered)), ordered)
    reached = at_scores(tails, np.arange(len(count))[:, None], ndtri((rank + 0.5) / count))
    return seen + tails - reached


def spread_of(table: Floats) -> Floats:
    """Each row's standard deviation of log time."""
    logs = np.log(np.maximum(table, 1e-3))
    return np.sqrt(np.maximum(logs**2 @ WEIGHTS - (logs @ WEIGHTS) ** 2, 1e-6))


def log_normal(spread: float) -> Floats:
    """Factors with a mean of 1 and the standard deviation `spread`."""
    factors = np.exp(np.sqrt(np.log1p(spread**2)) * SCORES)
    return factors / (factors @ WEIGHTS)
