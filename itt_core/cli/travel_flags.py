"""The flags that say how to learn travel times from a log."""

import re
from datetime import date
from typing import Annotated, Literal

import typer

from itt_core.cli.flags import options_under
from itt_core.intervals import LogFilter
from itt_core.model.errors import InputError
from itt_core.model.intervals import Quantiles
from itt_core.readers import parse_clock

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


travel_option = options_under("Travel times")


Method = Annotated[
    Literal["pooled", "empirical"], travel_option("Learn from all drives, or leg by leg.")
]
StaySpread = Annotated[
    float | None,
    travel_option("Where no log shows stays: their deviation as a share of the service time."),
]
Start = Annotated[str, typer.Option(help='When the day starts: 08:00 or "2026-03-02 08:00".')]


def quantile_flags(
    quantiles: Annotated[
        tuple[float, float], travel_option("The levels an interval runs between.")
    ] = (0.05, 0.95),
    zone_quantiles: Annotated[
        list[str] | None, travel_option("ZONE,ZONE,LOWER,UPPER for one type of leg. Repeat.")
    ] = None,
) -> Quantiles:
    return Quantiles(*quantiles, by_type=tuple(map(_leg_type, zone_quantiles or ())))


def filter_flags(
    first_day: Annotated[str | None, travel_option("Use drives from this date on.")] = None,
    last_day: Annotated[str | None, travel_option("Use drives up to this date.")] = None,
    weekdays: Annotated[str | None, travel_option("Use only these, such as mon,tue.")] = None,
    hours: Annotated[
        tuple[float, float] | None, travel_option("Use drives that left between these hours.")
    ] = None,
    log_vehicle: Annotated[
        list[str] | None, travel_option("Use only this vehicle's drives. Repeat.")
    ] = None,
    drop_outliers: Annotated[
        bool, travel_option("Leave out drives far from the usual.", "--drop-outliers")
    ] = False,
) -> LogFilter:
    return LogFilter(
        first_day=parse_date(first_day) if first_day else None,
        last_day=parse_date(last_day) if last_day else None,
        weekdays=tuple(map(_weekday, weekdays.split(","))) if weekdays else None,
        hours=hours,
        vehicles=tuple(log_vehicle) if log_vehicle else None,
        drop_outliers=drop_outliers,
    )


def parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"'{text}' is not a date. Write it like 2026-03-02.") from None


def parse_start(text: str) -> tuple[date | None, float]:
    """The day, if one is given, and the minutes after its midnight."""
    if dated := re.fullmatch(r"(\d{4}-\d\d-\d\d)[ T](.+)", text.strip()):
        return parse_date(dated[1]), parse_clock(dated[2])
    return None, parse_clock(text)


def _weekday(name: str) -> int:
    if (short := name.strip().lower()[:3]) not in _WEEKDAYS:
        raise InputError(f"'{name}' is not a weekday. Choose from {', '.join(_WEEKDAYS)}.")
    return _WEEKDAYS.index(short)


def _leg_type(text: str) -> tuple[str, str, float, float]:
    try:
        first, second, lower, upper = text.split(",")
        return first, second, float(lower), float(upper)
    except ValueError:
        raise InputError(
            f"'{text}' sets no quantiles. Write two zones and two levels: centre,suburb,0.1,0.9."
        ) from None
