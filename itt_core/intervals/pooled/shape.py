"""How drives scatter round their median, tails and all."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from itt_core.model.arrays import Floats, Ints

# The shape is tabulated over normal scores, as far out as one drive in 30,000.
_LAST_SCORE, _STEPS = 4.0, 800
_STEPS_PER_SCORE = _STEPS / 2 / _LAST_SCORE
_SCORES = np.linspace(-_LAST_SCORE, _LAST_SCORE, _STEPS + 1)
_SHARES = np.diff(ndtr((_SCORES[1:] + _SCORES[:-1]) / 2), prepend=0, append=1)
# A thin log shows no tails, so its shape leans on a log-normal one that counts as so many drives.
_GUESS_DRIVES, _GUESS_SPREAD = 100, 0.3
_SPREADS = np.linspace(0, 4, 161)
# Chance gives a misfit above this to one leg in forty. Fewer drives may be one bad day's.
_CHANCE_MISFIT, _FEWEST_OWN = 3.0, 4


def deviation(log_ratio: Floats) -> Floats:
    """How far a time lies from its median: as a log ratio below it, and as a share above it.

    Stretching the share, unlike the log, cannot blow a rare long drive up into days.
    """
    return np.where(log_ratio < 0, log_ratio, np.expm1(log_ratio))


def ratio(deviations: Floats) -> Floats:
    """A time over its median, given its `deviation`."""
    return np.exp(np.minimum(deviations, 0)) + np.maximum(deviations, 0)


def stretched(scaled: Floats, below: Floats, above: Floats) -> Floats:
    """The deviation that a value of a shape stands for, given a leg's two spreads."""
    return scaled * np.where(scaled < 0, below, above)


def score_of(levels: Floats) -> Floats:
    return np.clip(ndtri(levels), -_LAST_SCORE, _LAST_SCORE)


@dataclass(frozen=True, eq=False)
class Shapes:
    """Deviations in units of the spread on their side, at evenly spaced normal scores.

    The first row of `values` is common to most legs. A leg whose own drives contradict it, such as
    one over a bridge that jams now and then, has a row of its own. `rows` gives the row of each leg
    in the log, and ends with that of a new leg.
    """

    values: Floats
    rows: Ints

    @classmethod
    def of(cls, scaled: Floats, leg: Ints) -> "Shapes":
        # One busy and odd leg must not set the shape of all the others.
        usual = _oddness(scaled, leg, _common(scaled))[leg] < 0.5
        common = _common(scaled[usual] if usual.any() else scaled)
        oddness = _oddness(scaled, leg, common)
        odd = np.flatnonzero(oddness)
        order = np.argsort(leg, kind="stable")
        spans = np.searchsorted(leg[order], [odd, odd + 1]).T
        own = (_tabulated(scaled[order[first:end]]) for first, end in spans)
        blends = (common + oddness[at] * (row - common) for at, row in zip(odd, own, strict=True))
        rows = np.zeros(len(oddness) + 1, np.int64)
        rows[odd] = 1 + np.arange(len(odd))
        return cls(np.array([common, *blends]), rows)

    def at(self, scores: Floats | float, leg: Ints) -> Floats:
        # Quicker than np.interp, which searches for what an even grid lets us compute.
        place = (np.clip(scores, -_LAST_SCORE, _LAST_SCORE) + _LAST_SCORE) * _STEPS_PER_SCORE
        step = np.minimum(place.astype(np.intp), _STEPS - 1)
        cell = step + self.rows[leg] * (_STEPS + 1)
        before = self.values.take(cell)
        return before + (place - step) * (self.values.take(cell + 1) - before)

    def mean_ratio(self, below: Floats, above: Floats, leg: Ints) -> Floats:
        """Each leg's mean time over its median, for these spreads."""
        quick, row = np.minimum(self.values, 0), self.rows[leg]
        quicker = np.interp(below, _SPREADS, np.exp(np.outer(_SPREADS, quick[0])) @ _SHARES)
        own = row > 0
        quicker[own] = np.exp(below[own, None] * quick[row[own]]) @ _SHARES
        return quicker + above * (np.maximum(self.values, 0) @ _SHARES)[row]


def _tabulated(scaled: Floats) -> Floats:
    # A new drive falls into each gap between the sorted ones with the same chance.
    scores = ndtri(np.arange(1, len(scaled) + 1) / (len(scaled) + 1))
    beyond = _SCORES - np.clip(_SCORES, scores[0], scores[-1])
    return np.interp(_SCORES, scores, np.sort(scaled)) + beyond


def _common(scaled: Floats) -> Floats:
    seen, guess = _tabulated(scaled), deviation(_GUESS_SPREAD * _SCORES) / _GUESS_SPREAD
    trust = len(scaled) / (len(scaled) + _GUESS_DRIVES)
    return trust * (seen - seen[_STEPS // 2]) + (1 - trust) * guess


def _oddness(scaled: Floats, leg: Ints, common: Floats) -> Floats:
    """Per leg, the share of its misfit to the `common` shape that chance does not explain.

    Misfit is Anderson and Darling's statistic, which grows with the drives of a leg that differs.
    """
    order = np.lexsort((scaled, leg))
    leg, level = leg[order], ndtr(np.interp(scaled[order], common, _SCORES))
    count = np.bincount(leg)
    rank = (np.arange(len(leg)) - (np.cumsum(count) - count)[leg] + 0.5) / count[leg]
    misfit = -count - 2 * np.bincount(leg, rank * np.log(level) + (1 - rank) * np.log1p(-level))
    return (count >= _FEWEST_OWN) * (1 - _CHANCE_MISFIT / np.maximum(misfit, _CHANCE_MISFIT))
