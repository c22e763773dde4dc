"""Columns of times of day, whose cells may be clock times, bare numbers or full dates."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from itt_core.model.clock import DAY, format_clock
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers.cells.clocks import parse_clock, parse_window, split_windows
from itt_core.readers.cells.dates import moment
from itt_core.readers.cells.text import plain
from itt_core.readers.cells.timestamps import timestamps
from itt_core.readers.columns.names import duration_unit
from itt_core.readers.options import ClockUnit
from itt_core.readers.tables.form import Form
from itt_core.readers.zones import to_local

DATED_ENDS = re.compile(r"\s+(?:[-–]|to|bis)\s+|(?<=:\d\d)\s*[-/]\s*(?=\d{4}-|\d\d?:\d\d$)")
# A number that is not a spreadsheet's share of a day.
_BARE = re.compile(r"(?!0[.,]\d*[1-9])\d{1,6}(?:[.,]\d+)?")
_COUNTED_WINDOWS = re.compile(r"(?:(?:^|;)\d{1,6} ?- ?\d{3,6})+")
_SPREADSHEET_DATE = re.compile(r"[34]\d{4}[.,]\d*[1-9]\d*")
_OFFSET = re.compile(r"(?<=:\d\d) ?(?:z|[-+]\d\d:?\d\d)$")
# Spreadsheets and programs put a time that has no date on a day up to this year.
_LAST_PLACEHOLDER_YEAR = 1970
# A window that closes so early may count from the start of the shift, not from midnight.
_SMALL_HOURS = 5 * 60
CLOCK_UNITS: dict[ClockUnit, str] = {
    "hours": "Hours",
    "12-hour": "Hours on a 12-hour clock",
    "hhmm": "Hours and minutes",
    "minutes": "Minutes after midnight",
    "seconds": "Seconds after midnight",
    "minutes-after-start": "Minutes after the day's start",
    "seconds-after-start": "Seconds after the day's start",
}


class Clock(NamedTuple):
    """Minutes after midnight, and the date if the cell gives one."""

    minutes: float
    day: date | None = None


Window = tuple[Clock | None, Clock | None]


def clock_reader(
    form: Form, roles: Sequence[str], day_first: bool | None = None, timezone: str | None = None
) -> Callable[[str], Clock]:
    """What reads a cell of these roles. Their bare numbers all count in the same way."""
    unit = _unit(form, [role for role in roles if role in form.columns.headers])

    def read(cell: str) -> Clock:
        if unit and _is_bare(cell):
            minutes = _counted(cell, unit, form.options.day_start)
            if minutes is None:
                raise InputError(f"'{cell}' is not a time of day. Write it like 08:30.")
            return Clock(minutes)
        if at := full_time(cell, day_first, timezone):
            day = at.date() if at.year > _LAST_PLACEHOLDER_YEAR else None
            return Clock(at.hour * 60 + at.minute + at.second / 60, day)
        return Clock(parse_clock(cell))

    return read


def windows_in(read: Callable[[str], Clock], cell: str) -> list[Window]:
    """The windows in one cell. `read` is for ends that have a date, or are bare numbers."""
    if re.search(r"\d{4}[-/.]\d\d?[-/.]\d|\d[/.]\d\d?[/.]\d\d", cell):
        ends = DATED_ENDS.split(cell)
        if len(ends) != 2:
            raise InputError(f"'{cell}' is not one time window. Write it like 08:00-10:00.")
        return [(read(ends[0]), read(ends[1]))]
    if clocks := [read(end) for end in _counted_ends(cell)]:
        return list(zip(clocks[::2], clocks[1::2], strict=True))
    windows = map(parse_window, split_windows(cell))
    return [(_clock(opens), _clock(closes)) for opens, closes in windows]


def _clock(minutes: float | None) -> Clock | None:
    return None if minutes is None else Clock(minutes)


def full_time(cell: str, day_first: bool | None, timezone: str | None = None) -> datetime | None:
    """A cell's date and local time. With no time zone known, an offset is passed over."""
    text = plain(cell) if timezone else _OFFSET.sub("", plain(cell))
    if re.fullmatch(r"[34]\d{4}([.,]\d+)?|\d{10}|\d{13}", text) or moment(text, day_first)[0]:
        read = timestamps(pa.array([text]), day_first)
        at = to_local(read, timezone)[0]
        return None if np.isnat(at) or (read.is_utc[0] and not timezone) else at.item()
    return None


def _counted_ends(cell: str) -> list[str]:
    """The ends of windows such as `480-720;840-960`; none if the cell is anything else."""
    return re.findall(r"\d+", cell) if _COUNTED_WINDOWS.fullmatch(cell) else []


def _is_bare(cell: str) -> bool:
    return bool(_BARE.fullmatch(cell)) and not _SPREADSHEET_DATE.fullmatch(cell)


def _counted(cell: str, unit: ClockUnit, start: float) -> float | None:
    """The minutes after midnight that a bare number stands for; None if it is no time."""
    value = float(cell.replace(",", "."))
    if unit == "hhmm":
        hours, rest = divmod(value, 100)
        minutes = hours * 60 + rest if rest < 60 and value.is_integer() else np.inf
    elif unit in ("hours", "12-hour"):
        # People write 8.30 for half past eight, and programs write 8.5.
        written = re.fullmatch(r"(\d+)[.,]([0-5][05])", cell)
        minutes = int(written[1]) * 60 + int(written[2]) if written else value * 60
        minutes = value * 60 if cell.endswith("25") else minutes
    else:
        minutes = value / (60 if "seconds" in unit else 1) + start * unit.endswith("start")
    return minutes if minutes < 2 * DAY else None


def _unit(form: Form, roles: Sequence[str]) -> ClockUnit | None:
    """How the bare numbers count: as the user says, else as the headers and all the cells show."""
    ends = (_counted_ends(cell) or [cell] for role in roles for cell in form.texts(role))
    cells = sorted({end for some in ends for end in some if _is_bare(end)})
    if form.options.clock_unit or not cells:
        return form.options.clock_unit
    headers = [form.columns.headers[role] for role in roles]
    stated = {duration_unit(header) for header in headers if ":" not in header}
    fitting = _fitting_units(cells, stated.pop() if len(stated) == 1 else None)
    example = max(cells, key=lambda cell: float(cell.replace(",", ".")))
    times = {
        unit: format_clock(_counted(example, unit, form.options.day_start)) for unit in fitting
    }
    if len(fitting) > 1:
        raise AmbiguousInputError(
            f"{form.name}, {' and '.join(headers)}: a time such as {example} can be read in more "
            "than one way. How do these numbers count?",
            "clock_unit",
            {f"{CLOCK_UNITS[unit]}: {times[unit]}": unit for unit in fitting},
        )
    unit = fitting[0]
    if unit not in ("hours", "hhmm") and times[unit]:
        taken = f"{CLOCK_UNITS[unit].lower()}, so {example} is {times[unit]}"
        form.notes.append(f"Times in {form.columns.sheet.file.name} were read as {taken}.")
    return unit


def _fitting_units(cells: Sequence[str], stated: str | None) -> list[ClockUnit]:
    """The ways of counting that make sense of these numbers, given the unit in their headers."""
    values = np.array([float(cell.replace(",", ".")) for cell in cells])
    largest = values.max()
    if stated == "seconds" or (
        stated is None and np.median(values[values > 0].tolist() or 0) > 4800
    ):
        is_early = largest / 60 <= _SMALL_HOURS
        return ["seconds", "seconds-after-start"] if is_early else ["seconds"]
    if stated == "hours" or (stated is None and largest < 48):
        return ["hours"]
    minutes: list[ClockUnit] = ["minutes"]
    if 0 < largest <= _SMALL_HOURS or (values.min() < _SMALL_HOURS / 2 and largest <= DAY / 2):
        minutes.append("minutes-after-start")
    if stated == "minutes":
        return [*minutes, "hours"] if 0 < largest <= 24 else minutes
    if any(re.match(r"0\d{3}", cell) for cell in cells):
        return ["hhmm"]
    if (values % 100 >= 60).any() or not all(map(str.isdecimal, cells)):
        return minutes
    # Windows mostly open and close on quarter hours, which tells 1030 from 1020.
    as_clock, as_minutes = not (values % 100 % 15).any(), not (values % 30).any()
    if as_clock != as_minutes and "0" not in cells:
        return ["hhmm"] if as_clock else minutes
    return ["hhmm", *minutes]
