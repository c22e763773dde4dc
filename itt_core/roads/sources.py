"""Where roads come from: an extract on disk, or a server.

A project names its source only by a key. The path or address behind a key is known only on the
machine where someone chose it, so a project file cannot make another machine read a file or call
a server.
"""

import hashlib
import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from itt_core.model.errors import InputError
from itt_core.model.folders import data_folder
from itt_core.readers import Upload
from itt_core.roads.cache import write_whole
from itt_core.roads.osm_file import file_format
from itt_core.roads.web import host_of, is_url

_KEY_LENGTH = 24

_chosen: dict[str, str] = {}


@dataclass(frozen=True)
class RoadSource:
    """An extract, or with `server` an OSRM server. `key` is a hash of its content or address."""

    name: str
    key: str
    server: bool = False


def named_source(where: str | Path, remember: bool = False) -> RoadSource:
    """The source at a path or URL. With `remember`, it is found again after a restart.

    Call this only with what the owner or operator of this machine typed.
    """
    text = str(where).strip()
    if is_url(text):
        source = RoadSource(host_of(text), _key(text.encode()), server=True)
    else:
        path = Path(text).expanduser()
        source, text = RoadSource(path.name, _key_of_file(path)), str(path.resolve())
    _chosen[source.key] = text
    if remember:
        _keep(f"{source.key}.link", text.encode())
    return source


def uploaded_source(upload: Upload) -> RoadSource:
    """The source for an uploaded extract, which is kept in the data folder."""
    file_format(upload.content[:4096], upload.name)
    source = RoadSource(upload.name, _key(upload.content))
    _keep(f"{source.key}.extract", upload.content)
    return source


def operators_source() -> RoadSource | None:
    """The source that the variable ITT_ROADS offers to all users of this machine."""
    return named_source(where) if (where := os.environ.get("ITT_ROADS")) else None


def location_of(source: RoadSource) -> str | None:
    """The source's path or URL, or None if it is not on this machine or has changed."""
    if not re.fullmatch(f"[0-9a-f]{{{_KEY_LENGTH}}}", source.key):
        return None
    link, upload = (_folder() / f"{source.key}.{kind}" for kind in ("link", "extract"))
    if upload.is_file() and not source.server:
        with suppress(OSError):
            upload.touch()
        return str(upload)
    linked = link.read_text("utf-8", errors="replace") if link.is_file() else None
    for where in filter(None, (_chosen.get(source.key), linked, os.environ.get("ITT_ROADS"))):
        with suppress(InputError):
            if named_source(where).key == source.key and is_url(where) == source.server:
                return _chosen[source.key]
    return None


def delete_unused_extracts(days: int) -> None:
    """Delete the uploaded extracts that no project has used for this long."""
    for upload in _folder().glob("*.extract"):
        with suppress(OSError):
            if time.time() - upload.stat().st_mtime > days * 24 * 3600:
                upload.unlink()


def _key(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_KEY_LENGTH]


def _key_of_file(path: Path) -> str:
    try:
        if not path.is_file():
            raise InputError(f"There is no file {path}. Give the path of a .osm.pbf extract.")
        return _hashed(path.resolve(), path.stat().st_mtime_ns, path.stat().st_size)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its path.") from error


@lru_cache(maxsize=32)
def _hashed(path: Path, *_version: int) -> str:
    with path.open("rb") as file:
        file_format(file.read(4096), path.name)
        file.seek(0)
        return hashlib.file_digest(file, "sha256").hexdigest()[:_KEY_LENGTH]


def _keep(name: str, content: bytes) -> None:
    try:
        write_whole(_folder() / name, content)
    except OSError as error:
        raise InputError(
            f"The roads cannot be saved: {error.strerror}. Make room in the data folder."
        ) from error


def _folder() -> Path:
    return data_folder() / "roads"
