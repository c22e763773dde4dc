"""Ridge regression that learns from the data how hard to shrink each family of features."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack

from itt_core.intervals.pooled.area import Singles
from itt_core.model.arrays import Floats, Ints

# A guessed size of effects counts as much as this many effects seen exactly.
_GUESS_WEIGHT = 1.0
_STEPS = 3
_AT_ONCE = 4096


def pieces(count: int) -> Iterator[slice]:
    """Cases are worked through a few thousand at a time, to stay in the processor's cache."""
    return (slice(first, first + _AT_ONCE) for first in range(0, count, _AT_ONCE))


def sums(group: Ints, values: Floats, size: int = 0) -> Floats:
    return np.asarray(np.bincount(group, values, size), dtype=float)


@dataclass(frozen=True, eq=False)
class Features:
    """A row per feature and a column per case, with the family of each row.

    `guess` is, per family, the size expected of its coefficients before any data is seen.
    """

    values: Singles
    family: Ints
    guess: Floats

    @classmethod
    def of(cls, *families: tuple[float, Sequence[np.ndarray] | np.ndarray]) -> "Features":
        guesses, rows = zip(*families, strict=True)
        family = np.repeat(np.arange(len(rows)), [len(each) for each in rows])
        return cls(np.concatenate(rows, dtype=np.float32), family, np.array(guesses))

    @classmethod
    def in_pieces(cls, count: int, build: Callable[[slice], "Features"]) -> "Features":
        first, *others = pieces(count)
        features = build(first)
        if not others:
            return features
        values = np.empty((len(features.family), count), np.float32)
        values[:, first] = features.values
        for part in others:
            values[:, part] = build(part).values
        return replace(features, values=values)


@dataclass(frozen=True, eq=False)
class Ridge:
    """`root.T @ root` is the covariance of the coefficients; `variances` go by family."""

    coefficients: Floats
    root: Floats
    variances: Floats


def fit_ridge(
    gram: Floats, moments: Floats, family: Ints, guess: Floats, earlier: Ridge | None
) -> Ridge:
    """Solve normal equations whose noise has variance 1, taking up from an `earlier` fit."""
    variances = guess**2 if earlier is None else earlier.variances
    # Keeps the matrix positive definite, although it was summed in single precision.
    slack = 1e-5 * gram.diagonal()
    for _ in range(_STEPS):
        penalty = 1 / variances[family] + slack
        factor, _ = lapack.dpotrf(gram + np.diag(penalty), lower=True, overwrite_a=True)
        root, _ = lapack.dtrtri(factor, lower=True, overwrite_c=True)
        coefficients = root.T @ (root @ moments)
        settled = 1 - penalty * np.einsum("ij,ij->j", root, root)
        squares, counts = sums(family, coefficients**2), sums(family, settled)
        variances = likelier_variance(squares, counts, guess)
    return Ridge(coefficients, root, variances)


def likelier_variance(squares: Floats, settled: Floats, guess: Floats | float) -> Floats:
    """A step towards the variance of effects that makes the data likeliest (MacKay's update).

    `squares` sums the estimated effects' squares; `settled` is how many of them the data fixes.
    """
    return (squares + _GUESS_WEIGHT * guess**2) / (settled + _GUESS_WEIGHT)
