"""Pings -> halts: the stretches in which a vehicle gets nowhere, red lights included.

Each step is judged from the few pings around it and a halt only holds sums, so a log can be cut
anywhere and the halts joined again exactly.
"""

import numpy as np
import pandas as pd

from itt_core.gps.cleaning import too_fast
from itt_core.gps.rules import WALKING_M_S, VisitRules
from itt_core.gps.silence import parked_silences
from itt_core.gps.tracks import Track
from itt_core.model.arrays import Bools, Floats, Ints

MICRODEGREES = 1e6

# Over shorter steps than this, noise would pass for speed.
_SHORTEST_STEP_MS = 5_000
# Braking to a standstill takes this much longer than covering the same way at speed.
_BRAKING_S = 3.0
# A position seen counts this many times as much as one worked out from a silence.
_SEEN_WEIGHT = 100


def thinned(track: Track) -> Track:
    """At most one ping in every five seconds of the clock."""
    slot = track.ms // _SHORTEST_STEP_MS
    crowded = np.zeros(len(track), dtype=bool)
    crowded[1:] = slot[1:] == slot[:-1]
    crowded[track.handovers + 1] = False
    return track.without(crowded)


def find_halts(track: Track, wanted: Bools, rules: VisitRules) -> pd.DataFrame:
    """The halts among the `wanted` steps, and the steps that spoil a drive.

    A row runs from ping time `first` to `last`, in UTC milliseconds. A halt has a `weight` with
    weighted sums of its position, and an estimated `arrival` and `departure`. The other rows
    have no weight, and are marked as a `gap` or a `leap`.
    """
    still = _still_steps(track, rules)
    long = np.flatnonzero(track.step_s >= rules.min_stay_s)
    silences = parked_silences(track, long[~still[long] & wanted[long]], rules)
    still &= wanted
    still[silences.steps] = True
    steps = np.flatnonzero(still)
    starts = np.flatnonzero(np.diff(steps, prepend=-2) > 1)
    first, last = steps[starts], np.append(steps[starts[1:] - 1], steps[-1:]) + 1

    silent = np.searchsorted(steps, silences.steps)
    weight = np.full(len(steps), _SEEN_WEIGHT)
    weight[silent] = 1
    sums = {"weight": np.add.reduceat(weight, starts)}
    for name, seen, guessed in (("lat", track.lat, silences.lat), ("lon", track.lon, silences.lon)):
        degrees = (seen[steps] + seen[1:][steps]) / 2
        degrees[silent] = guessed
        whole = np.rint(degrees * MICRODEGREES).astype(np.int64)
        sums[f"{name}_sum"] = np.add.reduceat(whole * weight, starts)

    early_s, late_s = _standing_s(track, first - 1, -1), _standing_s(track, last, 1)
    for seconds, edge, driving_s in (
        (early_s, first, silences.before_s),
        (late_s, last - 1, silences.after_s),
    ):
        seconds[np.isin(edge, silences.steps)] = -driving_s[np.isin(silences.steps, edge)]
    arrival = track.ms[first] - np.rint(1000 * early_s).astype(np.int64)
    departure = track.ms[last] + np.rint(1000 * late_s).astype(np.int64)

    gap, leap = track.step_s > rules.max_gap_s, too_fast(track.step_m, track.step_s, rules)
    spoiled = np.flatnonzero((gap | leap) & wanted & ~still)
    of_halts = {"arrival": arrival, "departure": departure, **sums}
    return pd.DataFrame(
        {
            "vehicle": track.names.take(track.vehicle[np.r_[first, spoiled]]),
            "first": track.ms[np.r_[first, spoiled]],
            "last": track.ms[np.r_[last, spoiled + 1]],
            **{name: np.r_[column, np.zeros_like(spoiled)] for name, column in of_halts.items()},
            "gap": np.r_[np.zeros(len(first), dtype=bool), gap[spoiled]],
            "leap": np.r_[np.zeros(len(first), dtype=bool), leap[spoiled]],
        }
    )


def _still_steps(track: Track, rules: VisitRules) -> Bools:
    """Steps of a vehicle that is no further on a little later, or was here a little earlier.

    Looking ahead and back tells a crawl in a queue from a halt, and keeps noise from breaking
    one up. The step's own speed then places the halt's two ends.
    """
    still = track.step_m <= rules.stay_radius_m
    steps = np.flatnonzero(still)
    clock, look_ms = track.clock_ms, round(1000 * rules.look_s)
    start_ms, end_ms = clock[steps], clock[1:][steps]
    later = np.maximum(np.searchsorted(clock, start_ms + look_ms, "right") - 1, steps + 1)
    earlier = np.minimum(np.searchsorted(clock, end_ms - look_ms), steps)

    def share_of_radius(start: Ints, end: Ints, elapsed_ms: Ints) -> Floats:
        radius_m = np.minimum(elapsed_ms * (WALKING_M_S / 1000), rules.stay_radius_m)
        return track.distance_m(start, end) / radius_m

    ahead = share_of_radius(steps, later, clock[later] - start_ms)
    behind = share_of_radius(earlier, steps + 1, end_ms - clock[earlier])
    nearer, further = np.minimum(ahead, behind), np.maximum(ahead, behind)
    slow = track.step_m[steps] <= WALKING_M_S * track.step_s[steps]
    still[steps] = (slow & (nearer <= 1)) | (further <= 1) | (nearer <= 1 / 3)
    return still


def _standing_s(track: Track, steps: Ints, away: int) -> Floats:
    """How much of each step into or out of a halt was spent standing.

    The vehicle is taken to drive the step as fast as the next one `away` from the halt. The
    result is a little below 0 if it can only just have been rolling at the halt's outer ping.
    """
    inside = (np.minimum(steps, steps + away) >= 0) & (
        np.maximum(steps, steps + away) < len(track) - 1
    )
    own, beyond = steps[inside], steps[inside] + away
    speed = np.maximum(track.step_m[beyond] / track.step_s[beyond], WALKING_M_S)
    standing_s = np.zeros(len(steps))
    spare_s = np.maximum(track.step_s[own] - track.step_m[own] / speed, 0)
    standing_s[inside] = np.nan_to_num(spare_s - _BRAKING_S)
    return standing_s
