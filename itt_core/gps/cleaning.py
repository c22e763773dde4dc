"""Pings that say nothing new, or nothing true."""

import numpy as np

from itt_core.gps.rules import VisitRules
from itt_core.gps.tracks import Track
from itt_core.model.arrays import Bools, Floats

REPEAT = "repeated ping"
JUMP = "position jump"

# Noise alone can move a fix this far, however little time has passed.
_NOISE_M = 100.0
_LONGEST_JUMP_PINGS = 3


def clean(track: Track, rules: VisitRules) -> tuple[Track, dict[str, Track]]:
    """The pings worth keeping, and the others by reason."""
    repeated = np.zeros(len(track), dtype=bool)
    repeated[1:] = track.step_s == 0
    distinct = track.without(repeated)
    jumped = _jumps(distinct, rules)
    dropped = {REPEAT: track[np.flatnonzero(repeated)], JUMP: distinct[np.flatnonzero(jumped)]}
    return distinct.without(jumped), dropped


def too_fast(metres: Floats, seconds: Floats, rules: VisitRules) -> Bools:
    return metres > seconds * (rules.max_speed_kmh / 3.6) + _NOISE_M


def _jumps(track: Track, rules: VisitRules) -> Bools:
    """Short runs of pings that lie far off the way between the pings on either side."""
    jumped = np.zeros(len(track), dtype=bool)
    # Padded, so that entry i is the step into ping i and entry i + 1 the step out of it.
    metres = np.r_[np.nan, track.step_m, np.nan]
    seconds = np.r_[np.nan, track.step_s, np.nan]
    impossible = too_fast(metres, seconds, rules)

    for length in range(1, _LONGEST_JUMP_PINGS + 1):
        if length == 1:
            first = np.flatnonzero((metres[:-1] > _NOISE_M) & (metres[1:] > _NOISE_M))
        else:
            first = np.flatnonzero(impossible[:-length] & impossible[length:])
        after = first + length
        direct_m = track.distance_m(first - 1, after)
        aside = np.minimum(metres[first], metres[after]) > 2 * direct_m
        first, after, direct_m = first[aside], after[aside], direct_m[aside]
        # With pings a minute apart, a jump from a parked vehicle needs no impossible speed.
        from_parked = (direct_m <= rules.stay_radius_m) & (metres[first] > 4 * _NOISE_M)
        from_parked &= np.maximum(seconds[first], seconds[after]) < rules.min_stay_s
        false = impossible[first] | impossible[after] | from_parked
        false &= track.vehicle[first - 1] == track.vehicle[after]
        # A true ping between two jumps looks like a jump itself, until both are found.
        false &= ~np.isin(first - 1, first[false]) | ~np.isin(after, first[false])
        for offset in range(length):
            jumped[first[false] + offset] = True

    # A vehicle's first and last pings have one neighbour only, which must itself be sound.
    first, last = track.ends()
    first, last = first[last - first >= 2], last[last - first >= 2]
    jumped[first[impossible[first + 1] & ~impossible[first + 2] & ~jumped[first + 1]]] = True
    jumped[last[impossible[last] & ~impossible[last - 1] & ~jumped[last - 1]]] = True
    return jumped
