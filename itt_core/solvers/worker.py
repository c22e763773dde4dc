"""Solving in a child process, so that the caller stays responsive and can cancel.

The child is a plain `python -c`: multiprocessing would import the caller's main module again,
which under Streamlit is the page script. Pickles pass only between these two processes.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from typing import IO, Any

from itt_core.model.errors import InputError
from itt_core.model.options import Progress
from itt_core.model.plan import Plan
from itt_core.processes import start_python
from itt_core.solvers.batch import SolveRequest, solve_all

DIED = (
    "The solver stopped unexpectedly, perhaps for lack of memory. The best plans so far are kept. "
    "Try again, or plan fewer stops."
)


class Job:
    """Solves that run in a child process.

    `plans` holds the best plan so far by the index of its request. `on_end` is called once, from
    another thread, however the job ends.
    """

    def __init__(self, requests: Sequence[SolveRequest], on_end: Callable[["Job"], None]) -> None:
        self.requests = tuple(requests)
        self.plans: dict[int, Plan] = {}
        self.progress = Progress(0, "Starting the solver")
        self.error: str | None = None
        self.cancelled = False
        self._on_end = on_end
        self.process = _spawn(__name__, "work", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def running(self) -> bool:
        return self._listener.is_alive()

    def wait(self) -> None:
        self._listener.join()

    def cancel(self) -> None:
        self.cancelled = True
        self.process.kill()
        self.wait()

    def _listen(self) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), self.process as child:
            assert child.stdin and child.stdout
            _send(self.requests, child.stdin)
            while message := pickle.load(child.stdout):
                if isinstance(message, str):
                    self.error = message
                    continue
                at, self.progress = message
                if self.progress.best:
                    self.plans[at] = self.progress.best
        if self.process.wait() and not self.cancelled:
            self.error = DIED
        self._on_end(self)


def compile_in_background() -> None:
    """Fill the cache of compiled code in a process of its own."""
    threading.Thread(target=_spawn("itt_core.solvers", "warm_up").wait, daemon=True).start()


def _spawn(module: str, function: str, **pipes: Any) -> "subprocess.Popen[bytes]":
    """Call a function in a child. Where priorities exist, it gives way to the pages."""
    code = f"import os; getattr(os, 'nice', int)(5); from {module} import {function}; {function}()"
    return start_python(code, **pipes)


def _send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def work() -> None:
    """The child's side: read the requests, solve them, and report progress to the parent."""
    # Solvers may print; only our messages may reach the parent's pipe.
    parent = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    try:
        solve_all(pickle.load(sys.stdin.buffer), lambda *message: _send(message, parent))
    except InputError as error:
        _send(str(error), parent)
    _send(None, parent)
