"""A project as named parts, each of which is saved, read and lost on its own.

A part is a field of the project, such as `stops`; a field of its dataset, such as `dataset.legs`;
one of its other days, such as `day.3`; or the files of an upload, such as `upload.log`.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from itt_core.model.errors import InputError
from itt_core.project.dataset import Dataset
from itt_core.project.loading import Batches
from itt_core.project.state import Project
from itt_core.storage.contents import Contents
from itt_core.storage.records import Record, decode, encode
from itt_core.storage.schema.data import NEEDED_COLUMNS, BatchRecord, DatasetRecord
from itt_core.storage.schema.project import DayRecord, ProjectRecord

Parts = dict[str, Any]
# Hears the name of each part that cannot be read.
OnDamage = Callable[[str], None]
# What missing, altered or foreign content makes the readers and the core's checks raise.
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)

_NESTED = ("dataset", "other_days")
_TITLES = {
    "stops": "the stop list",
    "results": "the plans",
    "handed_over": "the plan handed over",
    "promises": "the promises made",
    "tracking": "the day's pings and replans",
    "customers": "the known customers",
    "dataset.origin": "the notes on the log",
    "dataset.legs": "the log's drives",
    "dataset.visits": "the log's visits",
    "dataset.footprint": "the outline of the streets",
    "dataset.tracks": "the recorded tracks",
    "address_book": "the pins and addresses found",
    "dataset.table": "the interval table",
}


@dataclass(frozen=True)
class Work:
    """A project, and the uploads that it was read from."""

    project: Project
    batches: Batches = field(default_factory=dict)


def split(work: Work) -> Parts:
    """The values of all parts, but for those that are None."""
    project = work.project
    own = [name for name in ProjectRecord.model_fields if name not in _NESTED]
    parts = {
        **{name: getattr(project, name) for name in own},
        **{f"dataset.{n}": getattr(project.dataset, n) for n in DatasetRecord.model_fields},
        **{f"day.{day.day_number}": day for day in project.other_days},
        **{f"upload.{table}": batch for table, batch in work.batches.items()},
    }
    return {name: value for name, value in parts.items() if value is not None}


def join(parts: Mapping[str, Any]) -> Work:
    """The work that the parts make up. A part that is absent has its default."""

    def group(prefix: str) -> Parts:
        found = (name for name in parts if name.startswith(f"{prefix}."))
        return {name.removeprefix(f"{prefix}."): parts[name] for name in found}

    own = {name: value for name, value in parts.items() if "." not in name}
    days = sorted(group("day").values(), key=lambda day: day.day_number)
    project = Project(**own, dataset=Dataset(**group("dataset")), other_days=tuple(days))
    # If the stop list was lost or went back to an earlier version, the day's pick may not fit it.
    if not set(project.settings.stop_ids or ()) <= set(project.stops.ids if project.stops else ()):
        project = project.set(stop_ids=None)
    return Work(project, {batch.table: batch for batch in group("upload").values()})


def encode_part(name: str, value: object, contents: Contents) -> Any:
    """The part as plain JSON values. Its tables and files are added to `contents`."""
    return json.loads(encode(_kind(name), value, contents))


def decode_part(name: str, saved: object, contents: Contents) -> Any:
    """The part's value. Raises one of `UNREADABLE` if it is damaged."""
    value = decode(_kind(name), saved, contents)
    if value is not None and name.startswith("dataset."):
        table = name.removeprefix("dataset.")
        if table in NEEDED_COLUMNS and not set(NEEDED_COLUMNS[table]) <= set(value.columns):
            raise ValueError(f"{name} lacks a column.")
        if table == "table" and value.mean.shape != (len(value.ids),) * 2:
            raise ValueError(f"{name} does not fit its stops.")
        _ = Dataset(**{table: value}).key  # fails on columns of the wrong type
    return value


def decode_parts(saved: Mapping[str, Any], contents: Contents, on_damage: OnDamage) -> Parts:
    parts = {}
    for name, part in saved.items():
        try:
            parts[name] = decode_part(name, part, contents)
        except UNREADABLE:
            on_damage(name)
    return parts


def title(name: str) -> str:
    """A part's name in a planner's words."""
    group, _, last = name.rpartition(".")
    plain = last.replace("_", " ")[:40]
    usual = {"day": f"day number {plain}", "upload": f"the upload of the {plain}"}
    return _TITLES.get(name) or usual.get(group, f"the {plain}")


def damaged(file: str, what: str) -> InputError:
    return InputError(
        f"{file} is damaged or is not an ITT Planner project: {what} cannot be read. "
        "Open another copy, or save the project again."
    )


def _kind(name: str) -> Any:
    """The schema's type for a part."""
    group, _, last = name.rpartition(".")
    if group in ("day", "upload"):
        return DayRecord if group == "day" else BatchRecord
    if name in _NESTED:
        raise KeyError(name)
    owners: dict[str, type[Record]] = {"": ProjectRecord, "dataset": DatasetRecord}
    return owners[group].model_fields[last].rebuild_annotation()
