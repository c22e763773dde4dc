"""The compiled search: ruin and recreate under annealing, on fixed times or over scenarios.

Kernels allocate nothing, so they run without reference counting, which would otherwise take most
of their time.
"""

from typing import Any

from numba import njit

from itt_core.solvers.compiling import cached_njit

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

entry = cached_njit(**_OPTIONS)
# Leaving out the wrapper that Python would call halves the time to compile.
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
inner = njit(**_INNER_OPTIONS)
vectorised = njit(**_INNER_OPTIONS, fastmath=True)
