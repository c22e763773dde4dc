"""Possible days: what the schedule evaluator asks of travel times, however they are made."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from itt_core.model.arrays import Floats, Ints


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
    leg = np.asarray(origin, dtype=np.uint64) << np.uint64(20) | np.asarray(destination, np.uint64)
    salt = _mix(np.array([seed % 2**64], dtype=np.uint64))
    bits = _mix(_mix(leg[..., None] ^ salt) + np.arange(count, dtype=np.uint64))
    return ((bits >> np.uint64(12)) + 0.5) / 2.0**52


def _mix(bits: np.ndarray) -> np.ndarray:
    bits = (bits + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)
