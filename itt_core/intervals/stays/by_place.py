"""How long service takes at each place, pooled with the other places where visits are few.

This is a hierarchical model of log stays. A place's level and spread are shrunk towards those of
all places, and the shape of its tails moves from the common one to its own as visits add up.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from itt_core.intervals.pooled.ridge import sums
from itt_core.intervals.stays.quantiles import SCORES, WEIGHTS, of_groups
from itt_core.model.arrays import Floats, Ints

# Before any data, log stays scatter by this much at one place, and places differ by this much.
_GUESS_WITHIN, _GUESS_BETWEEN, _GUESS_WEIGHT = 0.4, 0.5, 4.0
# A place's own spread and own shape count for half at this many visits.
_VISITS_FOR_SPREAD, _VISITS_FOR_SHAPE = 8.0, 15.0
# The common shape leans on a log-normal one that counts as this many visits.
_GUESS_SHAPE_VISITS = 30.0
_SHORTEST_MIN = 0.25
# No quantile exceeds the longest stay seen by much: by half at this many visits, then by less.
_VISITS_FOR_LONGEST = 20


@dataclass(frozen=True, eq=False)
class PlaceStays:
    """Quantiles of the stay in minutes, with a row per place and a last one for a new place.

    `scatter` is how stays vary at one place whose mean is known, as factors with a mean of 1.
    """

    minutes: Floats
    visits: Ints
    scatter: Floats

    @property
    def mean(self) -> Floats:
        return self.minutes @ WEIGHTS


def fit_places(minutes: Floats, place: Ints, size: int) -> PlaceStays:
    """Learn from some stays at places numbered below `size`. There must be at least one."""
    seen, group, count = np.unique(place, return_inverse=True, return_counts=True)
    log_stay = np.log(np.maximum(minutes, _SHORTEST_MIN))
    own = sums(group, log_stay) / count
    miss = log_stay - own[group]
    squares, freedom = sums(group, miss**2), count - 1

    within = _leaning(squares.sum(), freedom.sum(), _GUESS_WITHIN**2, _GUESS_WEIGHT)
    variance = _leaning(squares, freedom, within, _VISITS_FOR_SPREAD)
    apart = max(float(np.sum((own - own.mean()) ** 2 - variance / count)), 0)
    between = _leaning(apart, len(seen) - 1, _GUESS_BETWEEN**2, _GUESS_WEIGHT / 2)
    doubt = 1 / (count / variance + 1 / between)
    level = own + (own.mean() - own) * doubt / between

    shape = _common_shape(miss, squares[group], count[group], within)
    pooled = np.sqrt(variance)[:, None] * shape
    trust = (freedom / (freedom + _VISITS_FOR_SHAPE))[:, None]
    scatter = trust * of_groups(miss, group, pooled) + (1 - trust) * pooled
    known = level[:, None] + scatter * np.sqrt(1 + doubt / variance)[:, None]
    new = _new_place(log_stay, count[group], own.mean() + np.sqrt(between + within) * SCORES)
    table = np.tile(new, (size + 1, 1))
    table[seen] = known
    beyond = _VISITS_FOR_LONGEST / (len(minutes) + _VISITS_FOR_LONGEST)
    table = np.exp(np.minimum(table, log_stay.max() + np.log1p(beyond)))

    repeated = freedom.sum() >= _GUESS_SHAPE_VISITS
    usual = np.exp(np.sqrt(np.median(variance[group])) * shape) if repeated else table[-1]
    return PlaceStays(table, np.bincount(place, minlength=size + 1), usual / (usual @ WEIGHTS))


def _leaning(squares: ArrayLike, freedom: ArrayLike, guess: ArrayLike, weight: float) -> Floats:
    """A variance that leans on a `guess` which counts as `weight` observations."""
    return np.add(squares, np.multiply(weight, guess)) / np.add(freedom, weight)


def _common_shape(miss: Floats, squares: Floats, count: Ints, within: Floats) -> Floats:
    """Quantiles of each stay's miss, had it been left out, in units of its place's spread."""
    again = count > 1
    miss, squares, count = miss[again], squares[again], count[again]
    if not len(miss):
        return SCORES
    left_out = miss * np.sqrt(count / (count - 1))
    scaled = left_out / np.sqrt(
        _leaning(squares - left_out**2, count - 2, within, _VISITS_FOR_SPREAD)
    )
    trust = len(scaled) / (len(scaled) + _GUESS_SHAPE_VISITS)
    seen = of_groups(scaled, np.zeros(len(scaled), np.int64), SCORES[None])[0]
    return trust * seen + (1 - trust) * SCORES


def _new_place(log_stay: Floats, count: Ints, guess: Floats) -> Floats:
    """Quantiles of all log stays, with each place counting once however often it was visited."""
    order = np.argsort(log_stay)
    weight = 1 / count[order]
    seen = np.interp(
        np.cumsum(WEIGHTS) - WEIGHTS / 2,
        (np.cumsum(weight) - weight / 2) / weight.sum(),
        log_stay[order],
    )
    trust = weight.sum() / (weight.sum() + 2 * _GUESS_WEIGHT)
    return trust * seen + (1 - trust) * guess
