"""Loaders for the tours' compiled code. Tours with and without windows share no kernel."""

import math

import numpy as np

from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.windows import Windows

_TIMES = 1 - np.eye(4)
_TOUR = np.array([0, 1, 2, 3, 0])


def load_without_windows() -> None:
    from itt_core.solvers.tour.proof.min_cut import find_subtours

    find_subtours(_TIMES)
    _search_once(None)


def load_with_windows() -> None:
    opens, missed, reopens, closes, stay, waiting, lateness, parking = np.ones((8, len(_TIMES)))
    timing = (opens, missed, reopens, closes, stay, waiting, lateness, parking)
    _search_once(Windows(0.0, *timing, _TIMES > 0, False))


def _search_once(windows: Windows | None) -> None:
    from itt_core.solvers.tour.regret.pool_search import Chain
    from itt_core.solvers.tour.regret.rival_pool import LegTimes

    chain = Chain(LegTimes(_TIMES, 2 * _TIMES, _TIMES, True, True), windows, [_TOUR], 0)
    chain.search.improve(_TIMES, _TOUR, 1, 0.0, Limit(1, math.inf))
    chain.anneal(_TOUR, 0.0, Limit(1e-6, math.inf))


LOADERS = (load_without_windows, load_with_windows)
