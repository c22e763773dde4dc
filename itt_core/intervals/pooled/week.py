"""The week as a ring of half hours, and smooth curves over it."""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from itt_core.intervals.pooled.ridge import Features
from itt_core.model.arrays import Floats
from itt_core.model.clock import DAY

SLOT_MIN = 30
DAY_SLOTS = DAY // SLOT_MIN
WEEK_SLOTS = 7 * DAY_SLOTS

# Traffic's day turns at 04:00, when streets are emptiest: Friday night belongs to Friday.
DAY_TURNS = 4 * 60
_A_MONDAY = np.datetime64("2001-01-01")

_WEEKDAY = np.arange(WEEK_SLOTS) // DAY_SLOTS
_WEEKEND = _WEEKDAY >= 5


def slots_of(departures: ArrayLike) -> Floats:
    """Half hours since the turn of a Monday long ago."""
    minutes = (np.asarray(departures) - _A_MONDAY) / np.timedelta64(1, "m")
    return (minutes - DAY_TURNS) / SLOT_MIN


def week_rows(day: date | None) -> np.ndarray:
    """The slots of the week from midnight of `day` on, in one row.

    An ordinary weekday has a row for each of the five, which wraps round to its own day.
    """
    slots = np.arange(WEEK_SLOTS) - DAY_TURNS // SLOT_MIN
    if day is None:
        return slots % DAY_SLOTS + DAY_SLOTS * np.arange(5)[:, None]
    return (slots + DAY_SLOTS * day.weekday())[None] % WEEK_SLOTS


def _waves(first: int, last: int) -> Floats:
    """Daily sines and cosines, the faster ones fainter."""
    turns = np.arange(first, last + 1)[:, None]
    angle = 2 * np.pi * turns * np.arange(WEEK_SLOTS) / DAY_SLOTS
    return np.concatenate([np.cos(angle) * first / turns, np.sin(angle) * first / turns])


def _on_each_weekday(curves: Floats) -> Floats:
    return np.concatenate([curves * (weekday == _WEEKDAY) for weekday in range(7)])


_FLAT = np.ones((1, WEEK_SLOTS))

# What the hour does to all legs alike.
COMMON_CURVES = Features.of(
    (1.0, _FLAT),
    (0.1, _waves(1, 4)),
    (0.01, _waves(5, 10)),
    (0.1, _FLAT * _WEEKEND),
    (0.05, _waves(1, 6) * _WEEKEND),
    (0.02, _on_each_weekday(_FLAT)),
    (0.01, _on_each_weekday(_waves(1, 3))),
)

# What it does to some legs more than to others.
LOCAL_CURVES = Features.of(
    (1.0, _waves(1, 4)),
    (0.7, np.concatenate([_FLAT, _waves(1, 2)]) * (_WEEKEND - 2 / 7)),
)
