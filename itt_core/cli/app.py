"""`itt app`"""

import os
import subprocess
import sys
from typing import Annotated

import typer

from itt_core.model.bundle import ROOT


def app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Else 8501 or so.")] = None,
    address: Annotated[str, typer.Option(help="Where to listen.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Open the dashboard."""
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(ROOT / "dashboard" / "app.py")]
    command += ["--server.address", address]
    command += ["--server.port", str(port)] if port else []
    command += [] if browser else ["--server.headless", "true"]
    if os.name == "nt":  # there, exec would hand the console back while the server runs
        raise typer.Exit(subprocess.call(command))
    os.execv(sys.executable, command)
