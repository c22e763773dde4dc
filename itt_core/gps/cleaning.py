"""A track without the pings that say nothing new, or nothing true."""

from collections.abc import Mapping

import numpy as np

from itt_core.gps.records import (
    DROPPED_PING,
    JUMP,
    MICRODEGREES,
    REASONS,
    REPEAT,
    Records,
    records,
    stack,
)
from itt_core.gps.rules import NOISE_M, VisitRules
from itt_core.gps.tracks import Singles, Track
from itt_core.model.arrays import Bools, Ints
from itt_core.model.geo import distance_m

_LONGEST_JUMP_PINGS = 3
# Over shorter steps than this, noise would pass for speed.
_SHORTEST_STEP_MS = 5_000
# Some logs give times to the minute, in which a vehicle gets this far.
_FURTHEST_REPEAT_M = 2_500
_MOST_JUMPS = 0.1


def cleaned(pings: Records, rules: VisitRules) -> tuple[Track, Records]:
    """At most one sound ping per five seconds of the clock, and the repeats and jumps."""
    is_repeat = _same_as_before(pings["ms"])
    distinct, repeats = _split(pings, is_repeat, REPEAT)
    if len(repeats):
        firsts = distinct[np.cumsum(~is_repeat)[is_repeat] - 1]
        ends = (each[axis] / MICRODEGREES for each in (firsts, repeats) for axis in ("lat", "lon"))
        repeats["fault"][distance_m(*ends) > _FURTHEST_REPEAT_M] = JUMP
    track = Track(distinct)
    sound, jumps = _split(distinct, _jumps(track, rules), JUMP)
    crowded = _same_as_before(sound["ms"] // _SHORTEST_STEP_MS)
    kept = sound.compress(~crowded) if crowded.any() else sound
    return track if kept is distinct else Track(kept), stack([repeats, jumps], DROPPED_PING)


def jump_notes(dropped: Mapping[str, int], rows: int) -> tuple[str, ...]:
    """A note if, of what was `dropped` by reason, jumps are more than a tracker's own faults."""
    share = dropped.get(REASONS[JUMP], 0) / max(rows, 1)
    return (
        f"{share:.0%} of the pings jump to another place. If several vehicles share a name, some "
        "of their drives are lost: choose a column that tells them apart as the vehicle.",
    ) * (share > _MOST_JUMPS)


def too_fast(metres: Singles, seconds: Singles, rules: VisitRules) -> Bools:
    return metres > seconds * (rules.max_speed_kmh / 3.6) + NOISE_M


def _same_as_before(values: Ints) -> Bools:
    same = np.zeros(len(values), dtype=bool)
    same[1:] = values[1:] == values[:-1]
    return same


def _split(pings: Records, faulty: Bools, fault: int) -> tuple[Records, Records]:
    bad = pings.compress(faulty)
    dropped = records(DROPPED_PING, ms=bad["ms"], lat=bad["lat"], lon=bad["lon"], fault=fault)
    return pings.compress(~faulty) if len(bad) else pings, dropped


def _jumps(track: Track, rules: VisitRules) -> Bools:
    """Short runs of pings that lie far off the way between the pings on either side."""
    jumped = np.zeros(len(track), dtype=bool)
    if len(track) < 3:
        return jumped
    leaps = too_fast(track.step_m, track.step_s, rules)
    runs = [(first, 1) for first in _lone_jumps(track, leaps, rules).tolist()]
    if leaps.any():
        for length in range(2, _LONGEST_JUMP_PINGS + 1):
            firsts = np.flatnonzero(leaps[:-length] & leaps[length:]) + 1
            runs += [(first, length) for first in firsts[_aside(track, firsts, length)].tolist()]
    # A true ping between two jumps looks like a jump itself, so the earlier one is believed.
    witness = 0
    for first, length in sorted(runs):
        if first > witness:
            witness = first + length
            jumped[first:witness] = True
    # The outermost pings have one neighbour only, which must itself be sound.
    jumped[0] = leaps[0] and not leaps[1] and not jumped[1]
    jumped[-1] = leaps[-1] and not leaps[-2] and not jumped[-2]
    return jumped


def _lone_jumps(track: Track, leaps: Bools, rules: VisitRules) -> Ints:
    impossible = leaps[:-1] | leaps[1:]
    # With pings a minute apart, a jump from a parked vehicle needs no impossible speed.
    far = (track.step_m > 4 * NOISE_M) & (track.step_s < rules.min_stay_s)
    pings = np.flatnonzero(impossible | (far[:-1] & far[1:])) + 1
    parked = track.metres(pings - 1, pings + 1) <= rules.stay_radius_m
    pings = pings[impossible[pings - 1] | parked]
    return pings[_aside(track, pings, 1)]


def _aside(track: Track, first: Ints, length: int) -> Bools:
    """Whether the ways to and from each run of pings are far longer than the way past it."""
    detour_m = np.minimum(track.step_m[first - 1], track.step_m[first + length - 1])
    return detour_m > np.maximum(2 * track.metres(first - 1, first + length), NOISE_M)
