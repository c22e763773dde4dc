"""What a user can say about a file when the reader cannot tell, or tells wrongly."""

from dataclasses import dataclass
from typing import Literal, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from itt_core.model.errors import InputError

Kind = Literal["pings", "trips", "legs"]
DurationUnit = Literal["seconds", "minutes", "hours", "days"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a matter to the reader.

    `columns` holds (role, header) pairs; an empty header leaves the role unused. `utc` says
    whether times that carry no offset are UTC or local.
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

    def __post_init__(self) -> None:
        for value, allowed in ((self.kind, Kind), (self.duration_unit, DurationUnit)):
            if value not in (None, *get_args(allowed)):
                raise InputError(f"{value} is not one of {', '.join(get_args(allowed))}.")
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


AUTOMATIC = ReadOptions()
