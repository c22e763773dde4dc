"""Zip archives that may be cut short, altered or far larger than they look."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Mapping

from itt_core.model.errors import InputError
from itt_core.readers import MAX_UNPACKED_BYTES
from itt_core.storage.parts import damaged

_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, RuntimeError, ValueError, OSError, OverflowError),
)


def pack(members: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            # An entry without a date makes the same project the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 3)
    return packed.getvalue()


def open_archive(content: bytes, file: str) -> Callable[[str], bytes]:
    """A function that reads a member, and raises KeyError if that is missing or damaged."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _UNREADABLE:
        raise damaged(file, "the archive") from None
    if sum(each.file_size for each in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{file} unpacks to more than {MAX_UNPACKED_BYTES // 2**20:,} MB, the limit for a "
            "project. Start a new one from a shorter log."
        )

    def read(name: str) -> bytes:
        try:
            with archive.open(name) as member:
                return member.read(archive.getinfo(name).file_size)
        except _UNREADABLE as error:
            raise KeyError(name) from error

    return read
