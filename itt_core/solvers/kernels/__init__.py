"""Compiled inner loops. They allocate nothing: their callers own every array."""

from typing import Any

from numba import njit

from itt_core.solvers.compiling import cached_njit

# Without reference counting (_nrt), passing arrays costs nothing and compiling takes half as long.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

# Called from Python. Its cached code includes all that it calls.
kernel = cached_njit(**_OPTIONS)
# Called from kernels only.
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}
step = njit(**_OPTIONS, **_INLINED)
