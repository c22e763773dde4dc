"""The JSON document that lists a project's parts, under the name and version of its format."""

import json
from collections.abc import Mapping
from typing import Any

from itt_core.model.errors import InputError
from itt_core.storage.contents import Contents
from itt_core.storage.parts import UNREADABLE, Work, damaged, encode_part, split
from itt_core.storage.schema import FORMAT, VERSION

DOCUMENT = "project.json"


class NewerFormatError(InputError):
    """Work that a later release has saved. It is not damaged, and must be left as it is."""


def write_document(parts: Mapping[str, Any]) -> bytes:
    document = {"format": FORMAT, "version": VERSION, **parts}
    return json.dumps(document, separators=(",", ":")).encode()


def document_of(work: Work, contents: Contents) -> bytes:
    """The document of a whole project. Its tables and files are added to `contents`."""
    parts = split(work).items()
    return write_document({name: encode_part(name, value, contents) for name, value in parts})


def read_document(text: bytes, file: str) -> tuple[int, dict[str, Any]]:
    """The version of the format, and all else that the document holds."""
    try:
        document = json.loads(text)
        known, version = document.pop("format") == FORMAT, int(document.pop("version"))
    except UNREADABLE:
        raise damaged(file, DOCUMENT) from None
    if not known or version < 1:
        raise damaged(file, "its format")
    if version > VERSION:
        raise NewerFormatError(
            f"{file} was saved by a newer ITT Planner (format {version}; this one reads up to "
            f"{VERSION}). Update ITT Planner to open it."
        )
    return version, document
