"""Where compiled code is kept."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import platformdirs


@cache
def cache_folder() -> Path:
    """NUMBA_CACHE_DIR or the user's cache. If that is read-only, a folder for this process."""
    usual = platformdirs.user_cache_path("itt-planner", appauthor=False) / "compiled"
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or usual)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="itt-compiled-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
