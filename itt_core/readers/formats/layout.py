"""Where a table starts, among the titles and export details that people put above it."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from itt_core.model.errors import InputError
from itt_core.readers.cells.text import tidy
from itt_core.readers.columns.names import is_known, role_named
from itt_core.readers.formats.sheet import Row
from itt_core.readers.sources import File

MOST_TITLE_ROWS = 99
MOST_COLUMNS = 1_000
# The rows that are searched: enough to see a table that starts at the limit, or past it.
TOP_ROWS = 200

_VALUE = re.compile(r"[-+]?\d[\d\s.,:/+TZ-]*(?:[eE][-+]?\d+|[AP]M)?")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–°%#]|s|secs?|seconds|mins?|minutes|h|hours|m|km|km/h|kg|deg|degrees|utc"
    r"|text|units?|pcs|(?:yyyy|dd|hh?|mm)[-./:][-./: dhmsy]+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """The data starts after `skip` rows. `vehicle` is the one that a title row names."""

    headers: tuple[str, ...]
    skip: int
    vehicle: str = ""


def find_layout(file: File, top: Sequence[Row]) -> Layout:
    """The layout of a table with these first rows."""
    if any(any(row[MOST_COLUMNS:]) for row in top):
        raise too_wide(file)
    rows = [[tidy(cell) for cell in row[:MOST_COLUMNS]] for row in top]
    filled = [sum(map(bool, row)) for row in rows]
    # Titles may outnumber a short table's rows, so its width is taken where the values begin.
    begins = next((at for at, row in enumerate(rows) if _values(row) > 1), 0)
    usual = statistics.median_high([count for count in filled[begins:] if count] or [0])
    full = [at for at, count in enumerate(filled) if count > usual / 2]
    if not full:
        return Layout((), len(rows))
    at = _header_row(rows, full)
    if at is None:
        width = statistics.mode(len(rows[each]) for each in full)
        return Layout(distinct_headers([""] * width), full[0], _vehicle(rows[: full[0]]))
    if at > MOST_TITLE_ROWS:
        raise InputError(
            f"{file.name} has {at} rows above its header, and the limit is {MOST_TITLE_ROWS}. "
            "Delete some of them."
        )
    names, skip = rows[at], at + 1
    if at and filled[at - 1] > 1 and len(set(filter(None, names))) < filled[at]:
        names = _under_groups(names, rows[at - 1])
    if skip < len(rows) and _is_units(rows[skip]):
        units = [*rows[skip], *[""] * len(names)]
        names = [_with_unit(name, unit) for name, unit in zip(names, units, strict=False)]
        skip += 1
    return Layout(distinct_headers(names), skip, _vehicle(rows[:at]))


def too_wide(file: File) -> InputError:
    return InputError(
        f"{file.name} has more than {MOST_COLUMNS:,} columns, which is the limit. "
        "Give each record a row of its own, or delete the columns that are not needed."
    )


def distinct_headers(names: Row) -> tuple[str, ...]:
    """Empty and repeated names are told apart by their place."""
    seen: Counter[str] = Counter()
    headers = []
    for place, given in enumerate(names, 1):
        name = given or f"Column {place}"
        while seen[name]:
            name = f"{name} {place}"
        seen[name] += 1
        headers.append(name)
    return tuple(headers)


def _header_row(rows: Sequence[Row], full: Sequence[int]) -> int | None:
    """The row with the most known names, else the last row of words above the first values."""
    values = {at: _values(rows[at]) for at in full}
    best, score = full[0], -math.inf
    for at in full:
        # Looking names up is slow, and most rows could not win even if all their words were known.
        if len(cells := set(rows[at])) - values[at] > score:
            own = sum(map(is_known, cells)) - values[at]
            best, score = (at, own) if own > score else (best, score)
    first_values = next((at for at in full if values[at] > 1), None)
    if score > 1 or first_values is None:
        return best if score > 0 else full[0]
    return max((at for at in full if at < first_values and not values[at]), default=None)


def _values(row: Row) -> int:
    return sum(bool(_VALUE.fullmatch(cell)) for cell in row)


def _under_groups(names: list[str], above: Row) -> list[str]:
    """Names that repeat, such as Lat under Start and under End, take their group's name too."""
    group, full_names = "", []
    for name, over in zip_longest(names, above[: len(names)], fillvalue=""):
        group = over or group
        full_names.append(f"{group} {name}".strip() if name and names.count(name) > 1 else name)
    return full_names


def _is_units(row: Row) -> bool:
    return any(row) and all(_UNIT.fullmatch(cell) for cell in row if cell)


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]-–")
    return f"{name} ({unit})" if name and unit else name


def _vehicle(titles: Sequence[Row]) -> str:
    for row in titles:
        label, _, name = ":".join(cell.removesuffix(":") for cell in row if cell).partition(":")
        if name and role_named(label, "vehicle"):
            return name.strip()
    return ""
