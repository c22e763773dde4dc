"""Which kind of log a sheet is: pings, drives, a stop report or delivery scans."""

from dataclasses import replace
from typing import cast

import numpy as np

from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.cells.text import distinct, matches
from itt_core.readers.columns.log_guesses import with_guesses
from itt_core.readers.columns.mapping import Columns, columns_by_name
from itt_core.readers.columns.names import says
from itt_core.readers.columns.roles import TIME_ROLES
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import ReadOptions

_LEG_ROLES = frozenset(["origin", "destination", "departure", "duration_s"])
# A time with this many times the values of another is the row's own, and the other its trip's.
_FINER = 1.5


def log_columns(sheet: Sheet, options: ReadOptions) -> Columns:
    """Return the sheet's columns, as the kind of log that the options name or that fits best."""
    if kind := options.kind or ("pings" if sheet.track else None):
        return with_guesses(columns_by_name(sheet, kind, options), options)
    best = _best_fit(sheet, options)
    if best.kind == "legs" and (_LEG_ROLES - best.headers.keys() or "arrival" in best.headers):
        return replace(best, kind="trips")
    if best.kind == "visits" and not best.missing:
        return replace(best, question=best.question or _stays_or_drives(best))
    return best


def _best_fit(sheet: Sheet, options: ReadOptions) -> Columns:
    named = [columns_by_name(sheet, kind, options) for kind in ("legs", "visits", "scans", "pings")]
    chosen = {role for role, header in options.columns if header in sheet.headers}
    named = [each for each in named if chosen <= each.headers.keys()] or named
    named = [each for each in named if each.kind == "pings" or _is_plausible(each)] or named
    if complete := [each for each in named if not each.missing]:
        best = complete[0]
        for other in complete[1:]:
            if _moments(other) > _FINER * _moments(best) and other.kind != "visits":
                best = other
        if best.kind != "pings" or not best.is_tied("lat"):
            return with_guesses(best, options)
    return max((with_guesses(each, options) for each in named), key=_merit)


def _merit(columns: Columns) -> tuple[bool, int, bool]:
    """Best is a reading that lacks nothing but an answer, and then one that uses most columns."""
    lacking = len(columns.missing)
    if isinstance(question := columns.question, AmbiguousInputError):
        answer = cast(tuple[tuple[str, str], ...], next(iter(question.choices.values())))
        lacking = len(replace(columns, headers=columns.headers | dict(answer)).missing)
    return not lacking, len(columns.headers) - lacking, columns.kind == "pings"


def _is_plausible(columns: Columns) -> bool:
    """Rule out kinds that only happen to find their columns."""
    headers, sheet = columns.headers, columns.sheet
    if columns.kind == "legs":
        return True
    # In a folder, an order list has the same columns as either kind, but for the vehicle.
    if sheet.file.listed and "vehicle" not in headers:
        return False
    if columns.kind == "visits":
        return "arrival" in headers and bool(headers.keys() & {"departure", "duration_s"})
    if "timestamp" not in headers:
        return False
    if says(headers["timestamp"], "delivery", "scanned"):
        return True
    # Pings may name their order or customer too, but then one of those has many rows in a row.
    names = (h for h in sheet.headers if says(h, "parcel", "customer", "stop"))
    return any(
        _has_a_row_each(columns, h) for h in names if says(h, "key") or h in headers.values()
    )


def _has_a_row_each(columns: Columns, header: str) -> bool:
    """Whether the column's value changes every row or two, in the order of each vehicle's rows."""
    codes, _ = distinct(columns.sheet.sample.cells[header])
    if "vehicle" in columns.headers:
        codes = codes[np.argsort(distinct(columns.sample["vehicle"])[0], kind="stable")]
    return bool(np.count_nonzero(np.diff(codes)) > len(codes) / 3)


def _moments(columns: Columns) -> int:
    """How many different times the sampled rows start at."""
    role, cells = TIME_ROLES[columns.kind][0], columns.sample
    parts = (cells[each].to_pylist() for each in (role, "date") if each in cells)
    return len(set(zip(*parts, strict=True)))


def _stays_or_drives(visits: Columns) -> AmbiguousInputError | None:
    """A report of drives may name only the place where each ends, and so look like one of stays."""
    cells = visits.sheet.sample.cells
    if says(visits.headers["arrival"], "arrival", "entered", "halted"):
        return None
    for header in visits.sheet.headers:
        is_of_drives = says(header, "distance", "speed", "travel", "km", "miles")
        if is_of_drives and matches(cells[header], "[1-9]").mean() > 0.5:
            return AmbiguousInputError(
                f"{visits.sheet.name} has one place in each row, as a stop report does, but also "
                f"{header}. Is a row the time spent at that place, or a drive?",
                "kind",
                {"A stay at the place": "visits", "A drive": "trips"},
            )
    return None
