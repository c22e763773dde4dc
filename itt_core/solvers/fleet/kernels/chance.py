"""Random numbers from a search's own state, so that threads cannot disturb each other."""

import numpy as np

from itt_core.solvers.fleet.kernels import inner


@inner
def uniform(counters: np.ndarray) -> float:
    """A number in (0, 1), from the high bits of Knuth's 64-bit congruential generator."""
    counters[0] = np.uint64(counters[0]) * np.uint64(6364136223846793005) + np.uint64(1)
    return ((np.uint64(counters[0]) >> np.uint64(24)) + 0.5) / 2.0**40


@inner
def below(counters: np.ndarray, bound: float) -> int:
    """A whole number from 0 up to, but not including, `bound`."""
    return int(uniform(counters) * bound)
