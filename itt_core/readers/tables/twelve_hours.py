"""Windows and shifts that may be written on a 12-hour clock without am or pm, such as `1-3`."""

import re
from collections.abc import Sequence

from itt_core.model.clock import DAY, format_clock
from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.tables.clock_columns import Clock, Window
from itt_core.readers.tables.form import Form

_NOON, _DAWN, _EARLY_ROUND = DAY / 2, 6 * 60, 4 * 60
# A leading zero, an hour after 12, a year, or am or pm.
_LEAVES_NO_DOUBT = re.compile(
    r"(?<![\d:.,h])(?:0|1[3-9]|[2-9]\d|\d{3})|\d\s*[ap]\.?m?\b(?! ?\d)", re.I
)


def on_24_hours(
    form: Form, roles: Sequence[str], windows: list[Window], is_interactive: bool = True
) -> list[Window]:
    """The windows read from these roles' cells, with the afternoon's moved there.

    Where some would be over before the day starts, or end before they begin, and no cell shows
    which clock the file uses, that is a question. A script only gets a note if they all make sense
    as an early round, such as a baker's.
    """
    answer, start = form.options.clock_unit, form.options.day_start
    cells = {cell for role in roles for cell in form.texts(role)}
    is_open = answer == "12-hour" or (answer is None and _DAWN <= start <= _NOON)
    if not is_open or any(map(_LEAVES_NO_DOUBT.search, cells)):
        return windows
    moved = [_in_the_daytime(window, start) for window in windows]
    if answer or moved == windows:
        return moved
    written, meant = next(pair for pair in zip(windows, moved, strict=True) if pair[0] != pair[1])
    if not is_interactive and all(map(_fits_an_early_round, windows)):
        form.notes.append(
            f"Times were read on a 24-hour clock: a window {_text(written)} is in the morning. "
            "If it is not, add pm."
        )
        return windows
    raise AmbiguousInputError(
        f"{form.name} has a window or shift {_text(written)}, and no cell shows whether its clock "
        "has 12 hours or 24. Which is it?",
        "clock_unit",
        {f"12 hours: {_text(meant)}": "12-hour", f"24 hours: {_text(written)}": "hours"},
    )


def _fits_an_early_round(window: Window) -> bool:
    opens, closes = window
    start = opens.minutes if opens else _EARLY_ROUND
    return start >= _EARLY_ROUND and (not closes or closes.minutes >= start)


def _in_the_daytime(window: Window, day_start: float) -> Window:
    opens, closes = window
    if opens and opens.minutes < _DAWN and (not closes or closes.minutes <= day_start):
        opens = Clock(opens.minutes + _NOON)
    if closes and (closes.minutes < opens.minutes if opens else closes.minutes <= _DAWN):
        closes = Clock(closes.minutes + _NOON)
    return opens, closes


def _text(window: Window) -> str:
    ends = zip(("from", "until"), window, strict=True)
    return " ".join(f"{word} {format_clock(end.minutes)}" for word, end in ends if end)
