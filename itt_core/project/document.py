"""A project's choices and plans as versioned JSON. Its tables are kept apart."""

import json
from dataclasses import dataclass, replace

from pydantic import ConfigDict, TypeAdapter, ValidationError

from itt_core.model.errors import InputError
from itt_core.model.stops import Stops
from itt_core.project.dataset import Dataset, Origin
from itt_core.project.settings import Settings
from itt_core.project.state import Project, Result

FORMAT = "itt-project"
# These dataclasses are the format. A new field with a default needs no new version; any other
# change to one of them does, with a migration in `from_document` and a fixture in the tests.
VERSION = 1


@dataclass(frozen=True)
class _Document:
    __pydantic_config__ = ConfigDict(allow_inf_nan=False)

    format: str
    version: int
    name: str
    origin: Origin
    tables: tuple[str, ...]
    stops: Stops | None
    settings: Settings
    results: tuple[Result, ...]


_SCHEMA = TypeAdapter(_Document)


def to_document(project: Project) -> bytes:
    data = project.dataset
    head = (FORMAT, VERSION, project.name, data.origin, data.parts)
    return _SCHEMA.dump_json(
        _Document(*head, project.stops, project.settings, project.results), by_alias=True
    )


def from_document(text: bytes, tables: Dataset, file: str) -> Project:
    """The project that `text` describes, over the given tables. `file` is named in errors."""
    check_version(text, file)
    try:
        saved = _SCHEMA.validate_json(text)
    except ValidationError as error:
        raise damaged(file, ".".join(map(str, error.errors()[0]["loc"]))) from None
    if missing := [name for name in saved.tables if name not in tables.parts]:
        raise damaged(file, f"{missing[0]}.csv")
    return Project(
        name=saved.name,
        stops=saved.stops,
        dataset=replace(tables, origin=saved.origin),
        settings=saved.settings,
        results=saved.results,
    )


def check_version(text: bytes, file: str) -> None:
    try:
        head = json.loads(text)
        known, version = head["format"] == FORMAT, int(head["version"])
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise damaged(file, "project.json") from None
    if not known or version < 1:
        raise damaged(file, "its format")
    if version > VERSION:
        raise InputError(
            f"{file} was saved by a newer ITT Planner (format {version}; this one reads up to "
            f"{VERSION}). Update ITT Planner to open it."
        )


def damaged(file: str, part: str) -> InputError:
    return InputError(
        f"{file} is damaged or is not an ITT Planner project: {part} cannot be read. "
        "Open another copy, or save the project again."
    )
