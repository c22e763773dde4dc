"""A lower and an upper travel time for every leg, and the quantiles they come from."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.errors import InputError
from itt_core.model.ids import id_finder
from itt_core.model.stops import Stops

LegType = tuple[str, str]


class Basis(IntEnum):
    """What a leg's interval rests on."""

    GIVEN = 0
    OBSERVED = 1
    POOLED = 2
    PACE = 3
    ASSUMED = 4

    @property
    def label(self) -> str:
        return (
            "given in the table",
            "own observations",
            "estimated by the pooled model",
            "estimated from distance",
            "assumed",
        )[self]


def leg_types(stops: Stops) -> list[LegType]:
    """Every pair of zones a leg can join, in either direction. Stops need not have a zone."""
    zones = sorted({stop.zone for stop in stops})
    return [(first, second) for at, first in enumerate(zones) for second in zones[at:]]


@dataclass(frozen=True)
class Quantiles:
    """The levels an interval runs between; `by_type` holds (zone, zone, lower, upper) rows."""

    lower: float = 0.05
    upper: float = 0.95
    by_type: tuple[tuple[str, str, float, float], ...] = ()

    def __post_init__(self) -> None:
        for lower, upper in [(self.lower, self.upper), *(row[2:] for row in self.by_type)]:
            if not 0 <= lower <= upper <= 1:
                raise InputError(
                    f"Quantiles {lower:g} and {upper:g} make no interval. "
                    "Give two shares from 0 to 1, the lower first, such as 0.05 0.95."
                )

    def per_leg(self, stops: Stops) -> tuple[Floats, Floats]:
        """The lower and the upper level of every leg, as matrices."""
        zones = np.array([stop.zone for stop in stops])
        shape = (len(stops), len(stops))
        lower, upper = np.full(shape, self.lower), np.full(shape, self.upper)
        for first, second, low, high in self.by_type:
            legs = np.outer(zones == first, zones == second)
            lower[legs | legs.T], upper[legs | legs.T] = low, high
        return lower, upper


@dataclass(frozen=True, eq=False)
class Intervals:
    """Square matrices over `ids`, origin by destination, in minutes, with zero diagonals.

    `basis` holds `Basis` values and `observations` the number of drives seen on each leg. `km`
    is each leg's length, where that is known.
    """

    ids: tuple[str, ...]
    lower: Floats
    upper: Floats
    mean: Floats
    basis: Ints
    observations: Ints
    km: Floats | None = None

    def __post_init__(self) -> None:
        wrong = np.argwhere(~((self.lower >= 0) & (self.lower <= self.upper)))
        if len(wrong):
            i, j = wrong[0]
            raise InputError(
                f"Leg {self.ids[i]} to {self.ids[j]} runs from {self.lower[i, j]:g} to "
                f"{self.upper[i, j]:g} minutes. Give times of 0 or more, the lower first."
            )

    @classmethod
    def given(
        cls,
        ids: Sequence[str],
        lower: Floats,
        upper: Floats,
        mean: Floats | None = None,
        km: Floats | None = None,
    ) -> "Intervals":
        """Intervals taken as they are; the mean is the midpoint unless given."""
        lower, upper = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
        mean = (lower + upper) / 2 if mean is None else mean
        basis = np.full(lower.shape, Basis.GIVEN, dtype=np.int64)
        return cls(tuple(ids), lower, upper, mean, basis, np.zeros_like(basis), km)

    @property
    def midpoint(self) -> Floats:
        return (self.lower + self.upper) / 2

    @cached_property
    def symmetric(self) -> bool:
        return all(np.array_equal(times, times.T) for times in (self.lower, self.upper))

    def select(self, ids: Sequence[str]) -> "Intervals":
        """The legs among the given stops, in their order."""
        rows = {stop_id: row for row, stop_id in enumerate(self.ids)}
        find, picked = id_finder(self.ids), []
        for stop_id in ids:
            found = find(stop_id)
            # Of two stops spelled alike, the table's id is only the one that it matches exactly.
            if found is None or (found != stop_id and found in ids):
                raise InputError(
                    f"Stop {stop_id} has no travel times in the interval table. "
                    "Add its legs or take it off the stop list."
                )
            picked.append(rows[found])
        legs = np.ix_(picked, picked)
        times = (self.lower[legs], self.upper[legs], self.mean[legs])
        km = None if self.km is None else self.km[legs]
        return Intervals(tuple(ids), *times, self.basis[legs], self.observations[legs], km)
