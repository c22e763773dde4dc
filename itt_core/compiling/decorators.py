"""The decorators that compile a function.

Compiled code may not allocate: its callers own every array. It then needs no reference counting
(`_nrt`), which would take most of its time and double the time to compile.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it together with all that it calls."""
    from itt_core.compiling.cache import KernelCache

    compiled = _compile(function)
    compiled._cache = KernelCache(compiled)
    return compiled


def inner(function: Function) -> Function:
    """Compile a function that only compiled code calls. Python must use its `py_func`."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Like `inner`, for a small function that is copied into each of its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def merged(function: Function) -> Function:
    """Like `inner`, for a large function with one caller. It is compiled only as part of that."""
    return _compile(function, no_cpython_wrapper=True, inline="always")


def vectorised(function: Function) -> Function:
    """Like `inner`, for loops whose sums may be reordered. It must never see infinity or NaN."""
    return _compile(function, no_cpython_wrapper=True, fastmath=True)


def _compile(function: Callable[..., Any], **options: bool | str) -> Any:
    import numba

    settings: dict[str, Any] = _OPTIONS | options
    return numba.njit(**settings)(function)
