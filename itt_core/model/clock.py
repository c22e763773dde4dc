"""Clock times, held as minutes after local midnight of the planned day."""

import math
from dataclasses import dataclass
from datetime import date

DAY = 24 * 60
# A span that would be longer if it ran past midnight is more likely a slip than a night shift.
LONGEST_NIGHT_SHIFT = 16 * 60


@dataclass(frozen=True)
class Period:
    """The hours in which a plan is driven. With no `day`, an ordinary weekday."""

    start: float = 8 * 60
    end: float = 18 * 60
    day: date | None = None

    @property
    def is_weekend(self) -> bool:
        return self.day is not None and self.day.weekday() >= 5


def format_clock(minutes: float | None) -> str:
    """`510` as `08:30`. Hours run on past 24 after midnight; no time at all is empty."""
    if minutes is None or not math.isfinite(minutes):
        return ""
    hour, minute = divmod(round(minutes), 60)
    return f"{hour:02d}:{minute:02d}"


def shift_end_after(start: float, end: float) -> float:
    """The end of a span as people write it: 22:00 to 06:00 ends at 30:00, on the next day."""
    return end + DAY if end <= start and end + DAY - start <= LONGEST_NIGHT_SHIFT else end
