"""One saved version of a project: writing only the parts that changed, and reading it back."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any

from itt_core.project.state import Day
from itt_core.storage.contents import CONTENT_NAME, Contents
from itt_core.storage.parts import (
    UNREADABLE,
    Parts,
    Work,
    decode_part,
    encode_part,
    join,
    split,
    title,
)

# A part with more JSON than this is stored among the contents, and shared between versions.
_LARGE_BYTES = 600
_STORED = "stored as"
_OF_THE_DAY = {*(each.name for each in fields(Day)), "upload.stops"}

# The number of an earlier version, and the entries of its document.
Earlier = tuple[int, dict[str, Any]]


@dataclass(frozen=True)
class Version:
    """Work with the value and the document's entry of each part.

    `number` is the time of saving in nanoseconds, or None for work that has never been saved.
    """

    work: Work
    number: int | None = None
    values: Parts = field(default_factory=dict)
    entries: dict[str, Any] = field(default_factory=dict)


def next_version(work: Work, last: Version, contents: Contents) -> Version:
    """`work` as a version without a number. What it needs stored is added to `contents`."""
    values, entries = split(work), {}
    for name, value in values.items():
        unchanged = last.values.get(name) is value
        entries[name] = last.entries[name] if unchanged else _entry(name, value, contents)
    return Version(work, None, values, entries)


def describe_change(last: Version, new: Version) -> str:
    names = (*new.entries, *last.entries)
    changed = next(name for name in names if new.entries.get(name) != last.entries.get(name))
    return f"the change to {title(changed)}"


def read_version(
    number: int,
    entries: dict[str, Any],
    contents: Contents,
    known: Version | None,
    earlier: Callable[[], Iterator[Earlier]],
    tell: Callable[[str], None],
) -> Version:
    """The version with these entries. Parts that `known` has too are not read again.

    A damaged part falls back on the last good one in the `earlier` versions, and is told of.
    """
    values, good = {}, {}
    for name, entry in entries.items():
        if known and name in known.values and known.entries[name] == entry:
            values[name], good[name] = known.values[name], entry
            continue
        try:
            values[name], good[name] = _value(name, entry, contents), entry
        except UNREADABLE:
            remedy = "There is no earlier version of that part. Everything else is as you left it."
            for then, older in _alternatives(name, entries, earlier()):
                with suppress(*UNREADABLE):
                    values[name], good[name] = _value(name, older, contents), older
                    when = f"{datetime.fromtimestamp(then / 1e9):%d %B %Y, %H:%M}"
                    remedy = f"That part is back as it was on {when}. Please check it."
                    break
            tell(f"Your saved work is damaged: {title(name)} cannot be read. {remedy}")
    return Version(join(values), number, values, good)


def _alternatives(
    name: str, entries: dict[str, Any], earlier: Iterator[Earlier]
) -> Iterator[tuple[int, Any]]:
    """The other entries that a part has had, the latest first. No day gets another day's."""
    tried = [None, entries[name]]
    for number, older in earlier:
        same_day = older.get("day_number") == entries.get("day_number")
        if older.get(name) not in tried and (same_day or name not in _OF_THE_DAY):
            tried.append(older[name])
            yield number, older[name]


def _entry(name: str, value: object, contents: Contents) -> Any:
    saved = encode_part(name, value, contents)
    text = json.dumps(saved, separators=(",", ":"))
    if len(text) <= _LARGE_BYTES:
        return saved
    # The document names every content that the version needs, so that none is cleared away.
    return {_STORED: contents.add(text.encode(), "json"), "needs": CONTENT_NAME.findall(text)}


def _value(name: str, entry: Any, contents: Contents) -> Any:
    if isinstance(entry, dict) and _STORED in entry:
        entry = json.loads(contents.get(entry[_STORED]))
    return decode_part(name, entry, contents)
