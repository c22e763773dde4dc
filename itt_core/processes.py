"""Running our own code in another process."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Any


def start_python(
    code: str, *arguments: str, variables: Mapping[str, str] | None = None, **streams: Any
) -> "subprocess.Popen[bytes]":
    """A child that imports from where we do, and from nowhere else."""
    environment = {**os.environ, **(variables or {}), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-c", code, *arguments]
    return subprocess.Popen(command, env=environment, **streams)
