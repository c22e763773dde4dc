"""How drives scatter round their median, tails and all."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from itt_core.model.arrays import Floats

# The shape is tabulated over normal scores, as far out as one drive in 30,000.
_LAST_SCORE, _STEPS = 4.0, 800
_SCORES = np.linspace(-_LAST_SCORE, _LAST_SCORE, _STEPS + 1)
_SHARES = np.diff(ndtr((_SCORES[1:] + _SCORES[:-1]) / 2), prepend=0, append=1)
# A thin log shows no tails, so its shape leans on a log-normal one that counts as so many drives.
_GUESS_DRIVES, _GUESS_SPREAD = 100, 0.3
_SPREADS = np.linspace(0, 4, 161)


def deviation(log_ratio: Floats) -> Floats:
    """How far a time lies from its median: as a log ratio below it, and as a share above it.

    Stretching the share, unlike the log, cannot blow a rare long drive up into days.
    """
    return np.where(log_ratio < 0, log_ratio, np.expm1(log_ratio))


def ratio(deviations: Floats) -> Floats:
    """A time over its median, given its `deviation`."""
    return np.exp(np.minimum(deviations, 0)) + np.maximum(deviations, 0)


def score_of(levels: Floats) -> Floats:
    return np.clip(ndtri(levels), -_LAST_SCORE, _LAST_SCORE)


@dataclass(frozen=True, eq=False)
class Shape:
    """Deviations in units of the spread on their side, at evenly spaced normal scores."""

    values: Floats

    @classmethod
    def of(cls, scaled: Floats) -> "Shape":
        count = len(scaled)
        # A new drive falls into each gap between the sorted ones with the same chance.
        scores = ndtri(np.arange(1, count + 1) / (count + 1))
        beyond = _SCORES - np.clip(_SCORES, scores[0], scores[-1])
        seen = np.interp(_SCORES, scores, np.sort(scaled)) + beyond
        seen -= seen[_STEPS // 2]
        guess = deviation(_GUESS_SPREAD * _SCORES) / _GUESS_SPREAD
        return cls((count * seen + _GUESS_DRIVES * guess) / (count + _GUESS_DRIVES))

    def at(self, scores: Floats) -> Floats:
        # Quicker than np.interp, which searches for what an even grid lets us compute.
        place = (np.clip(scores, -_LAST_SCORE, _LAST_SCORE) + _LAST_SCORE) * (
            _STEPS / 2 / _LAST_SCORE
        )
        step = np.minimum(place.astype(np.intp), _STEPS - 1)
        return self.values[step] + (place - step) * np.diff(self.values)[step]

    def mean_ratio(self, below: Floats, above: Floats) -> Floats:
        """The mean time over the median, for these spreads."""
        quicker = np.exp(np.outer(_SPREADS, np.minimum(self.values, 0))) @ _SHARES
        return np.interp(below, _SPREADS, quicker) + above * (np.maximum(self.values, 0) @ _SHARES)
