"""Pings put in order, without those that say nothing new or nothing true."""

import numpy as np
from numpy.typing import NDArray

from itt_core.gps.kernels.steps import NOISE_M, helper, kernel, metres, seconds, too_fast
from itt_core.gps.records import JUMP, REPEAT, Limits, Records
from itt_core.model.arrays import Floats, Ints

_LONGEST_JUMP_PINGS = 3
# Over shorter steps than this, noise would pass for speed.
_SHORTEST_STEP_MS = 5_000


@kernel
def deal(
    vehicle: NDArray[np.int32], us: Ints, lat: Floats, lon: Floats, pings: Records, ends: Ints
) -> None:
    """Deal the rows out to `pings` by vehicle, and leave where each one's end in `ends`."""
    for row in range(len(vehicle)):
        ends[vehicle[row]] += 1
    start = 0
    for code in range(len(ends)):
        ends[code], start = start, start + ends[code]
    for row in range(len(vehicle)):
        ping = pings[ends[vehicle[row]]]
        ping["ms"], ping["lat"], ping["lon"] = us[row] // 1000, lat[row], lon[row]
        ends[vehicle[row]] += 1


@kernel
def clean(track: Records, limits: Limits, kept: Records, dropped: Records) -> tuple[int, int]:
    """Fill `kept` with at most one sound ping per five seconds, and `dropped` with the repeats
    and jumps. Return how many each holds.
    """
    distinct = drops = 0
    for at in range(len(track)):
        if at and track[at]["ms"] == track[at - 1]["ms"]:
            _drop(track[at], REPEAT, dropped[drops])
            drops += 1
        else:
            kept[distinct] = track[at]
            distinct += 1

    pings, last = kept[:distinct], distinct - 1
    stray_first = last >= 2 and _strays(pings[0], pings[1], pings[2], limits)
    stray_last = last >= 2 and _strays(pings[last], pings[last - 1], pings[last - 2], limits)
    count, jump_end = 0, int(stray_first)
    for at in range(distinct):
        if at > jump_end:  # the ping after a jump is the one that exposed it
            jump_end = at + (int(stray_last) if at == last else _jump_length(pings, at, limits))
        slot = kept[at]["ms"] // _SHORTEST_STEP_MS
        if at < jump_end:
            _drop(kept[at], JUMP, dropped[drops])
            drops += 1
        elif count == 0 or slot != kept[count - 1]["ms"] // _SHORTEST_STEP_MS:
            kept[count] = kept[at]
            count += 1
    return count, drops


@helper
def _drop(ping: np.void, fault: int, row: np.void) -> None:
    row["ms"], row["lat"], row["lon"], row["fault"] = ping["ms"], ping["lat"], ping["lon"], fault


@helper
def _strays(outermost: np.void, neighbour: np.void, inner: np.void, limits: Limits) -> bool:
    """A track's first and last ping have one neighbour only, which must itself be sound."""
    return too_fast(outermost, neighbour, limits) and not too_fast(neighbour, inner, limits)


@helper
def _jump_length(track: Records, at: int, limits: Limits) -> int:
    """How many pings from `at` on lie far off the way between the pings on either side."""
    before, ping = track[at - 1], track[at]
    away_m = metres(before, ping)
    if away_m <= NOISE_M:
        return 0
    leaps_away = too_fast(before, ping, limits)
    for length in range(1, min(_LONGEST_JUMP_PINGS if leaps_away else 1, len(track) - 1 - at) + 1):
        aside, after = track[at + length - 1], track[at + length]
        direct_m = metres(before, after)
        if min(away_m, metres(aside, after)) <= max(2 * direct_m, NOISE_M):
            continue
        # With pings a minute apart, a jump from a parked vehicle needs no impossible speed.
        from_parked = direct_m <= limits.stay_radius_m and away_m > 4 * NOISE_M
        brief = max(seconds(before, ping), seconds(aside, after)) < limits.min_stay_s
        if too_fast(aside, after, limits) or (
            length == 1 and (leaps_away or (from_parked and brief))
        ):
            return length
    return 0
