"""Pings -> halts: the stretches in which a vehicle gets nowhere, red lights included.

Each step is judged from the few pings around it and a halt only holds sums, so a track can be
cut anywhere and the halts joined again exactly.
"""

import numpy as np

from itt_core.gps.kernels.steps import SLOW_DRIVE_M_S, add_position, helper, kernel, metres, seconds
from itt_core.gps.records import Limits, Records
from itt_core.gps.rules import WALKING_M_S
from itt_core.model.arrays import Bools

# Braking to a standstill takes this much longer than covering the same way at speed.
_BRAKING_S = 3.0
# A position seen counts this many times as much as one worked out from a silence.
_SEEN_WEIGHT = 100


@kernel
def mark_still(track: Records, limits: Limits, still: Bools) -> None:
    """Mark the steps of a vehicle that is no further on a little later, or was here a little
    earlier.

    Looking ahead and back tells a crawl in a queue from a halt, and keeps noise from breaking
    one up. The step's own speed then places the halt's two ends.
    """
    earlier = later = 0
    for step in range(len(track) - 1):
        start, end = track[step], track[step + 1]
        step_m = metres(start, end)
        if step_m > limits.stay_radius_m:
            continue
        if seconds(start, end) >= limits.min_stay_s and _rolling_around(track, step):
            continue
        later = max(later, step + 1)
        while later + 1 < len(track) and track[later + 1]["ms"] <= start["ms"] + limits.look_ms:
            later += 1
        while earlier < step and track[earlier]["ms"] < end["ms"] - limits.look_ms:
            earlier += 1
        stays = _gets_nowhere(start, track[later], limits)
        stayed = _gets_nowhere(track[earlier], end, limits)
        if stays == stayed or step_m <= WALKING_M_S * seconds(start, end):
            still[step] = stays or stayed
        else:
            quiet = track[step + 1 : later + 1] if stays else track[earlier : step + 1]
            still[step] = step_m <= 2 * _scatter_m(quiet)


@helper
def _gets_nowhere(start: np.void, end: np.void, limits: Limits) -> bool:
    return metres(start, end) <= min(WALKING_M_S * seconds(start, end), limits.stay_radius_m)


@helper
def _rolling_around(track: Records, step: int) -> bool:
    """Whether the steps into and out of a silence are about as long and as fast as those beyond.

    Parking cut neither short, so both pings are from the road, however near to each other.
    """
    if step < 2 or step + 3 >= len(track):
        return False
    for near, far in ((step - 1, step - 2), (step + 1, step + 2)):
        near_m, far_m = metres(track[near], track[near + 1]), metres(track[far], track[far + 1])
        near_s, far_s = seconds(track[near], track[near + 1]), seconds(track[far], track[far + 1])
        if near_s < 0.9 * far_s or near_m < max(0.8 * far_m, SLOW_DRIVE_M_S * near_s):
            return False
    return True


@helper
def _scatter_m(pings: Records) -> float:
    """How much of an average step leads nowhere, which for a standing vehicle is the noise."""
    path_m = 0.0
    for step in range(len(pings) - 1):
        path_m += metres(pings[step], pings[step + 1])
    return (path_m - metres(pings[0], pings[-1])) / max(len(pings) - 1, 1)


@kernel
def gather_halts(
    track: Records, still: Bools, wanted: Bools, limits: Limits, halts: Records
) -> int:
    """Fill the zeroed `halts` with the runs of wanted, still steps. Return how many there are."""
    count, running = 0, False
    for step in range(len(still)):
        if not (still[step] and wanted[step]):
            running = False
            continue
        start, end = track[step], track[step + 1]
        if not running:
            count, running = count + 1, True
            halts[count - 1]["first"] = start["ms"]
            halts[count - 1]["arrival"] = start["ms"] - _standing_ms(
                track, still, step - 1, step - 2, limits
            )
        halt = halts[count - 1]
        lat, lon = (start["lat"] + end["lat"]) / 2, (start["lon"] + end["lon"]) / 2
        add_position(halt, lat, lon, _SEEN_WEIGHT)
        if step + 1 == len(still) or not (still[step + 1] and wanted[step + 1]):
            halt["last"] = end["ms"]
            halt["departure"] = end["ms"] + _standing_ms(track, still, step + 1, step + 2, limits)
    return count


@helper
def _standing_ms(track: Records, still: Bools, step: int, beyond: int, limits: Limits) -> int:
    """How much of a step into or out of a halt was spent standing.

    The vehicle is taken to drive it as fast as the step `beyond`. The result is a little below 0
    if it can only just have been rolling at the halt's outer ping.
    """
    if min(step, beyond) < 0 or max(step, beyond) >= len(still):
        return 0
    step_m, step_s = metres(track[step], track[step + 1]), seconds(track[step], track[step + 1])
    if beyond < step and step_s > limits.max_gap_s:
        return 0  # trackers fall silent after they arrive, not before
    if still[beyond]:  # another halt has the same claim to this step
        standing_s = (step_s - step_m / SLOW_DRIVE_M_S) / 2
    else:
        near, far = track[beyond], track[beyond + 1]
        standing_s = step_s - step_m / max(metres(near, far) / seconds(near, far), WALKING_M_S)
    return int(1000 * (max(standing_s, 0.0) - _BRAKING_S))
