"""What the hour and the weekday do to stays, where days left out of the fit bear it out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from itt_core.intervals.pooled.ridge import sums
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import DAY, Period

# An effect counts for half at this many visits.
_VISITS_FOR_EFFECT = 20.0
# An effect is kept if it removes this share of the squared error on days left out.
_LEAST_GAIN = 0.02
_SWEEPS = 6
_HALF_PAST = 60.0 * np.arange(24) + 30


@dataclass(frozen=True, eq=False)
class TimeEffects:
    """Factors on a stay for each of the 24 hours and the 7 weekdays. All are 1 if none helps."""

    hours: Floats
    weekdays: Floats

    def at_clock(self, minutes: Floats) -> Floats:
        return np.interp(minutes, _HALF_PAST, self.hours, period=DAY)

    def of_visits(self, arrival: pd.Series) -> Floats:
        return self.hours[arrival.dt.hour] * self.weekdays[arrival.dt.day_of_week]

    def over_hours(self, period: Period) -> float:
        return float(self.at_clock(np.linspace(period.start, period.end)).mean())

    def on_day(self, period: Period) -> float:
        return float(self.weekdays[period.day.weekday() if period.day else slice(5)].mean())

    @property
    def vary_by_hour(self) -> bool:
        return bool((self.hours != 1).any())


NO_EFFECTS = TimeEffects(np.ones(24), np.ones(7))


def fit_time_effects(minutes: Floats, place: Ints, arrival: pd.Series) -> TimeEffects:
    """Compare stays at the same place at different times. Places visited once count as one."""
    log_stay, day = np.log(minutes), pd.factorize(arrival.dt.normalize())[0]
    place = np.unique(np.where(np.bincount(place)[place] > 1, place, -1), return_inverse=True)[1]
    hours = _effect(log_stay, place, arrival.dt.hour.to_numpy(), 24, day)
    weekdays = _effect(log_stay, place, arrival.dt.day_of_week.to_numpy(), 7, day)
    return TimeEffects(np.exp(hours), np.exp(weekdays))


def _effect(log_stay: Floats, place: Ints, level: Ints, size: int, day: Ints) -> Floats:
    """The log effect of each level, or zeros if it does not help to predict other days."""
    effect, count = np.zeros(size), np.bincount(level, minlength=size) + _VISITS_FOR_EFFECT

    def miss_with(effect: Floats) -> Floats:
        return log_stay - (sums(place, log_stay - effect[level]) / np.bincount(place))[place]

    plain = miss_with(effect)
    for _ in range(_SWEEPS):
        effect = sums(level, miss_with(effect), size) / count
    miss, cell = miss_with(effect), day * size + level
    other_days = sums(level, miss, size)[level] - sums(cell, miss)[cell]
    held_out = other_days / (count[level] - np.bincount(cell)[cell])
    helps = np.sum((miss - held_out) ** 2) < (1 - _LEAST_GAIN) * np.sum(plain**2)
    return effect if helps else np.zeros(size)
