"""Logs whose times have no year, or no date at all: the user says what is missing."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.cells.dates import NO_YEAR, moment
from itt_core.readers.cells.numbers import numbers
from itt_core.readers.cells.text import as_text, distinct, first_match, matches
from itt_core.readers.cells.timestamps import on_days
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.columns.roles import TIME_ROLES
from itt_core.readers.formats.layout import distinct_headers
from itt_core.readers.formats.sheet import Block
from itt_core.readers.options import ReadOptions

_NO_DATE = r"(?i)^\s*\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?|z)?\s*$"
_DATE_IN_NAME = re.compile(r"(?<!\d)(20\d\d)([-_.]?)([01]\d)\2([0-3]\d)")
_DAY, _HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")


def with_full_dates(columns: Columns, options: ReadOptions) -> Columns:
    """Return the columns of a sheet that has been given the year or the date it lacks, if any."""
    start, sample = TIME_ROLES[columns.kind][0], columns.sample
    dated = [role for role in sample if role in TIME_ROLES[columns.kind] or role.endswith("date")]
    if roles := [role for role in dated if _mostly(sample[role], NO_YEAR)]:
        return _with_year(columns, roles, options)
    if "date" not in sample and _mostly(sample[start], _NO_DATE):
        return _with_date(columns, options)
    return columns


def _with_year(columns: Columns, roles: list[str], options: ReadOptions) -> Columns:
    header = columns.headers[roles[0]]
    if options.year is None:
        example = first_match(columns.sample[roles[0]], NO_YEAR)
        raise AmbiguousInputError(
            f"{columns.sheet.name}, column {header}: dates such as {example} have no year. "
            "In which year does the log begin?",
            "year",
            {},
        )
    block = Block.join(list(columns.sheet.blocks()))
    found = {role: distinct(block.cells[columns.headers[role]]) for role in roles}
    months = _months({cell for _, cells in found.values() for cell in cells}, options.day_first)
    first = _first_month(sorted(set(months.values()) - {0}))
    table = block.cells
    for role, (codes, cells) in found.items():
        dated = [
            _in_year(cell, options.year + (0 < months[cell] < first)) or None for cell in cells
        ]
        place = table.schema.get_field_index(columns.headers[role])
        column = pa.array(dated, pa.string()).take(codes)
        table = table.set_column(place, columns.headers[role], column)
    note = f"{header} has no year. The log was taken to begin in {options.year}."
    return _on(columns, replace(block, cells=table), note)


def _in_year(cell: str, year: int) -> str:
    if not (found := re.match(NO_YEAR, cell)):
        return cell
    day = found["day"].rstrip(".")
    mark = re.search(r"\d([-./])\d|$", day)
    return f"{day}{(mark and mark[1]) or ' '}{year} {cell[found.end('day') :]}".strip()


def _months(cells: set[str], day_first: bool | None) -> dict[str, int]:
    """Each cell's month, or 0, in the order of day and month that reads the most of them."""
    readings = []
    for order in (True, False) if day_first is None else (day_first,):
        days = {cell: moment(_in_year(cell, 2000), order)[0] for cell in cells}
        readings.append({cell: day.month if day else 0 for cell, day in days.items()})
    return max(readings, key=lambda months: np.count_nonzero(list(months.values())))


def _first_month(months: list[int]) -> int:
    """A log begins after the longest run of months that it lacks, so December may come first."""
    return max(months, key=lambda m: (m - months[months.index(m) - 1]) % 12, default=1)


def _with_date(columns: Columns, options: ReadOptions) -> Columns:
    sheet, start = columns.sheet, TIME_ROLES[columns.kind][0]
    header = columns.headers[start]
    first = options.log_date or _date_in(sheet.file.name)
    if first is None:
        raise AmbiguousInputError(
            f"{sheet.name}, column {header}: times such as "
            f"{first_match(columns.sample[start], _NO_DATE)} have no date. On which date does the "
            f"log begin{', in UTC' if 'UTC' in header else ''}?",
            "log_date",
            {},
        )
    block = Block.join(list(sheet.blocks()))
    cells, day = columns.cells(block), np.datetime64(first, "D")
    if "day_of_month" in cells:
        month, of_month = day.astype("M8[M]"), numbers(cells["day_of_month"])
        days = month + np.where((of_month >= 1) & (of_month <= 31), of_month - 1, -1).astype(
            "m8[D]"
        )
        days[days.astype("M8[M]") != month] = np.datetime64("NaT", "D")
        note = f"{columns.headers['day_of_month']} was read as a day of {month}."
    else:
        days = day + _midnights_passed(cells, TIME_ROLES[columns.kind]) * _DAY
        span = f"{first}" if days.max() == day else f"{first} to {days.max()}"
        note = f"{sheet.name} has no dates. Its times were placed on {span}."
    name = distinct_headers([*sheet.headers, "date, as given"])[-1]
    table = block.cells.append_column(name, as_text(pa.array(days, from_pandas=True)))
    dated = replace(columns, headers=columns.headers | {"date": name})
    return _on(dated, replace(block, cells=table), note)


def _midnights_passed(cells: Cells, roles: tuple[str, ...]) -> np.ndarray:
    """In rows that are in the order of time, a clock that falls back by hours begins a new day."""
    clocks = pc.coalesce(*(as_text(cells[role]) for role in roles if role in cells))
    at = on_days(pa.repeat("2000-01-01", len(clocks)), clocks, None).at
    vehicles, _ = distinct(cells.get("vehicle", pa.nulls(len(at))))
    passed = np.zeros(len(at), np.int64)
    for vehicle in np.unique(vehicles):
        rows = np.flatnonzero((vehicles == vehicle) & ~np.isnat(at))
        steps = np.diff(at[rows])
        if np.count_nonzero(steps % _DAY < 12 * _HOUR) >= 0.8 * len(steps):
            passed[rows[1:]] = np.cumsum(steps < -3 * _HOUR)
    return passed


def _date_in(name: str) -> str | None:
    try:
        found = _DATE_IN_NAME.findall(name)[-1]
        return date(int(found[0]), int(found[2]), int(found[3])).isoformat()
    except (IndexError, ValueError):
        return None


def _on(columns: Columns, block: Block, note: str) -> Columns:
    """The columns of a sheet that is this one block."""
    notes = [*columns.sheet.notes, note]
    sheet = replace(columns.sheet, head=block, rest=tuple, spread=None, notes=notes)
    return replace(columns, sheet=sheet)


def _mostly(column: pa.Array, pattern: str) -> bool:
    return bool(matches(column, pattern).sum() > (len(column) - column.null_count) / 2)
