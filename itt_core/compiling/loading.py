"""Getting compiled code ready before it is needed.

A loader is a module-level function that calls each of some kernels once, on a tiny input.
"""

import contextlib
import subprocess
import threading
import time
from collections.abc import Callable

from itt_core.compiling.folder import cache_folder
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.processes import start_python

COMPILING = "Compiling the search for this computer, which is needed once after installing"
_REPORT_EVERY_S = 0.25

Loader = Callable[[], None]

_loaded: set[Loader] = set()


def ensure_compiled(loader: Loader, on_progress: OnProgress = ignore_progress) -> float:
    """Load a loader's kernels, and return the seconds spent waiting for the compiler.

    What the cache lacks is compiled by a child process. So every run executes code that was read
    from the cache, and cancelling a solve does not throw the compiler's work away.
    """
    waited = 0.0
    if loader not in _loaded and not _loads_from_cache(loader):
        began = time.monotonic()
        _compile_in_child(loader, on_progress)
        # This compiles only if the child could not, and then raises whatever stopped the child.
        loader()
        waited = time.monotonic() - began
    _loaded.add(loader)
    return waited


def compile_alone(loader: Loader) -> None:
    """Run a loader once no other process is running it, so that its kernels are compiled once."""
    from filelock import FileLock

    with FileLock(cache_folder() / f"{loader.__module__}.{loader.__name__}.lock"):
        loader()


def _compile_in_child(loader: Loader, on_progress: OnProgress) -> None:
    code = (
        f"from {__name__} import compile_alone; "
        f"from {loader.__module__} import {loader.__name__} as loader; compile_alone(loader)"
    )
    silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    try:
        child = start_python(code, variables={"NUMBA_CACHE_DIR": str(cache_folder())}, **silent)
    except OSError:
        on_progress(Progress(0, COMPILING))
        return
    began = time.monotonic()
    while child.returncode is None:
        on_progress(Progress(0, f"{COMPILING} ({time.monotonic() - began:.0f} s so far)"))
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(_REPORT_EVERY_S)


class _NotCachedError(Exception):
    """Raised in place of starting the compiler."""


def _loads_from_cache(loader: Loader) -> bool:
    from numba.core import event

    thread = threading.current_thread()

    class RefuseToCompile(event.Listener):
        def on_start(self, _: event.Event) -> None:
            if threading.current_thread() is thread:
                raise _NotCachedError

        def on_end(self, _: event.Event) -> None:
            pass

    try:
        with event.install_listener("numba:compile", RefuseToCompile()):
            loader()
    except _NotCachedError:
        return False
    return True
