"""What a column's cells say about its role, where its header says nothing."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats, Ints
from itt_core.model.geo import distance_m
from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.text import as_text, distinct, matches
from itt_core.readers.cells.timestamps import Times, is_counted, timestamps

Candidates = Mapping[str, pa.Array]

_SAMPLE_ROWS = 200
_MOST_SPREAD_DEGREES = 10
_TOO_FAST_M_S = 70
_FEW_JUMPS = 0.05
_DECIMAL = r"^\s*-?\d+[.,]\d+\s*$"
_AMOUNT = r"^\s*[-€$£]?\s*[.,]?\d[\d.,' ]*\s*(\pL+[3³]?|[€$£])?\s*$"
_CLOCK = r"(?i)^\s*\d\d?(:\d\d|\s*[ap]m)"


def looks_like(holds: str, column: pa.Array) -> bool:
    """Whether the cells look like what a role `holds`. An empty column looks like nothing."""
    return column.null_count < len(column) and _TESTS[holds](column)


def coordinates_among(columns: Candidates) -> list[str]:
    """Neighbouring columns that hold degrees, in pairs."""
    found: list[str] = []
    for first, second in pairwise(columns):
        if first not in found and _is_degrees(columns[first]) and _is_degrees(columns[second]):
            found += [first, second]
    return found


def times_among(columns: Candidates) -> list[str]:
    """Columns of dates. Plain numbers may be anything, so they count only if no others do."""
    found = [header for header, column in columns.items() if _is_date(column)]
    return [header for header in found if not is_counted(columns[header])] or found


def clocks_among(columns: Candidates) -> list[str]:
    return [header for header, column in columns.items() if _mostly(column, _CLOCK)]


def ids_among(columns: Candidates) -> list[str]:
    return [header for header, column in columns.items() if looks_like("ids", column)]


def vehicle_among(
    columns: Candidates, times: Times, lat: Floats, lon: Floats, surely: bool
) -> str | None:
    """The column with the fewest values that sorts the pings into tracks a vehicle could drive.

    Unless there `surely` is one, pings that make a single track are left as one.
    """

    def jumps(vehicles: Ints) -> float:
        order = np.lexsort((times, vehicles))
        before, after = order[:-1], order[1:]
        seconds = (times[after] - times[before]) / np.timedelta64(1, "s")
        metres = distance_m(lat[before], lon[before], lat[after], lon[after])
        too_fast = (metres > _TOO_FAST_M_S * (seconds + 1))[vehicles[before] == vehicles[after]]
        return too_fast.sum() / max(len(too_fast), 1)

    as_one = jumps(np.zeros(len(times), np.int64))
    if as_one < _FEW_JUMPS and not surely:
        return None
    named = {h: distinct(c) for h, c in columns.items() if _repeats(c) and not _mostly(c, _DECIMAL)}
    fitting = [h for h, (codes, _) in named.items() if jumps(codes) <= max(as_one / 4, _FEW_JUMPS)]
    several = [header for header in fitting if len(named[header][1]) > 1]
    return min(several or fitting, key=lambda header: len(named[header][1]), default=None)


def _sample(column: pa.Array) -> pa.Array:
    """Cells from all over the column, since a sorted file starts with only one kind."""
    filled = column.drop_null()
    return filled[:: len(filled) // _SAMPLE_ROWS + 1]


def _mostly(column: pa.Array, pattern: str) -> bool:
    cells = as_text(_sample(column))
    return bool(matches(cells, pattern).sum() > len(cells) / 2)


def _is_degrees(column: pa.Array) -> bool:
    if not _mostly(column, r"^\s*-?\d{1,3}[.,]\d{3}"):
        return False
    values = degrees(_sample(column))
    values = values[np.abs(values) <= 180]
    return bool(len(values) and np.ptp(np.quantile(values, [0.25, 0.75])) < _MOST_SPREAD_DEGREES)


def _is_position(column: pa.Array) -> bool:
    return _is_degrees(column) or _mostly(column, r"\d\.\d{3,}[,; ]+-?\d+\.\d{3}")


def _is_date(column: pa.Array) -> bool:
    cells = _sample(column)
    read = (~np.isnat(timestamps(cells, day_first).at) for day_first in (True, False))
    return _mostly(cells, r"\d{4}|\d\d/") and any(each.sum() > len(cells) / 2 for each in read)


def _is_time(column: pa.Array) -> bool:
    return _mostly(column, _CLOCK) or _is_date(column)


def _repeats(column: pa.Array) -> bool:
    return column.null_count < len(column) / 2 and len(column.unique()) <= len(column) / 2


def _marks_a_depot(column: pa.Array) -> bool:
    return bool(matches(column, r"(?i)^\s*depot\s*$").any())


def _is_distinct(column: pa.Array) -> bool:
    return len(column.drop_null().unique()) == len(column) - column.null_count


def _is_clock(column: pa.Array) -> bool:
    return _mostly(column, r"^\s*\d+([.,h]\d*)?\s*$") or _is_time(column)


_TESTS: dict[str, Callable[[pa.Array], bool]] = {
    "text": lambda column: True,
    "ids": _is_distinct,
    "repeats": _repeats,
    "position": _is_position,
    "time": _is_time,
    "clock": _is_clock,
    "window": partial(_mostly, pattern=r"(?i)\d\s*([ap]m|h)?\s*([-–]|to|bis)\s*\d\d?(\D|$)"),
    "duration": partial(_mostly, pattern=r"(?i)^\s*(pt)?\d[\d.,:]*(\s*[a-z]+[\s\d]*)*$"),
    "flag": lambda column: len(column.drop_null().unique()) <= 2,
    "depot": _marks_a_depot,
    **dict.fromkeys(("number", "load", "length", "money"), partial(_mostly, pattern=_AMOUNT)),
}
