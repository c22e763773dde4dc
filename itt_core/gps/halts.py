"""A track -> its halts: the stretches in which a vehicle gets nowhere, red lights included.

Each step is judged from the few pings around it and a halt only holds sums, so a track can be
cut anywhere and the halts joined again exactly.
"""

from collections.abc import Callable

import numpy as np

from itt_core.gps.cleaning import too_fast
from itt_core.gps.records import GAP, HALT, LEAP, Findings, Records, records, stack
from itt_core.gps.rules import SLOW_DRIVE_M_S, WALKING_M_S, VisitRules
from itt_core.gps.silence import hidden_halts, judge_silences
from itt_core.gps.stillness import still_steps
from itt_core.gps.tracks import Track
from itt_core.model.arrays import Bools, Ints

# Braking to a standstill takes this much longer than covering the same way at speed.
_BRAKING_S = 3.0
# A position seen counts this many times as much as one worked out from a silence.
_SEEN_WEIGHT = 50


def findings(
    track: Track,
    dropped: Records,
    rules: VisitRules,
    wanted: Callable[[Ints], Bools] = lambda ms: np.ones(len(ms), dtype=bool),
) -> Findings:
    """What a cleaned track shows at the `wanted` times. The halts are in no order."""
    steps, still = wanted(track.ms[:-1]), still_steps(track, rules)
    moving = steps & ~still
    leaps = moving & too_fast(track.step_m, track.step_s, rules)
    silences = np.flatnonzero(moving & ~leaps & (track.step_s >= rules.min_stay_s))
    halted, near = judge_silences(track, silences, rules)
    gaps = moving & ~leaps & (track.step_s > rules.max_gap_s)
    # A visit that cannot be placed would put its service time into the drive.
    gaps[silences[halted]] = ~near[halted]
    halts = [
        _seen_halts(track, still, steps, rules),
        hidden_halts(track, silences[halted & near]),
        _faults(track, leaps, LEAP),
        _faults(track, gaps, GAP),
    ]
    return Findings(stack(halts, HALT), dropped.compress(wanted(dropped["ms"])))


def _faults(track: Track, faulty: Bools, fault: int) -> Records:
    steps = np.flatnonzero(faulty)
    return records(HALT, first=track.ms[steps], last=track.ms[steps + 1], fault=fault)


def _seen_halts(track: Track, still: Bools, wanted: Bools, rules: VisitRules) -> Records:
    """A halt for each run of still steps."""
    bounds = np.flatnonzero(np.diff(still & wanted, prepend=False, append=False))
    first, last = bounds[::2], bounds[1::2]

    def summed(degrees: np.ndarray) -> Ints:
        """Over both ends of each step."""
        starts = np.add.reduceat(degrees, bounds, dtype=np.int64)[::2]
        return _SEEN_WEIGHT * (2 * starts - degrees[first] + degrees[last])

    # Trackers fall silent after they arrive, not before.
    early_ms = _standing_ms(track, still, first - 1, first - 2, rules.max_gap_s)
    return records(
        HALT,
        first=track.ms[first],
        last=track.ms[last],
        arrival=track.ms[first] - early_ms,
        departure=track.ms[last] + _standing_ms(track, still, last, last + 1, np.inf),
        weight=_SEEN_WEIGHT * 2 * (last - first),
        lat_sum=summed(track.lat),
        lon_sum=summed(track.lon),
    )


def _standing_ms(track: Track, still: Bools, steps: Ints, beyond: Ints, longest_s: float) -> Ints:
    """How much of each step into or out of a halt was spent standing, if it is not too long.

    The vehicle is taken to drive it as fast as the step `beyond`. The result is a little below 0
    if it can only just have been rolling at the halt's outer ping.
    """
    step_m, step_s = (each.take(steps, mode="clip") for each in (track.step_m, track.step_s))
    speed = track.step_m.take(beyond, mode="clip") / track.step_s.take(beyond, mode="clip")
    standing_s = np.where(
        still.take(beyond, mode="clip"),  # another halt has the same claim to this step
        (step_s - step_m / SLOW_DRIVE_M_S) / 2,
        step_s - step_m / np.maximum(speed, WALKING_M_S),
    )
    known = (beyond >= 0) & (beyond < len(still)) & (step_s <= longest_s)
    return (1000 * (np.maximum(standing_s, 0) - _BRAKING_S) * known).astype(np.int64)
