"""Scenarios from the pooled model."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import ndtri

from itt_core.intervals.pooled.days import Days
from itt_core.intervals.pooled.shape import Shapes, ratio, stretched
from itt_core.intervals.pooled.timetable import Timetable
from itt_core.intervals.pooled.week import DAY_SLOTS, SLOT_MIN
from itt_core.model.arrays import Floats, Ints
from itt_core.model.scenarios import Scenarios, uniform_draws


@dataclass(frozen=True, eq=False)
class PooledTraffic:
    timetable: Timetable
    shapes: Shapes
    days: Days
    day: date | None

    def draw(self, count: int, seed: int) -> "PooledDays":
        rng = np.random.default_rng(seed % 2**64)
        shared, own_variance = self.days.draw(count, self.day, rng)
        weekdays = self.timetable.weekdays[:, :DAY_SLOTS] / self.days.spread
        shared = shared + weekdays[rng.integers(len(weekdays), size=count)].T
        round_the_clock = np.ascontiguousarray(np.vstack([shared, shared[:1]]))
        return PooledDays(self, count, seed, round_the_clock, float(np.sqrt(own_variance)))


@dataclass(frozen=True, eq=False)
class PooledDays(Scenarios):
    """A leg's normal score is that `shared` by its slot and scenario, plus luck of its own."""

    traffic: PooledTraffic
    count: int
    seed: int
    shared: Floats
    own_spread: float

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        timetable = self.traffic.timetable
        legs = np.asarray(origin * timetable.size + destination)
        if not legs.size or not self.count:
            return np.zeros((*legs.shape, self.count))
        place = np.asarray(departure) / SLOT_MIN
        slot = np.floor(place).astype(np.intp)
        onward, first = place - slot, slot.min()
        slots = np.arange(first, slot.max() + 2)

        def between(table: Floats, cell: Ints, step: int) -> Floats:
            before = table.take(cell)
            return before + onward * (table.ravel()[step:].take(cell) - before)

        cell = np.arange(legs.size).reshape(*legs.shape, 1) * len(slots) + (slot - first)
        median, below, above = (between(t, cell, 1) for t in timetable.at(legs.ravel(), slots))
        cell = slot % DAY_SLOTS * self.count + np.arange(self.count)
        luck = ndtri(uniform_draws(self.seed, origin, destination, self.count))
        score = between(self.shared, cell, self.count) + self.own_spread * luck
        scaled = self.traffic.shapes.at(score, timetable.levels.pair[legs[..., None]])
        return median * ratio(stretched(scaled, below, above))
