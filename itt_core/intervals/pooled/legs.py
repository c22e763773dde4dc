"""Describing legs by numbers: how long they are, which way they head and where they run."""

from dataclasses import dataclass

import numpy as np

from itt_core.intervals.places import Pairs, Places
from itt_core.intervals.pooled.area import SHORTEST_KM, Area, Points, Singles
from itt_core.intervals.pooled.layer import Factor
from itt_core.intervals.pooled.ridge import Features
from itt_core.model.arrays import Bools, Floats, Ints

_POINTS_ALONG = (1 / 6, 1 / 2, 5 / 6)
# The family of features that says which districts a leg runs through.
_ALONG = 0

# Before any data, a leg takes a minute plus its straight line at 20 km/h. What is learned bends
# this curve; beyond the distances in the log, only the curve's own slope goes on.
_GUESS_MIN, _GUESS_MIN_PER_KM, _GUESS_KM = 1.0, 3.0, 3.0
# Legs of unknown length differ this many times more than those whose length is known, and
# from their own way back.
_UNLOCATED_SLOPES = (8.0, 2.0)
# The standard deviation of log time added per e-fold of distance beyond those in the log, and
# for a leg that runs wholly outside the log's area.
_DOUBT_BEYOND, _DOUBT_OUTSIDE = 0.2, 0.2


@dataclass(frozen=True, eq=False)
class Atlas:
    """Some places on a log's map: their positions, districts, regions and rows in the log.

    `on_roads` gives their rows in the area's road prior, if it has one.
    """

    area: Area
    positions: Points
    districts: Singles
    regions: Singles
    known: Ints
    on_roads: Ints | None

    @classmethod
    def of(cls, area: Area, places: Places, known: Ints) -> "Atlas":
        at = area.project(places)
        on_roads = area.prior.rows_of(places) if area.prior else None
        return cls(area, at, area.districts.shares(at), area.regions.shares(at), known, on_roads)

    def traits(self, origin: Ints, destination: Ints) -> Features:
        """What makes a leg feel the hour of the day more than others do, or at other times."""
        _, length, heading = self.measure(origin, destination)
        start, end = self.regions.take(origin, axis=1), self.regions.take(destination, axis=1)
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
    km, length, _ = atlas.measure(origin, destination)
    located = np.isfinite(km)
    features = Features.in_pieces(len(km), lambda at: _features(atlas, origin[at], destination[at]))
    factors = _factors(network, atlas.known[origin], atlas.known[destination], length, located)

    beyond = np.log(km) - atlas.area.knots.mean() - length
    outside = 1 - features.values[features.family == _ALONG].sum(axis=0)
    doubt = np.where(located, (_DOUBT_BEYOND * beyond) ** 2 + (_DOUBT_OUTSIDE * outside) ** 2, 0)
    guess = np.log(_GUESS_MIN + _GUESS_MIN_PER_KM * np.where(located, km, _GUESS_KM))
    if atlas.area.prior and atlas.on_roads is not None:
        guess += atlas.area.prior.between(atlas.on_roads[origin], atlas.on_roads[destination])
    return Legs(features, factors, guess, doubt, located)


def _features(atlas: Atlas, origin: Ints, destination: Ints) -> Features:
    km, length, heading = atlas.measure(origin, destination)
    located, knots = np.isfinite(km), atlas.area.knots
    start, end = atlas.positions[origin], atlas.positions[destination]
    along = sum(atlas.area.districts.shares(start + (end - start) * at) for at in _POINTS_ALONG)
    along = np.asarray(along / np.float32(len(_POINTS_ALONG)))
    waves, ends = _waves(heading, 1, 2), _weight_of_ends(length)
    return Features.of(
        (0.15, along),
        (1.0, [located, ~located]),
        (0.2, [length]),
        (0.03, np.abs(length - (knots[1:-1, None] - knots.mean())) * located),
        (0.03, _waves(heading, 1, 2, 3, 4)),
        (0.02, waves * length),
        (0.05, (waves[:2, None] * along).reshape(-1, len(km))),
        (0.05, (waves[2:, None] * along).reshape(-1, len(km))),
        (0.05, atlas.districts.take(origin, axis=1) * ends),
        (0.05, atlas.districts.take(destination, axis=1) * ends),
    )


def _factors(
    network: Network, origin: Ints, destination: Ints, length: Singles, located: Bools
) -> tuple[Factor, ...]:
    """A leg's origin, destination, street and own identity. Its ends are rows of the log."""
    pairs, streets, ends = network.pairs, network.streets, _weight_of_ends(length)
    street = streets.find(np.minimum(origin, destination), np.maximum(origin, destination))
    shared, own = (np.where(located, ends, slope) for slope in _UNLOCATED_SLOPES)
    return (
        Factor(pairs.size, origin, shared, 0.03),
        Factor(pairs.size, destination, shared, 0.03),
        Factor(len(streets.keys), street, shared, 0.05),
        Factor(len(pairs.keys), pairs.find(origin, destination), own, 0.04),
    )


def _weight_of_ends(length: Singles) -> Singles:
    """What happens at its ends weighs more on a short leg."""
    return np.exp(-0.5 * length)


def _waves(heading: np.ndarray, *turns: int) -> Singles:
    """One turn tells a way from its way back; two and four find the grain of a street grid."""
    powers = [heading**each for each in turns]
    return np.array([part for power in powers for part in (power.real, power.imag)])
