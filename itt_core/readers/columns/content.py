"""What a column's cells say about its role, where its header says nothing."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.readers.cells.clocks import PARTS_OF_DAY
from itt_core.readers.cells.dates import NO_YEAR
from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.text import as_text, distinct, matches
from itt_core.readers.cells.timestamps import is_counted, timestamps
from itt_core.readers.columns.names import says
from itt_core.readers.vocabulary import cell_means

Candidates = Mapping[str, pa.Array]

_SAMPLE_ROWS = 200
_MOST_SPREAD_DEGREES = 10
# One position, with or without a height. A line of several is none.
_TWO_DEGREES = r"^[^.]*\d\.\d{3,}[,; ]+-?\d+\.\d{3}[^.]*\.?[^.]*$"
_PAIR = r"(?P<first>-?\d[\d.]*°?\s*[NSEW]?)[,; ]+(?P<second>-?\d[\d.]*°?\s*[NSEW]?)"
_AMOUNT = (
    r"^\s*[-€$£]?\s*[.,]?\p{Nd}[\p{Nd}\pZ.,'’\x{FF0E}]*([eE][-+]?\d+)?\s*(\pL+[3³]?|[€$£])?\s*$"
)
_WINDOW = r"(?i)\d[\s.apmhur]*([-–~/]|to|bis|[aà]|tot|às)\s*\d|^\s*\pL+ \d\d?(\D|$)"
_CLOCK = r"(?i)^\s*\d\d?(:\d\d|\s*[ap]m)"
_SPAN = r"\d:\d\d\s*[-–]\s*\d"
_BARE_OR_CLOCK = r"(?i)^\s*(\d+([.,h]\d*)?\s*(uhr|[ap]m)?|noon|eod)$|\d:\d\d"


def looks_like(holds: str, column: pa.Array) -> bool:
    """Whether the cells look like what a role `holds`. An empty column looks like nothing."""
    return column.null_count < len(column) and _TESTS[holds](column)


def positions_among(columns: Candidates) -> list[tuple[str, str]]:
    """Neighbouring columns that hold degrees, in pairs. One that holds both is paired with itself.

    The latitude comes first if a header says which it is.
    """
    found = [(header, header) for header, cells in columns.items() if _mostly(cells, _TWO_DEGREES)]
    taken = ""
    for first, second in pairwise(columns):
        if first != taken and _is_degrees(columns[first]) and _is_degrees(columns[second]):
            found.append((second, first) if says(first, "lon", "x") else (first, second))
            taken = second
    return found


def split_position(column: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The two parts of `52.1, 10.5`, or of `POINT (10.5 52.1)`, which puts the longitude first."""
    first, second = pc.extract_regex(as_text(column), _PAIR).flatten()
    is_point = matches(column, r"(?i)^\s*point")
    return pc.if_else(is_point, second, first), pc.if_else(is_point, first, second)


def times_among(columns: Candidates) -> list[str]:
    """Columns of dates. Plain numbers may be anything, so they count only if no others do."""
    found = [header for header, column in columns.items() if _is_date(column)]
    return [header for header in found if not is_counted(columns[header])] or found


def clocks_among(columns: Candidates) -> list[str]:
    return [header for header, column in columns.items() if _mostly(column, _CLOCK)]


def ids_among(columns: Candidates) -> list[str]:
    return [header for header, column in columns.items() if looks_like("ids", column)]


def is_p_or_d(column: pa.Array) -> bool:
    """Whether the cells tell pickups from deliveries by their first letters."""
    return {cell.upper() for cell in distinct(column.drop_null())[1]} - {""} == {"P", "D"}


def _sample(column: pa.Array) -> pa.Array:
    """Cells from all over the column, since a sorted file starts with only one kind."""
    filled = column.drop_null()
    return filled[:: len(filled) // _SAMPLE_ROWS + 1]


def _mostly(column: pa.Array, pattern: str) -> bool:
    cells = as_text(_sample(column))
    return bool(matches(cells, pattern).sum() > len(cells) / 2)


def _is_degrees(column: pa.Array) -> bool:
    if not _mostly(column, r"^\s*-?\d{1,3}[.,]\d{3}") or _mostly(column, _TWO_DEGREES):
        return False
    values = degrees(_sample(column))
    values = values[(np.abs(values) <= 180) & (values % 1 != 0)]
    return bool(len(values) and np.ptp(np.quantile(values, [0.25, 0.75])) < _MOST_SPREAD_DEGREES)


def _is_position(column: pa.Array) -> bool:
    return _is_degrees(column) or _mostly(column, _TWO_DEGREES)


def _is_date(column: pa.Array) -> bool:
    cells = _sample(column)
    if _mostly(cells, NO_YEAR) and _mostly(cells, ":"):
        return True
    read = (~np.isnat(timestamps(cells, day_first).at) for day_first in (True, False))
    return _mostly(cells, r"\d{4}|\d\d/") and any(each.sum() > len(cells) / 2 for each in read)


def _is_time(column: pa.Array) -> bool:
    return _mostly(column, _CLOCK) or _is_date(column)


def _repeats(column: pa.Array) -> bool:
    return column.null_count < len(column) / 2 and len(column.unique()) <= len(column) / 2


def _cells_meaning(column: pa.Array, *wanted: str) -> list[bool]:
    """For each of the column's different cells, whether it has one of these meanings."""
    return [cell_means(cell, *wanted) for cell in distinct(column.drop_null())[1]]


def _is_day(column: pa.Array) -> bool:
    """Dates without a time of day, or the few labels that tell days apart."""
    if _is_date(column):
        return not _mostly(column, r"(^|[\sT])(0?[1-9]|[12]\d):\d\d")
    return len(column.unique()) <= max(len(column) / 2, 2) and not _is_time(column)


def _is_distinct(column: pa.Array) -> bool:
    filled = len(column) - column.null_count
    return len(column.drop_null().unique()) == filled > len(column) / 2


def _is_window(column: pa.Array) -> bool:
    return _mostly(column, _WINDOW) or any(_cells_meaning(column, *PARTS_OF_DAY))


def _is_marks(column: pa.Array) -> bool:
    """Yes or no, and not the number of the depot that each order comes from."""
    is_numbered = matches(column, "[2-9]").any() or matches(column, "1").sum() == len(column) > 1
    return any(_cells_meaning(column, "yes", "not", "depot")) and not is_numbered


def _is_yes_or_no(column: pa.Array) -> bool:
    """Words only, since 0 and 1 may be amounts."""
    return all(_cells_meaning(column, "yes", "not")) and not matches(column, r"\d").any()


def _is_clock(column: pa.Array) -> bool:
    """Times of day in any spelling, with or without a date, or numbers that may be such."""
    is_window = _mostly(column, rf"^\s*\d?{_SPAN}")
    return not is_window and (_mostly(column, _BARE_OR_CLOCK) or _is_time(column))


_TESTS: dict[str, Callable[[pa.Array], bool]] = {
    "text": lambda column: True,
    "ids": _is_distinct,
    "repeats": _repeats,
    "position": _is_position,
    "time": _is_time,
    "clock": _is_clock,
    "window": _is_window,
    "span": partial(_mostly, pattern=_SPAN),
    "duration": partial(_mostly, pattern=r"(?i)^\s*(pt)?\d[\d.,:]*(\s*[hms][a-z]*[\s\d]*)*$"),
    "flag": lambda column: len(column.drop_null().unique()) <= 2,
    "date": _is_date,
    "day": _is_day,
    "marks": _is_marks,
    "yes_or_no": _is_yes_or_no,
    "halves": partial(_mostly, pattern=r"(?i)^\s*[ap]\.?m\.?\s*$"),
    "date_or_mark": lambda column: _is_date(column) or _is_yes_or_no(column),
    "statuses": lambda column: any(_cells_meaning(column, "withdrawn", "settled")),
    "units": lambda column: any(_cells_meaning(column, "load_unit")),
    "kinds": lambda column: any(_cells_meaning(column, "depot", "pickup")) or is_p_or_d(column),
    **dict.fromkeys(("number", "load", "length", "money"), partial(_mostly, pattern=_AMOUNT)),
}
