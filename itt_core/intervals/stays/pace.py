"""A route's pace: how much slower than usual one vehicle drives and serves on one day."""

from dataclasses import dataclass, field

import numpy as np

from itt_core.intervals.pooled.ridge import sums
from itt_core.model.arrays import Floats, Ints

DRIVES, STAYS = 0, 1

# Until the log says otherwise, paces scatter by this much, with the weight of so many shifts.
_GUESS_SPREAD, _GUESS_SHIFTS = 0.05, 5.0
# One drive or stay says no more of the pace than if it lay this many spreads from the usual.
_REACH = 2.5


@dataclass(frozen=True, eq=False)
class Pace:
    """The normal distribution of two log factors, one on all drives and one on all stays.

    With a `shift` of zero, both factors have a mean of 1.
    """

    covariance: Floats = field(default_factory=lambda: np.zeros((2, 2)))
    shift: Floats = field(default_factory=lambda: np.zeros(2))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """The factors on drives and on stays, as two rows."""
        return self.factors(rng.standard_normal((2, count)))

    def factors(self, scores: Floats) -> Floats:
        values, axes = np.linalg.eigh(self.covariance)
        root = axes * np.sqrt(np.maximum(values, 0)) @ axes.T
        logs = np.tensordot(root, scores, 1).T + self.shift - (root**2).sum(axis=1) / 2
        return np.exp(logs.T)

    def given(self, kind: Ints, miss: Floats, spread: Floats, known: Floats) -> "Pace":
        """The pace after some drives and stays ran `miss` over their usual log time.

        `spread` is how far each usually misses. `known` is further covariance of the pace, which
        the scenarios hold elsewhere: it moves the result without being added to it.
        """
        prior = self.covariance + known
        noise = np.maximum(spread**2 - prior.diagonal()[kind], spread**2 / 4)
        miss = np.clip(miss, -_REACH * spread, _REACH * spread)
        precision, pull = np.diag(sums(kind, 1 / noise, 2)), sums(kind, miss / noise, 2)
        moved = np.linalg.solve(np.eye(2) + prior @ precision, prior @ pull)
        left = np.linalg.solve(np.eye(2) + self.covariance @ precision, self.covariance)
        return Pace(left.astype(float), self.shift + moved)


def fit_pace(kind: Ints, miss: Floats, spread: Floats, shift: Ints) -> Pace:
    """The covariance of misses that fall in the same shift, by the method of moments."""
    shift = np.unique(shift, return_inverse=True)[1]
    shifts, weight = shift.max() + 1, 1 / (spread**2 + np.median(spread) ** 2)
    miss = np.clip(miss, -_REACH * spread, _REACH * spread)
    miss -= (sums(kind, weight * miss, 2) / np.maximum(sums(kind, weight, 2), 1e-9))[kind]

    def over_pairs(values: Floats) -> Floats:
        totals = sums(kind * shifts + shift, values, 2 * shifts).reshape(2, shifts)
        return totals @ totals.T - np.diag(sums(kind, values**2, 2))

    seen = over_pairs(weight * miss) / np.maximum(over_pairs(weight), 1e-9)
    guess = _GUESS_SPREAD**2 * np.array([[1, 0.5], [0.5, 1]])
    return Pace(possible((shifts * seen + _GUESS_SHIFTS * guess) / (shifts + _GUESS_SHIFTS)))


def possible(covariance: Floats) -> Floats:
    """The matrix with no negative variance and no correlation beyond 1."""
    variance = np.maximum(covariance.diagonal(), 0)
    most = np.sqrt(np.outer(variance, variance))
    return np.where(np.eye(2), most, np.clip(covariance, -most, most))


def own_share(spread: Floats, shared_variance: Floats | float) -> Floats:
    """What a time's own luck is scaled by, so that the pace adds nothing to its whole spread."""
    return np.sqrt(np.maximum(1 - shared_variance / spread**2, 0.1))
