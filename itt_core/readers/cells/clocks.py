"""Times of day and windows, as minutes after midnight."""

import re

from itt_core.model.clock import DAY
from itt_core.model.errors import InputError
from itt_core.readers.cells.dates import moment
from itt_core.readers.cells.numbers import number
from itt_core.readers.cells.text import plain
from itt_core.readers.vocabulary import cell_means

_CLOCK = re.compile(
    r"(\d\d?)(?:[:.h]([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?|\.0)?\s*(?:([ap])\.?\s?(?:m\.?)?|h|uhr)?"
)
_HALF = re.compile(r"([ap])\.?\s?(?:m\.?)?$")
_BETWEEN_ENDS = r"\s*(?:[-–—~]|\b(?:to|until|bis|[aà]s?|hasta|até|alle|tot)\b(?!\.?\s?m\b))\s*"
_BETWEEN_WINDOWS = r"\s*(?:[;,&|+]|\s/\s|\b(?:and|or|und|oder|et|ou|y|o|e|en|of)\b)\s*"
_WORDS = {"noon": 12 * 60.0, "midnight": float(DAY)}
PARTS_OF_DAY = {
    "morning": (None, 12 * 60.0),
    "afternoon": (12 * 60.0, 18 * 60.0),
    "evening": (18 * 60.0, None),
    "anytime": (None, None),
}


def parse_clock(text: str) -> float:
    """Minutes after midnight. Hours may run on past 24, for the night after."""
    minutes = _minutes(plain(text))
    if minutes is None:
        raise InputError(f"'{text}' is not a time of day. Write it like 08:30 or 2:30 pm.")
    return minutes


def split_windows(text: str) -> list[str]:
    """The windows in a cell such as `8-10 or 14-16`."""
    return re.split(_BETWEEN_WINDOWS, plain(text))


def parse_window(text: str) -> tuple[float | None, float | None]:
    """Both ends of `08:00-10:00`, `1pm-3pm` or `9 to 11 am`, or the one of `before 12`."""
    cell = plain(text)
    if part := part_of_day(cell):
        return PARTS_OF_DAY[part]
    # `Morning (8-11)` gives its own hours.
    cell = re.sub(r"^[^\d(]*\((.*)\)$", r"\1", cell)
    word, _, rest = cell.partition(" ")
    is_start = cell_means(word, "start", "earliest")
    if (is_start or cell_means(word, "end", "latest")) and (at := _minutes(rest)) is not None:
        return (at, None) if is_start else (None, at)
    ends = re.split(_BETWEEN_ENDS, rest if cell_means(word, "start", "filler") else cell)
    if len(ends) != 2 or not any(ends):
        raise InputError(f"'{text}' is not one time window. Write it like 08:00-10:00.")
    opens, closes = (parse_clock(end) if end else None for end in ends)
    # In `1-3pm` the pm holds for both ends; in `11-1pm` it cannot.
    shares_half = _HALF.search(ends[1]) and not _HALF.search(ends[0])
    if shares_half and opens is not None and closes is not None and opens + DAY / 2 <= closes:
        opens += DAY / 2
    # `9-5` is office hours. A night is written with minutes, as in 09:00-05:00.
    if re.fullmatch(r"[1-9]\d?-[1-9]", cell) and opens and closes and closes < opens <= DAY / 2:
        closes += DAY / 2
    return opens, closes


def part_of_day(text: str) -> str | None:
    """The one of the `PARTS_OF_DAY` that a cell such as `Vormittag` names."""
    return next((part for part in PARTS_OF_DAY if cell_means(text, part)), None)


def _minutes(text: str) -> float | None:
    if re.match(r"0[.,]\d|.*\de-", text) and 0 <= (share := number(text, "," in text)) < 1:
        return round(share * DAY * 60) / 60  # a spreadsheet's share of the day
    if parts := _CLOCK.fullmatch(re.sub(r"^(\d\d)(\d\d)$", r"\1:\2", text)):
        hour, half = int(parts[1]), parts[4]
        if hour > (12 if half else 47):
            return None
        hour = hour % 12 + 12 * (half == "p") if half else hour
        return hour * 60 + int(parts[2] or 0) + int(parts[3] or 0) / 60
    # Of a full date only the time counts, so the order of day and month does not matter.
    for day_first in (True, False):
        at, is_utc = moment(text, day_first)
        if at and ":" in text and not is_utc:
            return at.hour * 60 + at.minute + at.second / 60
    return _WORDS.get(text)
