"""The tours' loaders. Tours with and without windows share no kernel, so each has its own."""

import numpy as np

from itt_core.solvers.windows import Windows

_TIMES = 1 - np.eye(4)
_TOUR = np.array([0, 1, 2, 3, 0])


def load_plain() -> None:
    from itt_core.solvers.tours.relaxation import thin_sets

    thin_sets(_TIMES)
    _search_once(None)


def load_timed() -> None:
    _search_once(Windows.always_open(len(_TIMES)))


def _search_once(windows: Windows | None) -> None:
    from itt_core.solvers.kernels.rivals import Legs
    from itt_core.solvers.minmax.chain import Chain

    legs = Legs(_TIMES, 2 * _TIMES, _TIMES, True, True)
    chain = Chain(legs, windows, [_TOUR], np.random.default_rng(0))
    chain.search.improve(_TIMES, _TOUR, 1)
    chain.cool(_TOUR, 0.0, 1e-6)
