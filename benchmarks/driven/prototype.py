"""The baseline: log-normal drives and stays, shrunk to a pooled fit, with misses resampled."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from itt_core.model.stops import Stops

# A leg's or a stop's own mean counts for half at this many observations.
SHRINKAGE = 2
LONGEST_STAY_MIN, DRAWS = 60, 2000


def prototype_windows(
    legs: pd.DataFrame, stops: Stops, routes: pd.DataFrame, levels: Sequence[float]
) -> np.ndarray:
    """Quantiles of the minutes from departure to each arrival, as row of `routes` x level."""
    legs = legs[legs["origin"].isin(stops.ids) & legs["destination"].isin(stops.ids)]
    log_km = np.log(np.maximum(stops.distances_m(), 50) / 1000)
    origin, destination = (
        legs[end].map(stops.index).to_numpy() for end in ("origin", "destination")
    )
    log_drive = np.log(legs["duration_s"].to_numpy() / 60)
    pooled = np.polyval(np.polyfit(log_km[origin, destination], log_drive, 1), log_km)
    drive, drive_misses = _shrunk(log_drive, origin * len(stops) + destination, pooled.ravel())

    minutes = legs["destination_stay_s"].to_numpy() / 60
    served = minutes <= LONGEST_STAY_MIN
    log_stay = np.log(minutes[served])
    stay, stay_misses = _shrunk(log_stay, destination[served], np.full(len(stops), log_stay.mean()))

    rng, rows = np.random.default_rng(0), routes["stop"].map(stops.index).to_numpy()
    windows, clock = np.full((len(routes), len(levels)), np.nan), np.zeros(DRAWS)
    for at, goes_on in enumerate(routes["route"].duplicated()):
        if not goes_on:
            clock = np.zeros(DRAWS)
            continue
        clock += np.exp(
            drive[rows[at - 1] * len(stops) + rows[at]] + rng.choice(drive_misses, DRAWS)
        )
        windows[at] = np.quantile(clock, levels)
        clock += np.exp(stay[rows[at]] + rng.choice(stay_misses, DRAWS))
    return windows


def _shrunk(
    values: np.ndarray, group: np.ndarray, pooled: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each group's mean drawn towards its `pooled` value, and what that misses of each value."""
    totals = np.bincount(group, values - pooled[group], len(pooled))
    level = pooled + totals / (np.bincount(group, minlength=len(pooled)) + SHRINKAGE)
    return level, values - level[group]
