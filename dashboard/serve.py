"""What `itt app` runs: Streamlit's server, with a head start on the first page.

A browser takes a second or more to open and load Streamlit, while the server would sit idle.
"""

import gc
import os
import runpy
import sys
import threading
import time
from importlib import import_module

from streamlit import runtime

# Nothing here may declare a Streamlit component, which registers itself only while a page runs.
_FIRST_PAGE_NEEDS = (
    "itt_core.demo",
    "itt_core.advice.evidence",
    "itt_core.figures.route_maps",
)
_THREAD = "head start"


def wait_for_head_start() -> None:
    """Let the head start finish. Two threads that import one library can see it half made."""
    for thread in threading.enumerate():
        if thread.name == _THREAD:
            thread.join()


def _head_start() -> None:
    while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
        time.sleep(0.02)
    # Modules stay for good, so the garbage collector need not look at them, now or later.
    gc.disable()
    try:
        for module in _FIRST_PAGE_NEEDS:
            import_module(module)
        gc.freeze()
        _prepare_demo()
    finally:
        gc.enable()


def _prepare_demo() -> None:
    """With no saved work, the first page shows the demo. Its figures are remembered.

    Once a browser is there, the page takes over, and shows its first parts while it goes on.
    """
    from itt_core.advice.recommendation import recommendation
    from itt_core.demo import demo_project
    from itt_core.project.derived import problem_of, travel_times
    from itt_core.storage.folders import own_folder, user_folders

    if own_folder().exists() or user_folders():
        return
    for step in (travel_times, problem_of, recommendation):
        if runtime.get_instance().state is runtime.RuntimeState.NO_SESSIONS_CONNECTED:
            step(demo_project())


if __name__ == "__main__":
    # Our matrices are small, and idle OpenBLAS threads spin on the core that the browser needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The server's thread needs frequent turns to hand the browser its files.
    sys.setswitchinterval(0.0005)
    # A large day is millions of small objects, and a full collection takes a third of a second.
    gc.set_threshold(50_000, 20, 20)
    threading.Thread(target=_head_start, name=_THREAD, daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")
