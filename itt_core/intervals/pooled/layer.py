"""A linear mixed model of groups of drives: smooth features, plus effects shrunk towards 0.

It serves twice. Legs have effects of their two ends, of their street and of their own; half hours
have effects of their day and of their own. An effect grows to its full size as drives bear it out,
which is what moves a leg from the pooled estimate to its own observations.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from itt_core.intervals.pooled.area import Singles
from itt_core.intervals.pooled.ridge import (
    Features,
    Ridge,
    fit_ridge,
    likelier_variance,
    pieces,
    sums,
)
from itt_core.model.arrays import Floats, Ints

_SWEEPS = 4
# A few hundred coefficients gain next to nothing from more groups, and they set the cost of a fit.
_MOST_CASES = 20_000


@dataclass(frozen=True, eq=False)
class Factor:
    """Each group's `level` among `size`, or -1 for a new one, and how much its effect counts."""

    size: int
    level: Ints
    slope: Floats
    guess: float


@dataclass(frozen=True, eq=False)
class Effects:
    """Per level, the effect and the variance left in it. The last entry is for a new level."""

    values: Floats
    doubt: Floats

    @property
    def variance(self) -> float:
        return float(self.doubt[-1])

    def on(self, factor: Factor) -> Floats:
        return self.values[factor.level] * factor.slope


@dataclass(frozen=True, eq=False)
class Layer:
    ridge: Ridge
    effects: tuple[Effects, ...]

    def smooth(self, features: Features) -> Singles:
        return self.ridge.coefficients.astype(np.float32) @ features.values

    def value(self, features: Features, factors: Sequence[Factor]) -> Floats:
        return self.smooth(features) + sum(map(Effects.on, self.effects, factors), np.zeros(1))

    def doubt(self, factors: Sequence[Factor]) -> Floats:
        """The variance of what is still unknown of each group's effects."""
        parts = zip(self.effects, factors, strict=True)
        return np.sum([each.doubt[factor.level] * factor.slope**2 for each, factor in parts], 0)


@dataclass(frozen=True, eq=False)
class LayerFit:
    """How far each group's fit follows its own mean: the smooth part alone, and all of it."""

    layer: Layer
    smooth_leverage: Floats
    leverage: Floats


def fit_layer(
    features: Features,
    factors: Sequence[Factor],
    mean: Floats,
    precision: Floats,
    earlier: Layer | None,
) -> LayerFit:
    """Fit groups' means, known with that `precision`, taking up from an `earlier` fit.

    The last factor has a level per group, and the one before it gathers groups. The features are
    fitted knowing both, so that one odd day is not taken for a trait of its weekday.
    """
    effects = earlier.effects if earlier else tuple(map(_unknown, factors))
    weight = 1 / (1 / precision + effects[-1].variance * factors[-1].slope ** 2)
    target = mean - sum(map(Effects.on, effects[:-2], factors[:-2]))
    cases, leverage = _telling_cases(precision), np.zeros(len(mean))
    gathering = factors[-2].level[cases], factors[-2].slope[cases]
    whiten = _whitening(*gathering, effects[-2].variance, weight[cases])
    chosen = replace(features, values=features.values.take(cases, axis=1))
    ridge, leverage[cases] = _fit_features(chosen, whiten, target[cases], earlier)
    rest = mean - Layer(ridge, effects).smooth(features)
    for _ in range(_SWEEPS):
        effects, free = _sweep(effects, factors, rest, precision, 1 - leverage)
    return LayerFit(Layer(ridge, effects), leverage, 1 - free)


def _unknown(factor: Factor) -> Effects:
    return Effects(np.zeros(factor.size + 1), np.full(factor.size + 1, factor.guess**2))


def _telling_cases(precision: Floats) -> Ints:
    """The groups that the features are fitted to: all, or a sample that favours well-known ones."""
    priority = precision / np.random.default_rng(0).random(len(precision))
    return np.sort(np.argsort(priority)[-_MOST_CASES:])


def _whitening(level: Ints, slope: Floats, variance: float, weight: Floats) -> sparse.csr_array:
    """The matrix that turns groups which share a level into independent cases of variance 1."""
    root, level = np.sqrt(weight), np.unique(level, return_inverse=True)[1]
    member = sparse.csr_array((root * slope, (level, np.arange(len(weight)))))
    total = sums(level, weight * slope**2)
    shared = member.T @ sparse.diags_array((1 - (1 + variance * total) ** -0.5) / total) @ member
    return ((sparse.eye_array(len(weight)) - shared) @ sparse.diags_array(root)).tocsr()


def _fit_features(
    features: Features, whiten: sparse.csr_array, target: Floats, earlier: Layer | None
) -> tuple[Ridge, Floats]:
    cases = whiten.astype(np.float32) @ features.values.T
    parts = [cases[part] for part in pieces(len(cases))]
    gram = np.sum([part.T @ part for part in parts], axis=0, dtype=float)
    moments = (whiten @ target).astype(np.float32) @ cases
    ridge = fit_ridge(
        gram, moments, features.family, features.guess, earlier.ridge if earlier else None
    )
    root = ridge.root.T.astype(np.float32)
    leverage = np.concatenate([np.square(part @ root).sum(axis=1) for part in parts])
    return ridge, np.minimum(leverage, 0.99, dtype=float)


def _sweep(
    effects: Sequence[Effects],
    factors: Sequence[Factor],
    rest: Floats,
    precision: Floats,
    free: Floats,
) -> tuple[tuple[Effects, ...], Floats]:
    """Refit each factor in turn. `free` is the share of a group's mean that nothing yet follows."""
    weight = 1 / (1 / precision + effects[-1].variance * factors[-1].slope ** 2)
    rest = rest - sum(map(Effects.on, effects[:-1], factors[:-1]))
    refitted = []
    for old, factor in zip(effects, factors, strict=True):
        if factor is factors[-1]:
            weight = precision
        else:
            rest = rest + old.on(factor)
        size, pull = len(old.values), weight * factor.slope**2
        doubt = 1 / (sums(factor.level, pull, size) + 1 / old.variance)
        values = doubt * sums(factor.level, weight * factor.slope * rest, size)
        leverage = pull * doubt[factor.level]
        doubt[-1] = likelier_variance(values @ values, leverage @ free, factor.guess)
        refitted.append(Effects(values, doubt))
        rest, free = rest - refitted[-1].on(factor), free * (1 - leverage)
    return tuple(refitted), free
