"""Pings in local time from the hour that comes twice when clocks go back."""

import numpy as np

from itt_core.model.arrays import Ints
from itt_core.readers.cells.text import Mask
from itt_core.readers.cells.timestamps import NO_TIME, Times

# Pings that are merely delivered out of order step back by less.
_CLOCK_STEP = np.timedelta64(10, "m")
_NEAR = np.timedelta64(15, "m")


def place_in_time(vehicle: Ints, at: Times, doubtful: Ints, later: Times) -> Times:
    """For the pings at `doubtful`: their time in `at`, the `later` one, or NaT if nothing tells."""
    placed = at[doubtful]
    nights = placed.astype("M8[M]")
    for night in np.unique(nights):
        rows = np.flatnonzero(nights == night)
        first, last = placed[rows].min(), later[rows].max()
        around = (at > first - _NEAR) & (at < last + _NEAR)
        around[doubtful] = False
        before, after = vehicle[around & (at < first)], vehicle[around & (at > first)]
        for each in np.unique(vehicle[doubtful[rows]]):
            own = rows[vehicle[doubtful[rows]] == each]
            if (second := _after_the_step(placed[own])) is not None:
                placed[own[second]] = later[own[second]]
            elif each in after:
                # Driving through both hours, with rows in no telling order, they are mixed.
                placed[own] = NO_TIME if each in before else later[own]
    return placed


def _after_the_step(times: Times) -> Mask | None:
    """The rows of the second pass, where the order of the file shows the clock going back."""
    steps = np.diff(times)
    newest_first = np.sign(steps.astype(np.int64)).sum() < 0
    back = np.flatnonzero((steps if newest_first else -steps) > _CLOCK_STEP)
    if len(back) != 1:
        return None
    return (np.arange(len(times)) > back[0]) != newest_first
