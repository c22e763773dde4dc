"""The three operations that the rules need beyond plain arithmetic.

Here they work on NumPy arrays, a value per scenario. `compiled` gives each a twin for scalars.
"""

from typing import Any

import numpy as np

# One number, or an array with a number per scenario.
Minutes = Any

# Sums of floats must not turn an arrival exactly on time into a late one.
TOLERANCE = 1e-6
# Stands in for infinity, which compiled arithmetic must not meet.
NEVER = 1e7


def larger(first: Minutes, second: Minutes) -> Minutes:
    """The larger of two values, scenario by scenario."""
    return np.maximum(first, second)


def smaller(first: Minutes, second: Minutes) -> Minutes:
    """The smaller of two values, scenario by scenario."""
    return np.minimum(first, second)


def choose(condition: Any, if_true: Minutes, if_false: Minutes) -> Minutes:
    """One value or the other, scenario by scenario."""
    return np.where(condition, if_true, if_false)
