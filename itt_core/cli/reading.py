"""The flags that say how to read a file, and what commands tell the user about reading."""

import shlex
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from itt_core.cli.flags import options_under
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.options import OnProgress, Progress
from itt_core.model.stops import Stops
from itt_core.readers import Log, ReadOptions, Report, in_zone_of, read_log
from itt_core.readers.options import DurationUnit, Kind
from itt_core.readers.report import listing
from itt_core.readers.tables.reading import BadRowsError

_OPPOSITES = {
    "day-first": "month-first",
    "year-first": "year-last",
    "decimal-comma": "decimal-point",
    "utc": "local",
    "swap-lat-lon": "keep-lat-lon",
}
# Questions that have no list of answers.
_EXAMPLES = {"year": "YYYY", "log-date": "YYYY-MM-DD"}


_option = options_under("Reading files")


def reading_flags(
    column: Annotated[
        list[str] | None, _option("ROLE=HEADER for the log, such as lat=Y. Repeat for more.")
    ] = None,
    kind: Annotated[Kind | None, _option("What the log holds.")] = None,
    day_first: Annotated[
        bool | None, _option("How to read 03/04/2026.", "--day-first/--month-first")
    ] = None,
    year_first: Annotated[
        bool | None, _option("How to read 26-03-02.", "--year-first/--year-last")
    ] = None,
    duration_unit: Annotated[DurationUnit | None, _option("Unit of the log's durations.")] = None,
    decimal_comma: Annotated[
        bool | None, _option("How to read 1,234.", "--decimal-comma/--decimal-point")
    ] = None,
    utc: Annotated[
        bool | None, _option("What times without an offset are.", "--utc/--local")
    ] = None,
    swap_lat_lon: Annotated[
        bool | None, _option("Whether the log mixes the two up.", "--swap-lat-lon/--keep-lat-lon")
    ] = None,
    timezone: Annotated[str | None, _option("Local time zone, such as Europe/Berlin.")] = None,
    encoding: Annotated[str | None, _option("Text encoding, such as cp1252.")] = None,
    sheet: Annotated[str | None, _option("The sheet of a workbook.")] = None,
    year: Annotated[int | None, _option("When a log begins whose dates have no year.")] = None,
    log_date: Annotated[
        str | None, _option("When a log begins whose times have no date: 2026-03-02.")
    ] = None,
) -> ReadOptions:
    return ReadOptions(
        columns=parse_columns(column),
        kind=kind,
        day_first=day_first,
        year_first=year_first,
        duration_unit=duration_unit,
        decimal_comma=decimal_comma,
        utc=utc,
        swap_lat_lon=swap_lat_lon,
        timezone=timezone,
        encoding=encoding,
        sheet=sheet,
        year=year,
        log_date=log_date,
    )


@contextmanager
def asking_with_flags(prefix: str) -> Iterator[None]:
    """Name the flags that answer a file's questions, which start with this prefix."""
    try:
        yield
    except AmbiguousInputError as question:
        raise InputError(with_remedy(question, prefix)) from None
    except BadRowsError as error:
        remedy = " To leave such rows out, add --skip-bad-rows." * (prefix == "stop-")
        raise InputError(f"{error}{remedy}") from None


def with_remedy(question: AmbiguousInputError, prefix: str = "") -> str:
    """The question with the flags that answer it."""
    name = question.option.replace("_", "-")

    def flag(value: object) -> str:
        if isinstance(value, bool):
            return f"--{prefix}{name if value else _OPPOSITES[name]}"
        if name == "columns" and isinstance(value, tuple):
            return " ".join(f"--{prefix}column {shlex.quote('='.join(pair))}" for pair in value)
        return f"--{prefix}{name} {shlex.quote(str(value))}"

    if name == "day":
        return f"{question} Add --date with one of {listing(list(question.choices), 40)}."
    if name in _EXAMPLES:
        return f"{question} Add {flag(_EXAMPLES[name])}."
    if name in ("columns", "sheet"):
        return f"{question} Add {' or '.join(map(flag, question.choices.values()))}."
    answers = (f"{flag(value)} ({answer})" for answer, value in question.choices.items())
    return f"{question} Add {' or '.join(answers)}."


def dates_like_the_log(reading: ReadOptions, timezone: str | None) -> ReadOptions:
    """Options for a file beside the log, which shares its dates and zone but not its layout."""
    return ReadOptions(
        day_first=reading.day_first, year_first=reading.year_first, timezone=timezone
    )


def load_log(paths: Sequence[Path], reading: ReadOptions, stops: Stops | None) -> Log:
    log = read_log(paths, in_zone_of(stops, reading), progress_printer())
    tell_report(log.report)
    return log


def tell_report(report: Report) -> None:
    tell(f"Read {report.rows_read:,} rows and kept {report.rows_kept:,}.")
    for reason, rows in report.counts.items():
        tell(f"Dropped {rows:,}: {reason}")
    for note in report.notes:
        tell(note)


def parse_columns(mappings: list[str] | None) -> tuple[tuple[str, str], ...]:
    pairs = [mapping.partition("=") for mapping in mappings or ()]
    for role, sign, _ in pairs:
        if not sign:
            raise InputError(f"'{role}' maps no column. Write ROLE=HEADER, such as lat=Y.")
    return tuple((role, header) for role, _, header in pairs)


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def progress_printer(every_s: float = 2.0) -> OnProgress:
    """A listener that stays quiet for quick work and prints a line now and then for long work."""
    last = time.monotonic()

    def show(progress: Progress) -> None:
        nonlocal last
        if time.monotonic() - last >= every_s:
            last = time.monotonic()
            tell(f"{progress.fraction:4.0%} {progress.message}")

    return show
