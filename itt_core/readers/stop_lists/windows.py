"""The windows of each row of a stop list, and how they fall on the day that is planned."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import islice

from itt_core.model.clock import DAY, shift_end_after
from itt_core.readers.cells.clocks import part_of_day
from itt_core.readers.columns.names import says
from itt_core.readers.tables.clock_columns import Clock, Window, clock_reader, windows_in
from itt_core.readers.tables.form import Form
from itt_core.readers.tables.twelve_hours import on_24_hours

CLOCKS = ("window_start", "window_end", "window_start_2", "window_end_2", "ready")


@dataclass(frozen=True)
class Times:
    """A row's windows and the time from which its goods are ready, as the file gives them."""

    windows: tuple[Window, ...]
    ready: Clock | None

    def days(self, start: float) -> tuple[date, date] | None:
        """The first and the last day on which the row can be served; None if it has no dates.

        A window in the small hours belongs to the day before, if work starts over 12 hours later.
        """
        ends = [end for window in self.windows for end in window if end and end.day]
        if not ends:
            return None
        first, last = (pick(ends, key=lambda end: (end.day, end.minutes)) for pick in (min, max))
        assert first.day
        closes = _minutes(last, first.day)
        if closes - first.minutes >= DAY:
            return first.day, first.day + timedelta((closes - 1) // DAY)
        return (day := first.day - timedelta(start - closes > DAY / 2)), day

    def on(self, day: date | None) -> dict[str, float | None]:
        """The stop's fields, in minutes after the midnight that begins `day`."""
        spans = [span for window in self.windows if (span := _span(window, day))]
        spans.sort(key=lambda span: span[0] or 0)
        times = [time for span in spans for time in span]
        ready = self.ready and _minutes(self.ready, day)
        return dict(zip(CLOCKS, times, strict=False)) | {
            "ready": ready if ready and ready > 0 else None
        }

    @property
    def runs_overnight(self) -> bool:
        """Whether a window without dates ends before it starts, at another time than midnight."""
        return any(a and b and not b.day and 0 < b.minutes < a.minutes for a, b in self.windows)


def with_ready_as_opening(form: Form) -> Form:
    """Beside `due`, `ready` is when the window opens, as in Solomon's instances."""
    headers = form.columns.headers
    is_pair = says(headers.get("window_end", ""), "due") and "window_start" not in headers
    if not is_pair or "ready" in dict(form.options.columns):
        return form
    return form.with_roles(window_start=headers.get("ready"), ready=None)


def read_times(
    form: Form, day_first: bool | None, timezone: str | None, is_interactive: bool
) -> list[Times]:
    """Each row's times, from columns for both ends of a window or from one for the whole."""
    roles = (*CLOCKS, "window", "window_2")
    read = clock_reader(form, roles, day_first, timezone)
    starts, ends, starts_2, ends_2, ready = (
        form.parsed(role, lambda cell: None if part_of_day(cell) == "anytime" else read(cell))
        for role in CLOCKS
    )
    cells, cells_2 = (
        form.parsed(role, partial(windows_in, read)) for role in ("window", "window_2")
    )
    if any(part_of_day(cell) not in (None, "anytime") for cell in set(form.texts("window"))):
        form.notes.append(
            "A morning was taken to end at 12:00, and an afternoon at 18:00, when evening begins."
        )
    rows = []
    for at in range(len(form)):
        first = [(starts[at], ends[at])] if starts[at] or ends[at] else cells[at] or []
        second = [(starts_2[at], ends_2[at])] if starts_2[at] or ends_2[at] else cells_2[at] or []
        if len(first + second) > 2:
            form.reject(at, "a stop can have two windows at most. Join or delete the others.")
        rows.append((first + second)[:2])
    windows = iter(
        on_24_hours(form, roles, [window for row in rows for window in row], is_interactive)
    )
    return [Times(tuple(islice(windows, len(row))), ready[at]) for at, row in enumerate(rows)]


def _minutes(clock: Clock, day: date | None) -> float:
    return clock.minutes + (DAY * (clock.day - day).days if clock.day and day else 0)


def _span(window: Window, day: date | None) -> tuple[float | None, float | None] | None:
    """A window's ends on this day, where an end on another day limits nothing."""
    start, end = window
    opens, closes = (None if each is None else _minutes(each, day) for each in window)
    if end and closes is not None and end.day:
        if end.minutes == 0 and (start is None or start == end):
            closes += DAY  # a bare date is due by the end of that day
        is_long = closes - (opens or 0) >= DAY and closes > DAY
        return (opens if opens and opens > 0 else None), (None if is_long else closes)
    if closes == 0:
        return (opens, DAY) if opens else None
    if opens is not None and closes is not None and closes < opens:
        closes = shift_end_after(opens, closes)
    return opens, closes
