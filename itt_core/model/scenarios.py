"""Possible days: what the schedule evaluator asks of travel times, however they are made."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from itt_core.model.arrays import Floats, Ints

_MIXING = ((0x9E3779B97F4A7C15, 30), (0xBF58476D1CE4E5B9, 27), (0x94D049BB133111EB, 31))


class Scenarios:
    """A fixed set of `count` possible days. The same question always gets the same answer.

    A subclass gives the drives. Unless it says otherwise, stays do not vary and no vehicle is
    slower than another.
    """

    count: int

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        """Travel times between rows of the stop list, one per scenario on the last axis.

        `origin` and `destination` broadcast to some shape; `departure`, in minutes after
        midnight, broadcasts to that shape plus `(count,)`, which is the shape of the result.
        """
        raise NotImplementedError

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        """Each stay as a multiple of its service and parking time, shaped as in `minutes`."""
        return np.ones((*np.shape(row), self.count))

    def on_route(self, key: int) -> "Scenarios":
        """The same days as one vehicle meets them. Each key has luck of its own."""
        return self


class Traffic(Protocol):
    """A source of scenarios for one stop list. Different seeds give independent days."""

    def draw(self, count: int, seed: int) -> Scenarios: ...


@dataclass(frozen=True, eq=False)
class FixedTimes(Scenarios):
    """One scenario in which the clock does not matter."""

    matrix: Floats
    count: int = 1

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        return np.asarray(self.matrix[origin, destination])[..., None]


@dataclass(frozen=True, eq=False)
class SelectedTraffic:
    """The traffic among some `rows` of a stop list, numbered afresh in their order."""

    whole: Traffic
    rows: Ints

    def draw(self, count: int, seed: int) -> Scenarios:
        return _SelectedScenarios(self.whole.draw(count, seed), self.rows, count)


@dataclass(frozen=True, eq=False)
class _SelectedScenarios(Scenarios):
    whole: Scenarios
    rows: Ints
    count: int

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        return self.whole.minutes(self.rows[origin], self.rows[destination], departure)

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        return self.whole.stay_factor(self.rows[row], start)

    def on_route(self, key: int) -> Scenarios:
        return _SelectedScenarios(self.whole.on_route(int(self.rows[key])), self.rows, self.count)


def uniform_draws(seed: int, origin: int | Ints, destination: int | Ints, count: int) -> Floats:
    """A number in (0, 1) per leg and scenario that depends on nothing else.

    Hashing (SplitMix64's finaliser) in place of a random stream gives every plan the same days
    without storing a matrix per day.
    """
    # One leg is mixed as a plain integer, which is many times quicker than an array of one.
    start, end = (
        each if isinstance(each, int) else np.asarray(each, np.uint64)[..., None]
        for each in (origin, destination)
    )
    leg = _mix((start << 20 | end) ^ _mix(int(seed) % 2**64))
    bits = _mix(leg + np.arange(count, dtype=np.uint64))
    bits >>= 12
    draws = bits.view(np.int64) + 0.5
    draws *= 2.0**-52
    return draws


def _mix(bits: Any) -> Any:
    """For an array of unsigned integers, which wrap round by themselves, or one plain integer."""
    bits = bits + 1
    for factor, shift in _MIXING:
        bits *= factor
        if isinstance(bits, int):
            bits %= 2**64
        bits ^= bits >> shift
    return bits
