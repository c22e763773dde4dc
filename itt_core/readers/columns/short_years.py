"""Dates such as 26-03-02, whose year of two digits may come first or last."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

import pyarrow as pa
import pyarrow.compute as pc

from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.cells.dates import moment, short_date_pattern
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.options import ReadOptions

# Read the wrong way round, days that follow each other lie a year apart.
_FAR_CLOSER = 4
# Orders may be listed this far ahead.
_AHEAD = timedelta(31)
# Dashes are usual with the year first, so that reading stays open even if it is this much older.
_OLDER_WITH_DASHES = timedelta(2 * 366)


def with_year_placed(
    columns: Columns, options: ReadOptions, elsewhere: bool | None = None
) -> Columns:
    """The columns, read with the year first if they show that, or else their export's others do."""
    if options.year_first is not None or options.day_first is not None:
        return replace(columns, year_first=bool(options.year_first))
    shown = year_comes_first([columns], options)
    year_first = elsewhere if shown is None else shown
    if year_first is None:
        for cell in sorted(_short_dates(columns)):
            _ask_if_both_fit(columns, cell)
    return replace(columns, year_first=bool(year_first))


def year_comes_first(sheets: Sequence[Columns], options: ReadOptions) -> bool | None:
    """What the dates show, if anything.

    One way, they may lie far closer together, or more of them may be dates at all, or one may be
    the day that is asked for or that a file is named after.
    """
    cells = {cell for columns in sheets for cell in _short_dates(columns)}
    orders = [{_day(cell, day_first) for cell in cells} for day_first in (True, False)]
    readings = [sorted(filter(None, days)) for days in ({_day(f"20{c}") for c in cells}, *orders)]
    first, last = readings[0], min(readings[1:], key=lambda days: (-len(days), _usual_gap(days)))
    gaps = _usual_gap(first), _usual_gap(last)
    if 0 < min(gaps) * _FAR_CLOSER < max(gaps):
        return gaps[0] < gaps[1]
    if len(first) != len(last):
        return len(first) > len(last)
    named = re.sub(r"[-_.]", "", f"{options.day} {[each.sheet.file.name for each in sheets]}")
    is_named = [any(f"{day:%Y%m%d}" in named for day in days) for days in (first, last)]
    return is_named[0] if is_named[0] != is_named[1] else None


def _ask_if_both_fit(columns: Columns, cell: str) -> None:
    """The year is last, as is usual, unless the other reading is as likely a day for a delivery."""
    first, last, latest = _day(f"20{cell}"), _day(cell) or _day(cell, False), date.today() + _AHEAD
    if not first or not last or first == last or first > latest:
        return
    if first > last - _OLDER_WITH_DASHES * ("-" in cell or last > latest):
        raise AmbiguousInputError(
            f"{columns.sheet.name}: {cell} can be read in two ways, and no other date settles it. "
            "Does the year come first or last?",
            "year_first",
            {f"First: {first.year}": True, f"Last: {last.year}": False},
        )


def _short_dates(columns: Columns) -> set[str]:
    found: set[str] = set()
    for role, cells in columns.sample.items():
        if (pattern := short_date_pattern(role)) and pa.types.is_string(cells.type):
            dates = pc.extract_regex(cells, pattern).drop_null().field("date")
            found.update(dates.unique().to_pylist())
    return found


def _day(cell: str, day_first: bool = True) -> date | None:
    at, _ = moment(cell, day_first)
    return at.date() if at else None


def _usual_gap(days: Sequence[date]) -> int:
    return median_low([(later - day).days for day, later in pairwise(days)] or [0])
