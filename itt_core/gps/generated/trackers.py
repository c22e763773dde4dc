"""What GPS trackers make of generated drives, faults included."""

import numpy as np

from itt_core.gps.generated.city import Points
from itt_core.gps.generated.shifts import Drives
from itt_core.model.arrays import Bools, Floats, Ints

_AWAKE_S = 600
_SHORT_GAP_CHANCE, _SHORT_GAP_S = 0.03, (40, 150)
_LONG_GAP_CHANCE, _LONG_GAP_S = 0.003, (420, 1_200)
_JUMP_CHANCE, _JUMP_M = 0.001, (2_000, 20_000)
_REPEAT_CHANCE = 0.004
_LATE_CHANCE, _LATE_S = 0.01, 900


def record(
    drives: Drives, times_s: Floats, interval_s: float, noise_m: float, rng: np.random.Generator
) -> tuple[Ints, Floats, Points]:
    """Each ping's van, time and position, in the order they reach the server."""
    logs = []
    for van in np.unique(drives.van):
        own = drives.van == van
        seconds = _ping_times(van, drives.day[own], times_s[own], interval_s, rng)
        points = np.interp(seconds, times_s[own].ravel(), drives.path[own].ravel())
        points += noise_m * (rng.normal(size=len(points)) + 1j * rng.normal(size=len(points)))
        jumps = np.flatnonzero(rng.random(len(points)) < _JUMP_CHANCE)
        jump_m, turns = rng.uniform(*_JUMP_M, len(jumps)), rng.random(len(jumps))
        points[jumps] += jump_m * np.exp(2j * np.pi * turns)
        copies = 1 + (rng.random(len(points)) < _REPEAT_CHANCE)
        logs.append((np.full(copies.sum(), van), seconds.repeat(copies), points.repeat(copies)))

    vans, seconds, points = map(np.concatenate, zip(*logs, strict=True))
    received = seconds + _LATE_S * (rng.random(len(seconds)) < _LATE_CHANCE)
    order = np.argsort(received, kind="stable")
    return vans[order], seconds[order], points[order]


def _ping_times(
    van: int, day: Ints, times_s: Floats, interval_s: float, rng: np.random.Generator
) -> Floats:
    """Trackers are off at night. Every second one is also silent while parked, and half of
    those do not even report the ignition going off or on.
    """
    departure, arrival = times_s[:, 0], times_s[:, -1]
    new_day = np.diff(day, prepend=-1) > 0
    shifts = zip(departure[new_day], arrival[np.roll(new_day, -1)], strict=True)
    seconds = np.concatenate(
        [np.arange(on - _AWAKE_S, off + _AWAKE_S, interval_s) for on, off in shifts]
    )
    seconds += rng.uniform(0, interval_s) + interval_s * rng.uniform(-0.05, 0.05, len(seconds))
    if van % 2:
        seconds = seconds[_within(seconds, departure, arrival)]
    if van % 4 == 1:
        seconds = np.r_[seconds, departure, arrival]

    for chance, lasting_s in ((_SHORT_GAP_CHANCE, _SHORT_GAP_S), (_LONG_GAP_CHANCE, _LONG_GAP_S)):
        hit = rng.random(len(departure)) < chance
        lost = rng.uniform(departure[hit], arrival[hit])
        seconds = seconds[~_within(seconds, lost, lost + rng.uniform(*lasting_s, len(lost)))]
    return np.unique(np.rint(seconds))


def _within(seconds: Floats, starts: Floats, ends: Floats) -> Bools:
    return np.searchsorted(np.sort(starts), seconds) > np.searchsorted(np.sort(ends), seconds)
