"""Running the work on each file here, or on the workers of a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from itt_core.model.errors import InputError
from itt_core.readers import Source

# Like the built-in `map`: results come in order, and only a few are held at a time.
Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]

_PATIENCE_S = 10


@contextmanager
def mapper(scheduler: str | None, files: Sequence[Source]) -> Iterator[Map]:
    """A way to map work over `files`: in this process, unless a scheduler's address is given."""
    if scheduler is None:
        yield map
        return
    with _connect(scheduler) as client:
        _check_workers(client, scheduler, files)
        yield partial(_map_on, client)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask. Install it with: pip install 'dask[distributed]'"
        ) from None
    try:
        return Client(scheduler, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at '{scheduler}'. Start one with 'dask scheduler', and "
            "give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from None


def _check_workers(client: Any, scheduler: str, files: Sequence[Source]) -> None:
    """Name the usual slips in setting up a cluster, which Dask meets with a hang or a traceback."""
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_S)
    except TimeoutError:
        raise InputError(
            f"The Dask scheduler has no workers. Start some with 'dask worker {scheduler}'."
        ) from None
    installed = client.run(find_spec, "itt_core")
    installed[scheduler] = client.run_on_scheduler(find_spec, "itt_core")
    for address, package in installed.items():
        if package is None:
            raise InputError(
                f"ITT Planner is not installed at {address}. "
                "Install it for the scheduler and for every worker."
            )
    paths = [file for file in files if isinstance(file, Path)]
    for worker, path in client.run(_first_missing, paths).items():
        if path:
            raise InputError(
                f"The worker at {worker} cannot see {path}. "
                "Put the log in a folder that all machines have under the same path."
            )


def _first_missing(paths: Sequence[Path]) -> Path | None:
    return next((path for path in paths if not path.is_file()), None)


def _map_on(client: Any, work: Callable[[Any], Any], jobs: Iterable[Any]) -> Iterator[Any]:
    from distributed import KilledWorker

    ahead = 2 * sum(client.nthreads().values())
    running: deque[Any] = deque()
    try:
        for job in jobs:
            running.append(client.submit(work, job, pure=False))
            if len(running) > ahead:
                yield _result(client, running.popleft())
        while running:
            yield _result(client, running.popleft())
    except KilledWorker:
        raise InputError(
            "Workers kept dying on one file, most likely for lack of memory. "
            "Give them more, or split the largest files."
        ) from None
    except CancelledError:
        raise InputError(
            "The Dask scheduler went away before the work was done. Start it, and run this again."
        ) from None


def _result(client: Any, future: Any) -> Any:
    """Wait for a result. Dask gives a lost worker's files to the others, if there are any."""
    while True:
        try:
            return future.result(timeout=_PATIENCE_S)
        except TimeoutError:
            if future.status == "error":
                raise
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_S)
        except TimeoutError:
            raise InputError(
                "All Dask workers went away before the work was done. Start some, and run this "
                "again."
            ) from None
