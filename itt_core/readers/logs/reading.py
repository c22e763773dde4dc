"""One log from any number of files."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from textwrap import shorten

import pandas as pd
import pyarrow as pa

from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.readers.columns.choosing import chosen_sheets
from itt_core.readers.columns.log_kinds import log_columns
from itt_core.readers.columns.mapping import Columns, check_choices
from itt_core.readers.columns.short_years import year_comes_first
from itt_core.readers.formats import SUFFIXES, sheets_of
from itt_core.readers.formats.sheet import Block, Piece
from itt_core.readers.logs.legs import LEGS, Rows, read_legs
from itt_core.readers.logs.notes import log_notes
from itt_core.readers.logs.ping_table import PingTable
from itt_core.readers.logs.pings import Pings, read_pings
from itt_core.readers.logs.survey import Survey, survey_all
from itt_core.readers.logs.visits import VISITS, read_visits
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.report import Report, stack
from itt_core.readers.sources import File, Source, files_in, single_files

# Past this, more threads only hold more blocks in memory: one thread feeds them all.
_MOST_THREADS = 8
_READERS: dict[str, Callable[[Survey, Block], Pings | Rows]] = {
    "pings": read_pings,
    "trips": read_legs,
    "legs": read_legs,
    "visits": read_visits,
    "scans": read_visits,
}


@dataclass(frozen=True, eq=False)
class Log:
    """The rows that were kept, in the order of their files. Any table may be empty.

    `pings` has `vehicle` (a category), `timestamp` (in `timezone`), `lat` and `lon`. `legs` has
    the clean form's columns, with `departure` on the local clock, and "" or NaN for what a file
    leaves out. `visits` has the rows of stop reports and delivery scans: `vehicle, arrival,
    departure, lat, lon, place, is_scan`, on the local clock too. `day_first` is None unless
    the dates showed their order or the options gave it.
    """

    pings: pd.DataFrame
    legs: pd.DataFrame
    timezone: str | None
    report: Report
    kind: str
    day_first: bool | None = None
    visits: pd.DataFrame = field(default_factory=lambda: _table(VISITS))


def log_files(sources: Source | Sequence[Source]) -> list[Source]:
    """The sources with each folder replaced by its files, in name order, to read one at a time."""
    return single_files(sources, SUFFIXES)


def year_order_of(sources: Sequence[Source], options: ReadOptions) -> bool | None:
    """Whether the files together show that the year comes first in 26-03-02, or last."""
    return year_comes_first(_log_sheets(files_in(sources, SUFFIXES), options)[0], options)


def read_log(
    sources: Source | Sequence[Source],
    options: ReadOptions = AUTOMATIC,
    on_progress: OnProgress = ignore_progress,
    *,
    allow_empty: bool = False,
) -> Log:
    """Read logs of any kind. With `allow_empty`, a log with no usable row is no error."""
    files = _watched(files_in(sources, SUFFIXES), on_progress)
    sheets, skipped = _log_sheets(files, options)
    if not (sheets or allow_empty):
        raise skipped[0].complaint() if skipped else files[0].empty()
    surveys, day_first = survey_all(sheets, options)
    timezone = surveys[0].timezone if surveys else options.timezone
    gathered = PingTable()
    drives: list[Rows] = []
    stays: list[Rows] = []
    for part in _parts(surveys):
        if isinstance(part, Pings):
            gathered.add(part)
        else:
            (stays if part.table.schema == VISITS else drives).append(part)
    pings, dropped = gathered.finish(timezone or "UTC")
    legs, visits = _table(LEGS, drives), _table(VISITS, stays)
    left_out = stack(dropped + [rows for part in drives + stays for rows in part.dropped])
    notes = log_notes(surveys, skipped, any(part.in_utc for part in drives + stays), left_out)
    names = tuple(file.name for file in files)
    report = Report(names, len(pings) + len(legs) + len(visits), left_out, notes)
    if not (report.rows_kept or allow_empty):
        raise _nothing_usable(report)
    kind = " and ".join(sorted({each.kind for each in sheets})) or "pings"
    return Log(pings, legs, timezone, report, kind, day_first, visits)


def _table(schema: pa.Schema, parts: Sequence[Rows] = ()) -> pd.DataFrame:
    """The parts in one table. A column that only some of them have is empty or no in the others."""
    tables = [schema.empty_table(), *(part.table for part in parts)]
    table = pa.concat_tables(tables, promote_options="default").to_pandas()
    return (
        table.assign(includes_stay=table["includes_stay"].eq(True))
        if "includes_stay" in table
        else table
    )


def _watched(files: Sequence[File], on_progress: OnProgress) -> list[File]:
    """The files, each telling how far the whole log has come. Some are read more than once."""
    done, total = [0.0] * len(files), max(sum(file.size for file in files), 1)

    def on_read(number: int, share: float) -> None:
        done[number] = max(done[number], min(share, 1) * files[number].size)
        on_progress(Progress(sum(done) / total, f"Reading {files[number].name}"))

    return [replace(file, on_read=partial(on_read, number)) for number, file in enumerate(files)]


def _log_sheets(files: Sequence[File], options: ReadOptions) -> tuple[list[Columns], list[Columns]]:
    """The sheets that are logs, and the others that came along in a workbook, folder or archive."""
    found = []
    for file in files:
        file.on_read(0.0)
        sheets = chosen_sheets(sheets_of(file, options), options, is_log=True)
        found += [log_columns(sheet, options) for sheet in sheets]
    meant = [each.sheet for each in found if not (each.missing and each.sheet.file.listed)]
    check_choices(meant, "log", options)
    logs, others = [c for c in found if not c.missing], [c for c in found if c.missing]
    with_logs = {id(each.sheet.file) for each in logs}
    for each in found:
        came_along = each.sheet.file.listed or id(each.sheet.file) in with_logs
        if not came_along if each.missing else each.question:
            raise each.complaint()
    return logs, others


def _parts(surveys: Sequence[Survey]) -> Iterator[Pings | Rows]:
    """Each block read, in order, with only a few of them in memory at a time."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    waiting: deque[Future[Pings | Rows]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for survey in surveys:
            for piece in survey.columns.sheet.pieces():
                waiting.append(pool.submit(_read, survey, piece))
                if len(waiting) > 2 * threads:
                    yield waiting.popleft().result()
            survey.columns.sheet.file.on_read(1.0)
        yield from (each.result() for each in waiting)


def _read(survey: Survey, piece: Piece) -> Pings | Rows:
    return _READERS[survey.columns.kind](survey, piece())


def _nothing_usable(report: Report) -> InputError:
    subject = f"{report.files[0]} has no" if len(report.files) == 1 else "No file has a"
    if not report.rows_read:
        return InputError(f"{subject} row below its header. Check the export, or choose another.")
    _, row, _, *cells = report.dropped.iloc[0]
    shown = shorten(" | ".join(cells), 160)
    reasons = ", ".join(f"{why} ({rows:,})" for why, rows in report.counts.items())
    return InputError(
        f"{subject} usable row. Dropped: {reasons}. Row {row} reads {shown}. "
        "Check which column is which, and how its cells are written."
    )
