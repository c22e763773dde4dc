"""A real OSRM server on loopback, from the package osrm-bindings.

That needs Python 3.12 or later. OSRM_PYTHON names an interpreter that has it, if ours does not.
"""

import importlib.util
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

_LOOPBACK = "127.0.0.1"


def osrm_python() -> str | None:
    own = sys.executable if importlib.util.find_spec("osrm") else None
    return os.environ.get("OSRM_PYTHON") or own


def prepare(extract: Path, folder: Path) -> Path:
    """Extract and contract a copy in `folder`, with OSRM's car profile."""
    folder.mkdir(parents=True, exist_ok=True)
    copy = Path(shutil.copyfile(extract, folder / extract.name))
    prepared = folder / f"{copy.name.partition('.')[0]}.osrm"
    profile = _package() / "share" / "profiles" / "car.lua"
    for step in ([_tool("extract"), "-p", profile, copy], [_tool("contract"), prepared]):
        subprocess.run(step, check=True, capture_output=True)
    return prepared


@contextmanager
def routed(prepared: Path, *options: str) -> Iterator[str]:
    """Serve prepared roads on a free port, and yield the URL."""
    with socket.create_server((_LOOPBACK, 0)) as free:
        port = free.getsockname()[1]
    command = [_tool("routed"), "-i", _LOOPBACK, "-p", str(port), *options, prepared]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None and not _listens(port):
                time.sleep(0.05)
            yield f"http://{_LOOPBACK}:{port}"
        finally:
            server.kill()


def _listens(port: int) -> bool:
    with suppress(OSError), socket.create_connection((_LOOPBACK, port)):
        return True
    return False


def _tool(name: str) -> Path:
    return _package() / "bin" / f"osrm-{name}"


@cache
def _package() -> Path:
    code = "import osrm; print(osrm.__path__[0])"
    return Path(subprocess.check_output([str(osrm_python()), "-c", code], text=True).strip())
