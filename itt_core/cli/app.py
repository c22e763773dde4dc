"""`itt app`"""

import os
import runpy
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
    # A server for a team is started without a browser, or from another machine.
    if browser and "SSH_CONNECTION" not in os.environ:
        os.environ.setdefault("ITT_SHARED", "no")
    sys.argv = ["streamlit", "run", str(ROOT / "dashboard" / "app.py"), "--server.address", address]
    sys.argv += ["--server.port", str(port)] if port else []
    sys.argv += [] if browser else ["--server.headless", "true"]
    # In this process, so that what it has imported need not be imported again.
    runpy.run_path(str(ROOT / "dashboard" / "serve.py"), run_name="__main__")
