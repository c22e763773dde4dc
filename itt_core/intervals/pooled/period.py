"""A leg's times over all the hours in which a plan may drive it."""

from dataclasses import dataclass

import numpy as np

from itt_core.intervals.pooled.ridge import pieces
from itt_core.intervals.pooled.shape import Shapes, ratio, score_of, stretched
from itt_core.intervals.pooled.timetable import Timetable
from itt_core.intervals.pooled.week import SLOT_MIN, WEEK_SLOTS
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.stops import Stops


@dataclass(frozen=True, eq=False)
class Mixture:
    """Per leg, the average median and spreads, and the variance of log median among the hours."""

    pair: Ints
    median: Floats
    below: Floats
    above: Floats
    swing: Floats

    def quantile(self, shapes: Shapes, levels: Floats) -> Floats:
        minutes = np.empty(len(levels))
        for part in pieces(len(levels)):
            own = levels[part]
            score = score_of(own[:1] if (own == own[0]).all() else own)
            middle, within = (
                stretched(shapes.at(each, self.pair[part]), self.below[part], self.above[part])
                for each in (0.0, score)
            )
            widened = np.sign(score) * np.sqrt((within - middle) ** 2 + self.swing[part] * score**2)
            minutes[part] = self.median[part] * ratio(middle + widened)
        return minutes

    def mean(self, shapes: Shapes) -> Floats:
        over_median = shapes.mean_ratio(self.below, self.above, self.pair)
        return self.median * over_median * np.exp(self.swing / 2)


def over_period(timetable: Timetable, stops: Stops, period: Period) -> Mixture:
    slots = np.arange(period.start // SLOT_MIN, period.end // SLOT_MIN + 2).astype(np.int64)
    clock = (slots * SLOT_MIN).astype(np.float32)
    among_weekdays = timetable.weekdays[:, slots % WEEK_SLOTS].var(axis=0)
    first, last = _departures(stops, period)
    parts = np.empty((4, len(first)))
    for part in pieces(len(first)):
        median, below, above = timetable.at(np.arange(*part.indices(len(first))), slots)
        # Each slot stands for the half hour round it.
        weight = np.minimum(last[part, None], clock + SLOT_MIN / 2)
        weight = np.maximum(weight - np.maximum(first[part, None], clock - SLOT_MIN / 2), 0)
        weight /= _average(weight, np.ones_like(weight))[:, None]
        usual = _average(median, weight)
        swing = _average((median / np.maximum(usual, 1e-9)[:, None] - 1) ** 2, weight)
        swing += weight @ among_weekdays
        spreads = _average(below, weight), _average(above, weight)
        parts[:, part] = usual * np.exp(-swing / 2), *spreads, swing
    return Mixture(timetable.levels.pair, *parts)


def _average(values: np.ndarray, weight: np.ndarray) -> np.ndarray:
    return np.einsum("ls,ls->l", values, weight)


def _departures(stops: Stops, period: Period) -> tuple[np.ndarray, np.ndarray]:
    """The first and last time at which each leg may well start, given the windows at its ends."""
    opens, closes = (
        np.clip(stops.column(edge), period.start, period.end).astype(np.float32)
        for edge in ("opens", "closes")
    )
    leaves_by = closes + stops.column("service_min", missing=0).astype(np.float32)
    first = np.broadcast_to(opens[:, None], (len(stops), len(stops)))
    last = np.maximum(np.minimum(leaves_by[:, None], closes), first + 1)
    return first.ravel(), last.ravel()
