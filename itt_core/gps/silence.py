"""Visits hidden in a silence: many trackers send nothing while the ignition is off."""

from dataclasses import dataclass

import numpy as np

from itt_core.gps.rules import VisitRules
from itt_core.gps.tracks import METRES_PER_DEGREE, Track
from itt_core.model.arrays import Floats, Ints

# A tracker may need this long for its first fix after waking.
_WAKING_S = 30.0
# No heading and speed are carried further than this into a silence.
_LONGEST_COAST_S = 60.0
# Vehicles speed up, so they may get somewhat further than their last speed would take them.
_REACH_MARGIN = 1.3
# How well two carried-on headings can be expected to meet.
_MISS_M = 25.0
_SLOW_DRIVE_M_S = 5.0


@dataclass(frozen=True, eq=False)
class Silences:
    """Steps in which the vehicle was parked: where, and how long it drove before and after."""

    steps: Ints
    lat: Floats
    lon: Floats
    before_s: Floats
    after_s: Floats


def parked_silences(track: Track, steps: Ints, rules: VisitRules) -> Silences:
    """Those of `steps` that last far longer than driving their short distance takes.

    The last ping before such a step may be from the way in, and the next from the way out. The
    vehicle stood where the two headings meet.
    """
    spare_s = track.step_s[steps] - track.step_m[steps] / _SLOW_DRIVE_M_S
    steps = steps[spare_s >= rules.min_stay_s]
    inward, in_s = _motion(track, steps - 1)
    outward, out_s = _motion(track, steps + 1)
    in_m, out_m = np.hypot(*inward), np.hypot(*outward)
    waking = np.maximum(_WAKING_S / out_s, 1)
    reach_m = rules.stay_radius_m + _REACH_MARGIN * (in_m + out_m * waking)

    across = track.offset_m(steps, steps + 1)
    share_in, share_out = _meeting_shares(inward, outward, across)
    share_in, share_out = np.clip(share_in, 0, 1), np.clip(share_out, 0, waking)
    # Trust the side that had less far to go: fully, if it was standing already.
    trust_out = (in_m**2 + 1) / (in_m**2 + (out_m * np.maximum(share_out, 1)) ** 2 + 2)
    place = (1 - trust_out) * share_in * inward + trust_out * (across - share_out * outward)
    north, east = place / METRES_PER_DEGREE

    near = track.step_m[steps] <= reach_m
    return Silences(
        steps[near],
        (track.lat[steps] + north)[near],
        (track.lon[steps] + east / track.lon_scale[steps])[near],
        (share_in * in_s * (in_m > 0))[near],
        (share_out * out_s * (out_m > 0))[near],
    )


def _motion(track: Track, steps: Ints) -> tuple[Floats, Floats]:
    """The offset and seconds of each step, cut to the longest coast; no motion if there is none."""
    inside = np.clip(steps, 0, len(track) - 2)
    seconds = track.step_s[inside]
    known = (inside == steps) & (seconds > 0)
    coast_s = np.fmin(seconds, _LONGEST_COAST_S)
    return np.where(known, track.offset_m(inside, inside + 1) * coast_s / seconds, 0), coast_s


def _meeting_shares(inward: Floats, outward: Floats, across: Floats) -> tuple[Floats, Floats]:
    """The shares of the steps in and out that add up to `across`, by least squares.

    A pull towards one half, the average for a vehicle that stops between two pings, settles the
    case where both steps lie on one line.
    """
    pull = (2 * _MISS_M) ** 2
    rest = across - (inward + outward) / 2
    in_in, out_out = (inward**2).sum(axis=0) + pull, (outward**2).sum(axis=0) + pull
    in_out = (inward * outward).sum(axis=0)
    along_in, along_out = (inward * rest).sum(axis=0), (outward * rest).sum(axis=0)
    determinant = in_in * out_out - in_out**2
    return (
        0.5 + (along_in * out_out - along_out * in_out) / determinant,
        0.5 + (along_out * in_in - along_in * in_out) / determinant,
    )
