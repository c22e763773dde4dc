"""A cache of compiled kernels that never hands out stale or damaged code.

numba's own cache misses a change to a function or constant in another file, and crashes on an
empty or torn file. Here a file's name is a hash of all that went into the code, and its content
starts with a checksum. A file that fails the check counts as missing, and is written again.
"""

import contextlib
import hashlib
import inspect
import os
import pickle
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps

from itt_core.compiling.folder import cache_folder

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """The files of one kernel, one for each combination of argument types."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        try:
            content = self._path(sig).read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(code).digest() != checksum:
            return None
        return CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:
            raise TypeError(f"{self._kernel.__name__} reads a large global array. Pass it in.")
        code, path = dumps(cres._reduce()), self._path(sig)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        # On a full disk the code still runs, and the next process compiles it again.
        with contextlib.suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, argument_types: Any) -> Path:
        processor = self._kernel.targetctx.codegen().magic_tuple()
        parts = [
            sys.version,
            numba.__version__,
            np.__version__,
            processor,
            os.getenv("NUMBA_BOUNDSCHECK"),
        ]
        parts += [*map(_describe_type, argument_types), *_describe(self._kernel, set())]
        key = hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
        return cache_folder() / f"{self._kernel.__name__}-{key}.kernel"


def _describe_type(kind: Any) -> object:
    """An argument's type, with the order of a named tuple's fields, which its name leaves out."""
    members = map(_describe_type, getattr(kind, "types", ()))
    return str(kind), getattr(kind, "fields", None), *members


def _describe(value: Any, seen: set[int]) -> Iterator[object]:
    """What compiling `value` depends on: its code, and every function and constant it names."""
    function = getattr(value, "py_func", value)
    if inspect.isfunction(function):
        yield function.__module__, function.__qualname__
        if id(value) not in seen:
            seen.add(id(value))
            yield sorted(getattr(value, "targetoptions", {}).items())
            yield from _describe(() if function is not value else _overloads(function), seen)
            enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
            yield from _describe((function.__defaults__, enclosed), seen)
            yield from _describe_code(function.__code__, function.__globals__, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for member in value:
            yield from _describe(member, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.tolist()
    elif isinstance(value, type):
        members = getattr(value, "__members__", None)
        yield value.__qualname__, getattr(value, "_fields", members)
    elif isinstance(value, int | float | str | slice | np.generic | None):
        yield value


def _overloads(function: Any) -> tuple[Any, ...]:
    """What stands in for a plain function in compiled code, and its compiler options."""
    try:
        templates = cpu_target.typing_context.resolve_value_type(function).templates
    except ValueError:
        return ()
    return tuple((each._overload_func, *each._jit_options.items()) for each in templates)


def _describe_code(code: CodeType, scope: dict[str, Any], seen: set[int]) -> Iterator[object]:
    yield code.co_code, code.co_names, code.co_varnames
    for constant in code.co_consts:
        nested = isinstance(constant, CodeType)
        yield from _describe_code(constant, scope, seen) if nested else _describe(constant, seen)
    for value in (scope[name] for name in code.co_names if name in scope):
        if not isinstance(value, ModuleType):
            yield from _describe(value, seen)
        elif value.__name__.partition(".")[0] not in ("numpy", "numba", "math"):
            yield from _describe(tuple(vars(value).get(name) for name in code.co_names), seen)
