"""The random generator of all compiled searches.

Its state is the first entry of an int64 array that belongs to one search, so threads cannot
disturb each other. Any value will do as a seed.
"""

import numpy as np

from itt_core.compiling import inlined
from itt_core.model.arrays import Ints


@inlined
def uniform(state: Ints) -> float:
    """A number in (0, 1), from the high bits of Knuth's 64-bit congruential generator."""
    state[0] = np.uint64(state[0]) * np.uint64(6364136223846793005) + np.uint64(1)
    return ((np.uint64(state[0]) >> np.uint64(24)) + 0.5) / 2.0**40


@inlined
def below(state: Ints, bound: float) -> int:
    """A whole number from 0 up to, but not including, `bound`."""
    return int(uniform(state) * bound)
