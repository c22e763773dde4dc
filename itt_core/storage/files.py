"""Writing files safely."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from itt_core.model.errors import InputError


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole."""
    target = Path(path)
    # A pipe or a device cannot be replaced.
    is_stream = target.exists() and not target.is_file()
    try:
        with target.open("wb") if is_stream else _draft_of(target) as file:
            yield file
    except OSError as error:
        raise InputError(
            f"Cannot write {target}: {error.strerror}. Choose a file in a folder you can write to."
        ) from error


def write_whole(path: Path, content: bytes) -> None:
    """Write all of `content` to `path` or leave that as it was. Raises OSError on failure."""
    with _draft_of(path) as file:
        file.write(content)


@contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    draft = target.parent / f".{target.name}.{secrets.token_hex(4)}.part"
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
