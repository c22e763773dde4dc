"""Describing legs by numbers: how long they are, which way they head and where they run."""

from dataclasses import dataclass

import numpy as np

from itt_core.intervals.places import Pairs, Places
from itt_core.intervals.pooled.area import SHORTEST_KM, Area, Points, Singles
from itt_core.intervals.pooled.layer import Factor
from itt_core.intervals.pooled.ridge import Features
from itt_core.model.arrays import Bools, Floats, Ints

_POINTS_ALONG = (1 / 6, 1 / 2, 5 / 6)

# Before any data, a leg takes a minute plus its straight line at 20 km/h. What is learned bends
# this curve; beyond the distances in the log, only the curve's own slope goes on.
_GUESS_MIN, _GUESS_MIN_PER_KM, _GUESS_KM = 1.0, 3.0, 3.0
# Legs of unknown length differ this many times more than those whose length is known.
_UNLOCATED_SLOPE = 8.0
# The standard deviation of log time added per e-fold of distance beyond those in the log, and
# for a leg that runs wholly outside the log's area.
_DOUBT_BEYOND, _DOUBT_OUTSIDE = 0.2, 0.2


@dataclass(frozen=True, eq=False)
class Atlas:
    """Some places on a log's map: their positions, districts, regions and rows in the log."""

    area: Area
    positions: Points
    districts: Singles
    regions: Singles
    known: Ints

    @classmethod
    def of(cls, area: Area, places: Places, known: Ints) -> "Atlas":
        at = area.project(places)
        return cls(area, at, area.districts.shares(at), area.regions.shares(at), known)

    def traits(self, origin: Ints, destination: Ints) -> Features:
        """What makes a leg feel the hour of the day more than others do, or at other times."""
        _, length, heading = self.measure(origin, destination)
        start, end = self.regions[:, origin], self.regions[:, destination]
        return Features.of(
            (0.02, [length]),
            (0.01, _waves(heading, 1, 2)),
            (0.03, start + end),
            (0.03, start - end),
        )

    def measure(self, origin: Ints, destination: Ints) -> tuple[Floats, Singles, np.ndarray]:
        """Each leg's km, its log distance from the middle of those in the log, and its heading."""
        line, knots = self.positions[destination] - self.positions[origin], self.area.knots
        km = np.maximum(np.abs(line), SHORTEST_KM)
        length = np.clip(np.log(km), knots[0], knots[-1]) - knots.mean()
        heading = np.nan_to_num(line * (1 / km)).astype(np.complex64)
        return km, np.nan_to_num(length).astype(np.float32), heading


@dataclass(frozen=True, eq=False)
class Network:
    """The legs in a log. A street is a leg taken with its way back."""

    pairs: Pairs
    streets: Pairs


@dataclass(frozen=True, eq=False)
class Legs:
    """`guess` is log minutes before any data; `doubt` is the variance of reaching past the log."""

    features: Features
    factors: tuple[Factor, ...]
    guess: Floats
    doubt: Floats
    located: Bools

    @property
    def pair(self) -> Ints:
        return self.factors[-1].level


def describe(atlas: Atlas, network: Network, origin: Ints, destination: Ints) -> Legs:
    km, length, heading = atlas.measure(origin, destination)
    located, knots = np.isfinite(km), atlas.area.knots
    start, end = atlas.positions[origin], atlas.positions[destination]
    along = sum(atlas.area.districts.shares(start + (end - start) * at) for at in _POINTS_ALONG)
    along = np.asarray(along / np.float32(len(_POINTS_ALONG)))
    # What happens at its ends weighs more on a short leg.
    short = np.exp(-0.5 * length)
    waves = _waves(heading, 1, 2)
    features = Features.of(
        (1.0, [located, ~located]),
        (0.2, [length]),
        (0.03, np.abs(length - (knots[1:-1, None] - knots.mean())) * located),
        (0.03, _waves(heading, 1, 2, 3, 4)),
        (0.02, waves * length),
        (0.15, along),
        (0.05, np.concatenate(waves[:2, None] * along)),
        (0.05, np.concatenate(waves[2:, None] * along)),
        (0.05, atlas.districts[:, origin] * short),
        (0.05, atlas.districts[:, destination] * short),
    )

    first, second = atlas.known[origin], atlas.known[destination]
    street = network.streets.find(np.minimum(first, second), np.maximum(first, second))
    factors = (
        Factor(network.pairs.size, first, np.where(located, short, _UNLOCATED_SLOPE), 0.03),
        Factor(network.pairs.size, second, np.where(located, short, _UNLOCATED_SLOPE), 0.03),
        Factor(len(network.streets.keys), street, np.where(located, short, _UNLOCATED_SLOPE), 0.05),
        Factor(
            len(network.pairs.keys),
            network.pairs.find(first, second),
            np.where(located, short, 2.0),
            0.04,
        ),
    )
    beyond, outside = np.log(km) - knots.mean() - length, 1 - along.sum(axis=0)
    doubt = np.where(located, (_DOUBT_BEYOND * beyond) ** 2 + (_DOUBT_OUTSIDE * outside) ** 2, 0)
    guess = np.log(_GUESS_MIN + _GUESS_MIN_PER_KM * np.where(located, km, _GUESS_KM))
    return Legs(features, factors, guess, doubt, located)


def _waves(heading: np.ndarray, *turns: int) -> Singles:
    """One turn tells a way from its way back; two and four find the grain of a street grid."""
    powers = [heading**each for each in turns]
    return np.array([part for power in powers for part in (power.real, power.imag)])
