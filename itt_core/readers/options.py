"""What a user can say about a file when the reader cannot tell, or tells wrongly."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from itt_core.model.errors import InputError

Kind = Literal["pings", "trips", "legs", "visits", "scans"]
DurationUnit = Literal["seconds", "minutes", "hours", "days"]
ClockUnit = Literal[
    "minutes", "seconds", "hours", "12-hour", "hhmm", "minutes-after-start", "seconds-after-start"
]

# Trackers that have lost the time report 1970, 1980 or 2099.
FIRST_YEAR, LAST_YEAR = 1990, 2079


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a matter to the reader.

    `columns` holds (role, header) pairs; an empty header leaves the role unused. `utc` says
    whether times that carry no offset are UTC or local. `year` and `log_date` (2026-03-02) say
    when a log begins whose times have no year, or no date. `year_first` is for 26-03-02.

    The options from `clock_unit` on are for stop lists and fleets. `clock_unit` says how times of
    day count that are bare numbers, or lack am and pm. `day` picks one day of a list, by its date
    or its label, and `day_start` is when that day's work begins. `mended` holds (row, header, text)
    for cells to be read in place of the file's.
    """

    columns: tuple[tuple[str, str], ...] = ()
    kind: Kind | None = None
    day_first: bool | None = None
    duration_unit: DurationUnit | None = None
    decimal_comma: bool | None = None
    timezone: str | None = None
    utc: bool | None = None
    swap_lat_lon: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    year: int | None = None
    log_date: str | None = None
    year_first: bool | None = None
    clock_unit: ClockUnit | None = None
    day: str | None = None
    day_start: float = 8 * 60.0
    mended: tuple[tuple[int, str, str], ...] = ()
    skip_bad_rows: bool = False

    def __post_init__(self) -> None:
        for value, allowed in (
            (self.kind, Kind),
            (self.duration_unit, DurationUnit),
            (self.clock_unit, ClockUnit),
        ):
            if value not in (None, *get_args(allowed)):
                raise InputError(f"{value} is not one of {', '.join(get_args(allowed))}.")
        if self.year is not None and not FIRST_YEAR <= self.year <= LAST_YEAR:
            raise InputError(f"A log's year is from {FIRST_YEAR} to {LAST_YEAR}, not {self.year}.")
        if self.log_date is not None and not _is_date(self.log_date):
            raise InputError(f"'{self.log_date}' is not a date. Write it like 2026-03-02.")
        try:
            ZoneInfo(self.timezone or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(
                f"There is no time zone {self.timezone}. Give a name such as Europe/Berlin."
            ) from None
        try:
            "".encode(self.encoding or "utf-8")
        except LookupError:
            raise InputError(
                f"There is no encoding {self.encoding}. Give a name such as utf-8 or cp1252."
            ) from None


def _is_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


AUTOMATIC = ReadOptions()
