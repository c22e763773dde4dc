"""A sheet's dates and times: which comes first, day or month, and whether its clock is UTC."""

import re
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pyarrow.compute as pc

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers.cells.numbers import numbers
from itt_core.readers.cells.text import Mask, as_text, first_match, matches
from itt_core.readers.cells.timestamps import Moments, is_counted, on_days, timestamps
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.options import ReadOptions
from itt_core.readers.vocabulary import words

_SAMPLE_ROWS = 200
_NEARLY_HALF_A_DAY = 11.75
_OFFSET = r"(:\d\d(?:\.\d+)?) ?[-+](?:0[1-9]|1\d)(?::?\d\d)?\s*$"
# Not the zone of a server or an account.
_ZONE_HEADER = re.compile(r"((gps|device|timestamp) )?(time ?)?(zone|tz)( id| name)?")
# Exports whose convention is known, by a header that only they have.
_DAY_FIRST_EXPORTS = frozenset(["objectname"])  # Webfleet
_UTC_EXPORTS = frozenset(["RCR"])  # MTK loggers


@dataclass(frozen=True)
class TimeColumn:
    """How to read the times of one role.

    Its dates may be in the column of the role `days`. `utc` overrules what the cells suggest.
    """

    role: str
    days: str | None = None
    utc: bool | None = None

    def read(self, cells: Cells, day_first: bool | None) -> Moments:
        clocks = cells[self.role]
        if "am_pm" in cells:
            clocks = pc.binary_join_element_wise(as_text(clocks), as_text(cells["am_pm"]), " ")
        if self.days:
            at, is_utc = on_days(cells[self.days], clocks, day_first)
        else:
            at, is_utc = timestamps(clocks, day_first)
        return Moments(at, is_utc if self.utc is None else np.full(len(at), self.utc))


def as_written(times: TimeColumn, cells: Cells, day_first: bool | None) -> Moments:
    """For want of a time zone: 08:00+01:00 was 08:00 on the local clock. UTC stays UTC."""
    bare = pc.replace_substring_regex(as_text(cells[times.role]), _OFFSET, r"\1")
    return times.read(cells | {times.role: bare}, day_first)


def time_column(
    columns: Columns, role: str, days: tuple[str, ...], options: ReadOptions
) -> tuple[TimeColumn, list[str]]:
    """With notes on what was assumed. The first role of `days` with a column may hold the dates."""
    header, cells = columns.headers[role], columns.sample[role].drop_null()
    cells = cells[:: len(cells) // _SAMPLE_ROWS + 1]
    at = np.concatenate([timestamps(cells, day_first).at for day_first in (True, False)])
    apart = None
    if not (at > at.astype("M8[D]")).any():
        apart = next((each for each in days if each in columns.headers), None)
        if apart is None and not np.isnat(at).all() and not first_match(cells, ":"):
            raise InputError(
                f"{columns.sheet.name}, column {header} has dates but no times of day. Export the "
                "times too, or say which columns hold the date and the time."
            )
    said_utc = {"utc", "gmt"} & set(words(header)) and not re.search(r"[-+] ?\d", header)
    if options.utc or (options.utc is None and said_utc):
        return TimeColumn(role, apart, True), []
    if options.utc is None and (zone := _column_of_utc(columns)) and "local" not in words(header):
        return TimeColumn(role, apart, True), [f"{header} was read as UTC, as {zone} says."]
    if options.utc is None and _UTC_EXPORTS & set(columns.sheet.headers):
        return TimeColumn(role, apart, True), [f"{header} was read as UTC, which loggers write."]
    if is_counted(cells) and options.utc is False:
        return TimeColumn(role, apart, False), []
    if is_counted(cells) and (witness := _hour_column(columns, role)):
        note = f"{header} was read as local time, since its hours are those of {witness}."
        return TimeColumn(role, apart, False), [note]
    return TimeColumn(role, apart), []


def refuse_missing_halves(columns: Columns, times: TimeColumn) -> None:
    """Where 01:00 follows 12:59 and no hour is after 12, an export has lost its AM and PM."""
    for cells in (columns.sample, columns.cells(columns.sheet.head)):
        at = times.read(cells, True).at
        at = np.where(np.isnat(at), times.read(cells, False).at, at)
        at = at[~np.isnat(at)]
        hours = at.astype("M8[h]").astype(np.int64) % 24
        if ((hours == 0) | (hours > 12)).any():
            return
    steps = np.abs(np.diff(at)) / np.timedelta64(1, "h")
    if ((steps > _NEARLY_HALF_A_DAY) & (steps < 12)).any():
        raise InputError(
            f"{columns.sheet.name}, column {columns.headers[times.role]}: the clock goes from 12 "
            "to 1 with no AM or PM. Export the times with those, or on a 24-hour clock."
        )


@dataclass(frozen=True)
class DateOrder:
    """What a sheet shows of its dates. One that `matters` writes them like 03/04/2026.

    `question` is set if the two orders give different days and the sheet does not settle it.
    """

    matters: bool = False
    day_first: bool | None = None
    question: AmbiguousInputError | None = None


def date_order(columns: Columns, times: TimeColumn) -> DateOrder:
    """Looks at the sample, and then reads on until a date such as 13/04/2026 settles it."""
    question = None
    for number, cells in enumerate(chain([columns.sample], columns.blocks())):
        unread = np.isnat(times.read(cells, None).at)
        if not number and not unread.any():
            return DateOrder()
        as_day, as_month = (times.read(cells, day_first).at for day_first in (True, False))
        either = ~np.isnat(as_day) | ~np.isnat(as_month)
        if not number and not (unread & either).any():
            return DateOrder()
        day_only, month_only = (either & np.isnat(other) for other in (as_month, as_day))
        if day_only.any() and month_only.any():
            both = " and ".join(_example(cells, times, rows) for rows in (day_only, month_only))
            raise _question(columns, times, f"dates such as {both} contradict each other")
        if day_only.any() or month_only.any():
            return DateOrder(True, bool(day_only.any()))
        if question is None and (differ := either & (as_day != as_month)).any():
            doubt = f"{_example(cells, times, differ)} can be read in two ways"
            question = _question(columns, times, f"{doubt}, and no other date settles it")
    if _DAY_FIRST_EXPORTS & set(columns.sheet.headers):
        return DateOrder(True, True)
    return DateOrder(True, None, question)


def settled(order: DateOrder, elsewhere: bool | None) -> bool | None:
    """The order to read a sheet in, given what other sheets of the same export show."""
    if not order.matters or order.day_first is not None:
        return order.day_first
    if order.question and elsewhere is None:
        raise order.question
    return elsewhere is not False


def _example(cells: Cells, times: TimeColumn, rows: Mask) -> str:
    return str(cells[times.days or times.role][rows.argmax()].as_py())


def _question(columns: Columns, times: TimeColumn, doubt: str) -> AmbiguousInputError:
    header = columns.headers[times.days or times.role]
    return AmbiguousInputError(
        f"{columns.sheet.name}, column {header}: {doubt}. Does the day or the month come first?",
        "day_first",
        {"Day first": True, "Month first": False},
    )


def _column_of_utc(columns: Columns) -> str | None:
    """A column for the time zone that says UTC in every row."""
    cells = columns.sheet.sample.cells
    named = (h for h in columns.sheet.headers if _ZONE_HEADER.fullmatch(" ".join(words(h))))
    return next((h for h in named if matches(cells[h], r"(?i)^\s*(etc/)?utc\s*$").all()), None)


def _hour_column(columns: Columns, role: str) -> str | None:
    """Unix times should be UTC, but some exports count local time. A column of hours tells."""
    at = timestamps(columns.sample[role]).at
    hours, cells = at.astype("M8[h]").astype(np.int64) % 24, columns.sheet.sample.cells
    named = (h for h in columns.sheet.headers if {"hour", "utc"} & set(words(h)) == {"hour"})
    return next((h for h in named if np.mean(numbers(cells[h]) == hours) > 0.9), None)
