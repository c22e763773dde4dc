"""The compiled search: ruin and recreate under annealing, on fixed times or over scenarios.

Kernels allocate nothing, so they run without reference counting, which would otherwise take most
of their time. numba notices only changes to a kernel's own file: after editing one file here,
touch the others.
"""

from numba import njit

_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}

entry = njit(**_OPTIONS)
# Leaving out the wrapper that Python would call halves the time to compile.
inner = njit(**_OPTIONS, no_cpython_wrapper=True, no_cfunc_wrapper=True)
vectorised = njit(**_OPTIONS, no_cpython_wrapper=True, no_cfunc_wrapper=True, fastmath=True)
