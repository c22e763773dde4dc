"""Which steps of a track a vehicle spends standing."""

import itertools

import numpy as np

from itt_core.gps.rules import SLOW_DRIVE_M_S, WALKING_M_S, VisitRules
from itt_core.gps.tracks import Singles, Track
from itt_core.model.arrays import Bools, Ints


def still_steps(track: Track, rules: VisitRules) -> Bools:
    """The steps of a vehicle that is no further on a little later, or was here a little earlier.

    Looking ahead and back tells a crawl in a queue from a halt, and keeps noise from breaking
    one up. The step's own speed then places the halt's two ends.
    """
    short = track.step_m <= rules.stay_radius_m
    silences = np.flatnonzero(short & (track.step_s >= rules.min_stay_s))
    short[_rolled_through(track, silences)] = False
    slow = track.step_m <= WALKING_M_S * track.step_s
    ahead, back = _steps_in_sight(track, rules.look_ms)

    later = np.arange(len(ahead)) + ahead
    stays = _gets_nowhere(track, slice(-1), later, rules)
    still = short & slow & stays

    # That settles most steps. Only the others are worth a look back.
    steps = np.flatnonzero(short & ~still)
    earlier, stays = steps + 1 - back[steps], stays[steps]
    stayed = _gets_nowhere(track, earlier, steps + 1, rules)
    still[steps] = stayed & (stays | slow[steps])

    # A quick step at a halt's edge belongs to it if noise can explain it.
    edge = np.flatnonzero((stays != stayed) & ~slow[steps])
    steps, earlier, stays = steps[edge], earlier[edge], stays[edge]
    first, last = np.where(stays, steps + 1, earlier), np.where(stays, later[steps], steps)
    still[steps] = track.step_m[steps] <= 2 * _scatter_m(track, first, last)
    return still


def _steps_in_sight(track: Track, look_ms: int) -> tuple[np.ndarray, np.ndarray]:
    """For each step, how many fit in `look_ms` from it on, and up to it. It always counts itself.

    A cleaned track has a dozen at most, so trying each count is quicker than searching.
    """
    ahead, back = np.ones((2, len(track.step_s)), dtype=np.int8)
    horizon = track.ms + look_ms
    for count in itertools.count(2):
        fits = track.ms[count:] <= horizon[:-count]
        if not fits.any():
            break
        ahead[: len(fits)] += fits
        back[-len(fits) :] += fits
    return ahead, back


def _gets_nowhere(track: Track, start: Ints | slice, end: Ints, rules: VisitRules) -> Bools:
    metres = track.metres(start, end)
    return (metres <= rules.stay_radius_m) & (metres <= WALKING_M_S * track.seconds(start, end))


def _rolled_through(track: Track, silences: Ints) -> Ints:
    """The silences whose steps in and out are about as long and as fast as those beyond.

    Parking cut neither short, so both pings are from the road, however near to each other.
    """
    silences = silences[(silences >= 2) & (silences + 2 < len(track.step_s))]
    near, far = np.add.outer(silences, [-1, 1]), np.add.outer(silences, [-2, 2])
    least_m = np.maximum(0.8 * track.step_m[far], SLOW_DRIVE_M_S * track.step_s[near])
    rolling = (track.step_s[near] >= 0.9 * track.step_s[far]) & (track.step_m[near] >= least_m)
    return silences[rolling.all(axis=1)]


def _scatter_m(track: Track, first: Ints, last: Ints) -> Singles:
    """How much of an average step between two pings leads nowhere: when standing, the noise."""
    count = last - first
    path_m = np.zeros(len(first), dtype=np.float32)
    for offset in range(count.max(initial=0)):
        path_m += track.step_m.take(first + offset, mode="clip") * (offset < count)
    return (path_m - track.metres(first, last)) / np.maximum(count, 1).astype(np.float32)
