"""What happened while a tracker sent nothing: many are silent while the ignition is off."""

import numpy as np

from itt_core.gps.kernels.steps import (
    SLOW_DRIVE_M_S,
    add_position,
    helper,
    kernel,
    lon_scale,
    metres,
    offset_m,
    seconds,
    too_fast,
)
from itt_core.gps.records import GAP, LEAP, METRES_PER_DEGREE, Limits, Records
from itt_core.model.arrays import Bools

# A tracker may need this long for its first fix after waking.
_WAKING_S = 30.0
# No heading and speed are carried further than this into a silence.
_LONGEST_COAST_S = 60.0
# Vehicles speed up, so they may get somewhat further than their last speed would take them.
_REACH_MARGIN = 1.3
# How well two carried-on headings can be expected to meet.
_MISS_M = 25.0


@kernel
def explain_steps(track: Records, moving: Bools, limits: Limits, halts: Records) -> int:
    """Fill the zeroed `halts` with those `moving` steps that hide a halt, a gap in the signal or
    an impossible leap. Return how many there are.
    """
    count = 0
    for step in range(len(moving)):
        if not moving[step]:
            continue
        start, end, halt = track[step], track[step + 1], halts[count]
        if too_fast(start, end, limits):
            halt["fault"] = LEAP
        elif seconds(start, end) < min(limits.min_stay_s, limits.max_gap_s):
            continue
        elif not _place_halt(track, step, limits, halt):
            if seconds(start, end) <= limits.max_gap_s:
                continue
            halt["fault"] = GAP
        halt["first"], halt["last"] = start["ms"], end["ms"]
        count += 1
    return count


@helper
def _place_halt(track: Records, step: int, limits: Limits, halt: np.void) -> bool:
    """Whether a step lasts far longer than driving its short distance takes. If so, fill `halt`.

    The last ping before such a step may be from the way in, and the next from the way out. The
    vehicle stood where the two headings meet.
    """
    start, end = track[step], track[step + 1]
    inward, in_s = _motion(track, step - 1)
    outward, out_s = _motion(track, step + 1)
    in_m, out_m, step_m = abs(inward), abs(outward), metres(start, end)
    waking = max(_WAKING_S / out_s, 1.0)
    speed = max(min(in_m / in_s, out_m / out_s) / _REACH_MARGIN, SLOW_DRIVE_M_S)
    if seconds(start, end) - step_m / speed < limits.min_stay_s:
        return False
    if step_m > limits.stay_radius_m + _REACH_MARGIN * (in_m + out_m * waking):
        return False

    across = offset_m(start, end)
    share_in, share_out = _meeting_shares(inward, outward, across)
    share_in, share_out = min(max(share_in, 0.0), 1.0), min(max(share_out, 0.0), waking)
    # Trust the side that had less far to go: fully, if it was standing already.
    trust_out = (in_m**2 + 1) / (in_m**2 + (out_m * max(share_out, 1.0)) ** 2 + 2)
    place = (1 - trust_out) * share_in * inward + trust_out * (across - share_out * outward)
    lat = start["lat"] + place.imag / METRES_PER_DEGREE
    add_position(halt, lat, start["lon"] + place.real / METRES_PER_DEGREE / lon_scale(lat), 1)
    halt["doubt_m"] = int(max(in_m, out_m))
    halt["arrival"] = start["ms"] + int(1000 * share_in * in_s * (in_m > 0))
    halt["departure"] = end["ms"] - int(1000 * share_out * out_s * (out_m > 0))
    return True


@helper
def _motion(track: Records, step: int) -> tuple[complex, float]:
    """A step's offset and seconds, cut to the longest coast; no motion if there is no such step."""
    if not 0 <= step < len(track) - 1:
        return 0j, _LONGEST_COAST_S
    step_s = seconds(track[step], track[step + 1])
    coast_s = min(step_s, _LONGEST_COAST_S)
    return offset_m(track[step], track[step + 1]) * (coast_s / step_s), coast_s


@helper
def _meeting_shares(inward: complex, outward: complex, across: complex) -> tuple[float, float]:
    """The shares of the steps in and out that add up to `across`, by least squares.

    A pull towards one half, the average for a vehicle that stops between two pings, settles the
    case where both steps lie on one line.
    """
    pull = (2 * _MISS_M) ** 2
    rest = across - 0.5 * (inward + outward)
    in_in, out_out = _dot(inward, inward) + pull, _dot(outward, outward) + pull
    in_out, along_in, along_out = _dot(inward, outward), _dot(inward, rest), _dot(outward, rest)
    determinant = in_in * out_out - in_out**2
    return (
        0.5 + (along_in * out_out - along_out * in_out) / determinant,
        0.5 + (along_out * in_in - along_in * in_out) / determinant,
    )


@helper
def _dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag
