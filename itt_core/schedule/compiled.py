"""Importing this module lets compiled code call the rules, on scalars, under their own names."""

import inspect
from typing import Any

from numba.extending import overload, register_jitable

from itt_core.schedule import arithmetic, clock, costs, step, timing

_OPTIONS: Any = {"_nrt": False, "error_model": "numpy", "forceinline": True}


@overload(arithmetic.larger, jit_options=_OPTIONS, strict=False)
def _larger(first: Any, second: Any) -> Any:
    return lambda first, second: first if first > second else second


@overload(arithmetic.smaller, jit_options=_OPTIONS, strict=False)
def _smaller(first: Any, second: Any) -> Any:
    return lambda first, second: first if first < second else second


@overload(arithmetic.choose, jit_options=_OPTIONS, strict=False)
def _choose(condition: Any, if_true: Any, if_false: Any) -> Any:
    return lambda condition, if_true, if_false: if_true if condition else if_false


for _module in (clock, costs, step, timing):
    for _, _function in inspect.getmembers(_module, inspect.isfunction):
        if _function.__module__ == _module.__name__:
            # Whole routes are too long to copy into each caller.
            register_jitable(**_OPTIONS | {"forceinline": _module is not timing})(_function)
