"""Where what users save is kept on this machine."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    return Path(os.environ.get("ITT_DATA_DIR") or user_data_path("itt-planner", appauthor=False))
