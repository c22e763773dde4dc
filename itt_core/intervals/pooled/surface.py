"""One quantity over all legs and hours: a leg's level, plus the hour's, plus their interplay."""

from dataclasses import dataclass

import numpy as np

from itt_core.intervals.pooled.drives import Drives
from itt_core.intervals.pooled.layer import Layer, fit_layer
from itt_core.intervals.pooled.ridge import Ridge, fit_ridge, sums
from itt_core.intervals.pooled.week import COMMON_CURVES, LOCAL_CURVES
from itt_core.model.arrays import Floats, Ints

_LOCAL = LOCAL_CURVES.values.astype(float)


@dataclass(frozen=True, eq=False)
class SurfaceFit:
    """The three parts of a surface, and what they say of each drive they were fitted to.

    `passing` is what a drive owes to its own day and half hour, which no forecast can know.
    `residual` is all that the forecast misses, that included. `leverage` is how far `fitted`
    follows the drive's own value.
    """

    legs: Layer
    spells: Layer
    interplay: Ridge
    on_leg: Floats
    on_hour: Floats
    on_both: Floats
    passing: Floats
    residual: Floats
    leverage: Floats

    @property
    def fitted(self) -> Floats:
        return self.on_leg + self.on_hour + self.on_both

    @property
    def curves(self) -> Floats:
        """Over the slots of the week: the curve common to all legs, then one per trait."""
        local = self.interplay.coefficients.reshape(-1, len(_LOCAL)) @ _LOCAL
        return np.vstack([self.spells.smooth(COMMON_CURVES), local])

    def held_out(self, target: Floats) -> Floats:
        """What would have been fitted for each drive had it been left out of the log."""
        return target - (target - self.fitted) / (1 - self.leverage)


def fit_surface(
    drives: Drives, target: Floats, weight: Floats, earlier: SurfaceFit | None = None
) -> SurfaceFit:
    """Fit each part to what the others leave. `weight` is one over each drive's variance."""
    legs, spells = drives.legs, drives.spells
    old_legs, old_spells = (earlier.legs, earlier.spells) if earlier else (None, None)
    old_ridge = earlier.interplay if earlier else None
    on_both = earlier.on_both if earlier else 0.0
    on_time = earlier.on_hour + earlier.passing if earlier else 0.0

    mean, precision = _means(drives.leg, target - on_time - on_both, weight)
    by_leg = fit_layer(legs.features, legs.factors, mean, precision, old_legs)
    on_leg = by_leg.layer.value(legs.features, legs.factors)[drives.leg]
    free = 1 - weight * (by_leg.leverage / precision)[drives.leg]

    mean, precision = _means(drives.spell, target - on_leg - on_both, weight)
    by_time = fit_layer(spells.features, spells.factors, mean, precision, old_spells)
    on_hour = by_time.layer.smooth(spells.features)[drives.spell].astype(float)
    on_time = by_time.layer.value(spells.features, spells.factors)[drives.spell]
    free *= 1 - weight * (by_time.smooth_leverage / precision)[drives.spell]

    rest = target - on_leg - on_time
    ridge, on_both, leverage = _fit_interplay(drives, rest, weight, old_ridge)
    leverage = np.minimum(1 - free * (1 - leverage), 0.999)
    parts = on_leg, on_hour, on_both, on_time - on_hour, target - on_leg - on_hour - on_both
    return SurfaceFit(by_leg.layer, by_time.layer, ridge, *parts, leverage)


def _means(group: Ints, values: Floats, weight: Floats) -> tuple[Floats, Floats]:
    precision = sums(group, weight)
    return sums(group, weight * values) / precision, precision


def _fit_interplay(
    drives: Drives, target: Floats, weight: Floats, earlier: Ridge | None
) -> tuple[Ridge, Floats, Floats]:
    """A ridge on every trait times every local curve, its fitted values and its leverages.

    The drives of a slot share the curves' values, so the products are never formed per drive.
    """
    traits, slots = drives.traits, drives.by_slot
    values, weighted = traits.values, traits.values * weight.astype(np.float32)
    count, curves = len(values), len(_LOCAL)
    squares = (_LOCAL[:, None] * _LOCAL).reshape(curves**2, -1)

    gram = squares @ np.array([(weighted[:, at] @ values[:, at].T).ravel() for at in slots])
    gram = gram.reshape(curves, curves, count, count).transpose(2, 0, 3, 1)
    moments = (_LOCAL @ np.array([weighted[:, at] @ target[at] for at in slots])).T.ravel()
    family = np.add.outer(traits.family * len(LOCAL_CURVES.guess), LOCAL_CURVES.family).ravel()
    guess = np.outer(traits.guess, LOCAL_CURVES.guess).ravel()
    ridge = fit_ridge(gram.reshape(len(family), -1), moments, family, guess, earlier)

    slopes = (ridge.coefficients.reshape(count, curves) @ _LOCAL).T
    covariance = (ridge.root.T @ ridge.root).reshape(count, curves, count, curves)
    doubts = squares.T @ covariance.transpose(1, 3, 0, 2).reshape(curves**2, -1)
    doubts = doubts.reshape(-1, count, count).astype(np.float32)
    fitted, leverage = np.empty((2, len(target)))
    for at, slope, doubt in zip(slots, slopes, doubts, strict=True):
        fitted[at] = slope @ values[:, at]
        leverage[at] = (doubt @ values[:, at] * weighted[:, at]).sum(axis=0)
    return ridge, fitted, leverage
