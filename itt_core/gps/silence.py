"""Halts hidden in a silence: many trackers send nothing while the ignition is off.

The last ping before a silence may be from the way in, and the next from the way out.
"""

import numpy as np

from itt_core.gps.records import HALT, Records, records
from itt_core.gps.rules import SLOW_DRIVE_M_S, VisitRules
from itt_core.gps.tracks import NORTH_M, Offsets, Singles, Track
from itt_core.model.arrays import Bools, Ints

# A tracker may need this long for its first fix after waking.
_WAKING_S = 30.0
# No heading and speed are carried further than this into a silence.
_LONGEST_COAST_S = 60.0
# Vehicles speed up, so they may get somewhat further than their last speed would take them.
_REACH_MARGIN = 1.3
# How well two carried-on headings can be expected to meet.
_MISS_M = 25.0


def judge_silences(track: Track, steps: Ints, rules: VisitRules) -> tuple[Bools, Bools]:
    """Whether each step has time to spare for a visit, and is short enough to tell where."""
    (inward, in_s), (outward, out_s) = _motion(track, steps - 1), _motion(track, steps + 1)
    in_m, out_m, step_m = abs(inward), abs(outward), track.step_m[steps]
    speed = np.maximum(np.minimum(in_m / in_s, out_m / out_s) / _REACH_MARGIN, SLOW_DRIVE_M_S)
    reach_m = rules.stay_radius_m + _REACH_MARGIN * (in_m + out_m * _waking_steps(out_s))
    return track.step_s[steps] - step_m / speed >= rules.min_stay_s, step_m <= reach_m


def hidden_halts(track: Track, steps: Ints) -> Records:
    """A halt in each step, where the headings before and after it meet."""
    (inward, in_s), (outward, out_s) = _motion(track, steps - 1), _motion(track, steps + 1)
    in_m, out_m, across = abs(inward), abs(outward), track.offset_m(steps, steps + 1)
    share_in, share_out = _meeting_shares(inward, outward, across)
    share_in, share_out = share_in.clip(0, 1), share_out.clip(0, _waking_steps(out_s))
    # Trust the side that had less far to go: fully, if it was standing already.
    trust_out = (in_m**2 + 1) / (in_m**2 + (out_m * np.maximum(share_out, 1)) ** 2 + 2)
    place = (1 - trust_out) * share_in * inward + trust_out * (across - share_out * outward)
    first, last = track.ms[steps], track.ms[steps + 1]
    return records(
        HALT,
        first=first,
        last=last,
        arrival=first + (1000 * share_in * in_s * (in_m > 0)).astype(np.int64),
        departure=last - (1000 * share_out * out_s * (out_m > 0)).astype(np.int64),
        weight=1,
        lat_sum=track.lat[steps] + np.rint(place.imag / NORTH_M),
        lon_sum=track.lon[steps] + np.rint(place.real / track.east_m[steps]),
        doubt_m=np.maximum(in_m, out_m),
    )


def _motion(track: Track, steps: Ints) -> tuple[Offsets, Singles]:
    """Each step's offset and seconds, cut to the longest coast; no motion if there is no step."""
    inside = steps.clip(0, len(track) - 2)
    step_s = track.step_s[inside]
    coast_s = np.minimum(step_s, _LONGEST_COAST_S)
    return track.offset_m(inside, inside + 1) * (coast_s / step_s * (inside == steps)), coast_s


def _waking_steps(step_s: Singles) -> Singles:
    return np.maximum(_WAKING_S / step_s, 1)


def _meeting_shares(inward: Offsets, outward: Offsets, across: Offsets) -> tuple[Singles, Singles]:
    """The shares of the steps in and out that add up to `across`, by least squares.

    A pull towards one half, the average for a vehicle that stops between two pings, settles the
    case where both steps lie on one line.
    """
    pull = (2 * _MISS_M) ** 2
    rest = across - (inward + outward) / 2
    in_in, out_out = _dot(inward, inward) + pull, _dot(outward, outward) + pull
    in_out, along_in, along_out = _dot(inward, outward), _dot(inward, rest), _dot(outward, rest)
    determinant = in_in * out_out - in_out**2
    return (
        0.5 + (along_in * out_out - along_out * in_out) / determinant,
        0.5 + (along_out * in_in - along_in * in_out) / determinant,
    )


def _dot(first: Offsets, second: Offsets) -> Singles:
    return first.real * second.real + first.imag * second.imag
