"""Compiled code: where it is cached, and how a solve avoids waiting for the compiler.

A loader is a module-level function that calls each of some kernels once, on a tiny input.
"""

import atexit
import contextlib
import hashlib
import inspect
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from itt_core.processes import start_python
from itt_core.solvers.limit import Limit

NOT_COMPILED = (
    "The fast search was not ready in time, so this plan may be weaker than usual. It is "
    "compiled once, in the background: solve again in a minute, or allow more seconds."
)

# Importing numba and reading its cache takes most of this.
_LOADING_S = 0.8
# With this much time, compiling on the spot costs a solve less than doing without.
_AMPLE_S = 120.0
# A compiler that began longer ago than this is taken to have died.
_PATIENCE_S = 180.0

Loader = Callable[[], None]
Function = TypeVar("Function", bound=Callable[..., Any])

_loaded: set[Loader] = set()


def cached_njit(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached outside the package and afresh after any edit in the kernel's folder.

    numba alone would miss an edit to a function that the kernel calls in another file.
    """
    import numba

    def decorate(function: Function) -> Function:
        settings: Any = numba.config
        usual = settings.CACHE_DIR
        settings.CACHE_DIR = str(_cache_root() / _digest(Path(inspect.getfile(function)).parent))
        try:
            return numba.njit(cache=True, **options)(function)
        finally:
            settings.CACHE_DIR = usual

    return decorate


def compile_now(load: Loader) -> None:
    """Load the kernels, however long compiling them takes."""
    load()
    _loaded.add(load)


def is_ready(load: Loader, limit: Limit) -> bool:
    """Load the kernels if the clock allows, or start compiling them in the background."""
    if load in _loaded:
        return True
    if limit.seconds_left < _LOADING_S and "numba" not in sys.modules:
        return False
    if limit.seconds_left >= _AMPLE_S:
        compile_now(load)
    elif _loads_from_cache(load):
        _loaded.add(load)
    else:
        _compile_in_background(load)
    return load in _loaded


class _NotCachedError(Exception):
    pass


def _loads_from_cache(load: Loader) -> bool:
    from numba.core import event

    thread = threading.current_thread()

    class Refusal(event.Listener):
        def on_start(self, _: event.Event) -> None:
            if threading.current_thread() is thread:
                raise _NotCachedError

        def on_end(self, _: event.Event) -> None:
            pass

    try:
        with event.install_listener("numba:compile", Refusal()):
            load()
    except _NotCachedError:
        return False
    return True


def _compile_in_background(load: Loader) -> None:
    """Start a compiler unless one is at work. It outlives us, so short runs fill the cache too."""
    claim = _cache_root() / f"{load.__module__}.{load.__name__}.compiling"
    code = (
        f"import os, sys; from {load.__module__} import {load.__name__} as load; "
        "load(); os.remove(sys.argv[1])"
    )
    # Failing to start it only means that solves go on without compiled code, and say so.
    with contextlib.suppress(OSError):
        if claim.exists() and time.time() - claim.stat().st_mtime < _PATIENCE_S:
            return
        claim.touch()
        compiler = start_python(
            code,
            str(claim),
            variables={"NUMBA_CACHE_DIR": str(_cache_root())},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        threading.Thread(target=compiler.wait, daemon=True).start()


@cache
def _cache_root() -> Path:
    """NUMBA_CACHE_DIR or the user's cache; failing that, a folder that lasts as long as we do."""
    usual = platformdirs.user_cache_path("itt-planner", appauthor=False) / "compiled"
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or usual)
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = Path(tempfile.mkdtemp(prefix="itt-compiled-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root


@cache
def _digest(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:16]
