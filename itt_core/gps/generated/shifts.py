"""Generated working days: rounds from the depot, through traffic that varies."""

from dataclasses import dataclass

import numpy as np

from itt_core.gps.generated.city import City, Points, bottlenecks_passed, corners, free_flow_s, rush
from itt_core.model.arrays import Floats, Ints

_SHIFT_S = 10 * 3600
_RELOAD_S = 25 * 60
_SHORTEST_SERVICE_S = 3 * 60
# Log stays scatter as those of a real fleet did: by this much at a usual stop, far more at some,
# with a long tail, and a little with each vehicle's day.
_STAY_SPREAD, _PACE_SPREAD, _LONGEST_DELAY_S = 0.3, 0.04, 45 * 60
_RUSH_SLOWDOWN = 0.35
_DAY_SPREAD, _DRIVE_SPREAD = 0.09, 0.13
_JAM_CHANCE, _JAM_S = 0.22, 330.0
_RED_CHANCE, _RED_S = 0.45, (10, 80)


@dataclass(frozen=True, eq=False)
class Drives:
    """One drive a row, by van and time: at `times_s` after midnight the van is at `path`."""

    van: Ints
    day: Ints
    origin: Ints
    destination: Ints
    times_s: Floats
    path: Points


def drive_shifts(
    city: City, days: int, vans: int, start_s: float, rng: np.random.Generator
) -> Drives:
    """Every van's every day, advanced together one drive at a time."""
    shifts = vans * days
    day_factor = rng.lognormal(0, _DAY_SPREAD, days)
    pace = rng.lognormal(0, _PACE_SPREAD, shifts)
    spreads = np.clip(rng.lognormal(np.log(_STAY_SPREAD), 0.5, len(city.places)), 0.1, 0.7)
    clock_s = start_s + rng.uniform(-600, 1_800, shifts)
    here, stops_left = np.zeros((2, shifts), dtype=np.int64)
    served = np.zeros((shifts, len(city.places)), dtype=bool)
    apart_m = np.abs(city.places[:, None] - city.places)

    parts = []
    while len(out := np.flatnonzero((here != 0) | (clock_s < start_s + _SHIFT_S - 3_600))):
        loading = out[here[out] == 0]
        stops_left[loading] = np.minimum(rng.integers(7, 14, len(loading)), len(city.places) - 1)
        served[loading] = np.arange(len(city.places)) == 0
        # A round begins anywhere, and goes on to one of the nearer places not yet served.
        effort = np.where(here[out, None] == 0, 1, apart_m[here[out]] + 400)
        effort = np.where(served[out], np.inf, effort * rng.lognormal(0, 0.8, effort.shape))
        homeward = (stops_left[out] == 0) | (clock_s[out] > start_s + _SHIFT_S)
        there = np.where(homeward, 0, effort.argmin(axis=1))

        path = corners(city.places[here[out]], city.places[there])
        times_s, path = _timed(path, clock_s[out], day_factor[out % days], rng)
        parts.append((out, here[out], there, times_s, path))

        usual_s = np.where(homeward, _RELOAD_S, city.service_s[there])
        skewed = (rng.standard_gamma(4, len(out)) - 4) / 2
        stay_s = usual_s * pace[out] * np.exp(np.where(homeward, 0.25, spreads[there]) * skewed)
        stay_s = np.clip(stay_s, _SHORTEST_SERVICE_S, usual_s + _LONGEST_DELAY_S)
        clock_s[out], here[out], served[out, there] = times_s[:, -1] + stay_s, there, True
        stops_left[out] -= 1

    shift, *columns = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(shift, kind="stable")
    van, day = np.divmod(shift[order], days)
    return Drives(van, day, *(column[order] for column in columns))


def _timed(
    path: Points, departure_s: Floats, day_factor: Floats, rng: np.random.Generator
) -> tuple[Floats, Points]:
    """When each corner is reached, and the path with its two traffic lights listed twice."""
    count = len(path)
    free_s = free_flow_s(path)
    peak = rush(departure_s + free_s.sum(axis=1) / 2)
    skewed = np.exp(_DRIVE_SPREAD * (rng.standard_gamma(4, count) - 4) / 2)
    moving_s = free_s * (day_factor * (1 + _RUSH_SLOWDOWN * peak) * skewed)[:, None]

    passed = bottlenecks_passed(path)
    jammed = passed & (rng.random(passed.shape) < (_JAM_CHANCE * (1 + peak))[:, None])
    jam_s = (jammed * rng.exponential(_JAM_S, passed.shape)).sum(axis=1)
    moving_s *= np.minimum(1 + jam_s / np.maximum(moving_s.sum(axis=1), 1), 2.5)[:, None]

    red_s = rng.uniform(*_RED_S, (count, 2)) * (rng.random((count, 2)) < _RED_CHANCE)
    steps_s = np.column_stack([departure_s, np.insert(moving_s, [2, 3], red_s, axis=1)])
    return np.cumsum(steps_s, axis=1), path[:, [0, 1, 2, 2, 3, 3, 4, 5]]
