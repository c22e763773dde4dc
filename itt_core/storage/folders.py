"""Where each user's work is kept, and for how long."""

import hashlib
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

from itt_core.model.errors import InputError
from itt_core.model.folders import data_folder
from itt_core.roads.sources import delete_unused_extracts

USUAL_KEEP_DAYS = 30


def own_folder() -> Path:
    """The work of the person whose machine this is. No cookie and no sign-in leads to it."""
    return data_folder() / "own"


def user_folder(identity: str) -> Path:
    """The work of one user of a shared server. Its name does not give away their identity."""
    return data_folder() / f"user-{hashlib.sha256(identity.encode()).hexdigest()[:32]}"


def user_folders() -> list[Path]:
    return sorted(data_folder().glob("user-*"))


def keep_days(is_shared: bool) -> int | None:
    """For how long work is kept after its user's last visit; None for ever."""
    if (text := os.environ.get("ITT_KEEP_DAYS")) is None:
        return USUAL_KEEP_DAYS if is_shared else None
    if not text.isdecimal() or not int(text):
        raise InputError(f"ITT_KEEP_DAYS is '{text}'. Set it to a whole number of days above 0.")
    return int(text)


def mark_visit(folder: Path) -> None:
    with suppress(OSError):  # Nothing is saved there yet.
        os.utime(folder)


def delete_expired(days: int) -> None:
    """Delete the work of each user of a shared server who has not visited for this long."""
    for folder in user_folders():
        with suppress(OSError):  # Another server on the same folder was quicker.
            if time.time() - folder.stat().st_mtime > days * 24 * 3600:
                shutil.rmtree(folder)
    delete_unused_extracts(days)
