"""What is prepared from an extract, kept on disk. Anything missing or damaged is made again."""

import contextlib
import hashlib
import io
import os
import secrets
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import platformdirs

_CHECKSUM_BYTES = 32
_MOST_FILES = 40


def load(*key: object) -> bytes | None:
    """What was saved under this key, if it is still there and whole."""
    try:
        saved = _path(key).read_bytes()
    except OSError:
        return None
    checksum, content = saved[:_CHECKSUM_BYTES], saved[_CHECKSUM_BYTES:]
    with contextlib.suppress(OSError):
        _path(key).touch()
    return content if hashlib.sha256(content).digest() == checksum else None


def save(content: bytes, *key: object) -> None:
    """Save if the disk allows, and drop the files that were used longest ago."""
    with contextlib.suppress(OSError):
        write_whole(_path(key), hashlib.sha256(content).digest() + content)
        for old in sorted(_path(key).parent.iterdir(), key=os.path.getmtime)[:-_MOST_FILES]:
            old.unlink()


def load_arrays(*key: object) -> dict[str, np.ndarray] | None:
    content = load(*key)
    return None if content is None else dict(np.load(io.BytesIO(content)))


def save_arrays(arrays: Mapping[str, np.ndarray], *key: object) -> None:
    content = io.BytesIO()
    np.savez(content, allow_pickle=False, **arrays)
    save(content.getvalue(), *key)


def write_whole(path: Path, content: bytes) -> None:
    """Write a file so that no reader sees it half done."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{secrets.token_hex(4)}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _path(key: tuple[object, ...]) -> Path:
    usual = platformdirs.user_cache_path("itt-planner", appauthor=False) / "roads"
    name = hashlib.sha256(repr((_code_digest(), *key)).encode()).hexdigest()[:32]
    return Path(os.environ.get("ITT_ROADS_CACHE") or usual) / name


@cache
def _code_digest() -> str:
    """Another version of this package may read tags otherwise, so it has a cache of its own."""
    files = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
