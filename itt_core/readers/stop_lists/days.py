"""Which rows of a stop list belong to which day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.cells.text import plain, texts
from itt_core.readers.columns.mapping import left_alone
from itt_core.readers.columns.names import says
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.report import listing
from itt_core.readers.stop_lists.windows import CLOCKS, Times
from itt_core.readers.tables.clock_columns import DATED_ENDS, full_time
from itt_core.readers.tables.form import Form

# The value of the option `day` that asks for every day of a list.
EVERY_DAY = "*"


@dataclass(frozen=True)
class ListedDay:
    """A day's label and date, if it has them, and the places of its rows in the form."""

    name: str
    date: date | None
    rows: tuple[int, ...]


def with_day_column(form: Form) -> Form:
    """Where ids repeat, a column such as `run_id` within which they do not is taken as the day."""
    ids, chosen = list(form.texts("id")), dict(form.options.columns)
    if "date" in form.columns.headers or "date" in chosen or not _repeats(ids):
        return form
    ignored = left_alone(form.columns.sheet, form.options)
    for header in (header for header in form.unused() if header not in ignored):
        labels = texts(form.block.cells[header])
        pairs = [(label, stop) for label, stop in zip(labels, ids, strict=True) if stop]
        if says(header, "batch", "date") and not _repeats(pairs):
            return form.with_roles(date=header)
    return form


def with_year_settled(form: Form, is_interactive: bool) -> Form:
    """For a script, a list whose only date can be read in two ways counts as undated."""
    try:
        return form.with_year_placed()
    except AmbiguousInputError:
        labels = set(form.texts("date")) - {""}
        if is_interactive or form.options.day or len(labels) != 1:
            raise
    form.notes.append(f"The date {labels.pop()} was not used, as its year may be first or last.")
    return form.with_roles(date=None)


def sheet_of_the_day(sheets: Sequence[Sheet], options: ReadOptions) -> Sheet:
    """Of sheets that are alike, the one that is called after the day to plan."""
    wanted, asked = plain(options.day or ""), date_in(options.day or "", None)
    for sheet in sheets:
        if plain(sheet.tab) == wanted or (asked and date_in(sheet.tab, options.day_first) == asked):
            return sheet
    raise AmbiguousInputError(
        f"{sheets[0].file.name} has {len(sheets)} sheets with the same columns. "
        "Which one is to be read?",
        "sheet",
        {sheet.tab: sheet.tab for sheet in sheets},
    )


def date_order(form: Form) -> bool | None:
    """Whether the day comes first in 03/04/2026. None if the list has just one such date."""
    if form.options.day_first is not None:
        return form.options.day_first
    cells = {cell for role in ("date", "window", *CLOCKS) for cell in form.texts(role)}
    ends = sorted(end for cell in cells if len(cell) > 5 for end in DATED_ENDS.split(cell))
    readings = {end: (date_in(end, True), date_in(end, False)) for end in ends}
    shown = {bool(day) for day, month in readings.values() if bool(day) != bool(month)}
    doubtful = {end: both for end, both in readings.items() if all(both) and both[0] != both[1]}
    # Dates with dots are day first, unless one shows otherwise.
    if len(shown) == 1 or all(date_in(end, None) for end in doubtful):
        return shown != {False}
    asked = date_in(form.options.day or "", None)
    fitting = [asked in each for each in zip(*doubtful.values(), strict=True)]
    if fitting[0] != fitting[1]:
        return fitting[0]
    if len({both for both in readings.values() if any(both)}) == 1 and asked is None:
        return None
    raise AmbiguousInputError(
        f"{form.name}: {next(iter(doubtful))} can be read in two ways, and no other date settles "
        "it. Does the day or the month come first?",
        "day_first",
        {"Day first": True, "Month first": False},
    )


def date_in(cell: str, day_first: bool | None) -> date | None:
    at = full_time(cell, day_first)
    return at.date() if at else None


def days_of(
    form: Form, times: Sequence[Times], day_first: bool | None, depots: Sequence[int]
) -> list[ListedDay]:
    """The day that the options ask for, or every day. Rows that name no day are on all of them."""
    labels = form.texts("date")
    dates = {label: date_in(label, day_first) for label in set(labels)}
    spans = [
        (dates[label] or label,) * 2 if label else each.days(form.options.day_start)
        for label, each in zip(labels, times, strict=True)
    ]
    orders = [span for at, span in enumerate(spans) if span and at not in depots]
    days = list(dict.fromkeys(first for first, _ in orders))
    if all(isinstance(day, date) for day in days):
        days.sort()
    wanted = form.options.day
    if not days:
        return [ListedDay("", date_in(wanted or "", None), tuple(range(len(form))))]
    # When every day is planned, an order that could wait goes on its first day only.
    may_wait = wanted != EVERY_DAY
    return [
        ListedDay(
            str(day),
            day if isinstance(day, date) else date_in(wanted or "", None),
            tuple(at for at, span in enumerate(spans) if _is_on(span, day, may_wait)),
        )
        for day in (_pick(form, days, orders) if may_wait else days)
    ]


def _pick(form: Form, days: list[date | str], spans: Sequence[tuple]) -> list[date | str]:
    """The one day to read."""
    wanted = form.options.day or ""
    asked = date_in(wanted, None)
    if asked and any(_is_on(span, asked, may_wait=True) for span in spans):
        return [asked]
    if named := [day for day in days if plain(str(day)) == plain(wanted)]:
        return named[:1]
    is_dated = isinstance(days[0], date)
    if len(days) == 1 and (not wanted or (asked and not is_dated)):
        return days
    told_by = form.columns.headers.get("date", "the dates of its windows")
    problem = f"holds {len(days)} days, told apart by {told_by}"
    if wanted and (is_dated or not asked):
        problem = f"has no orders for {wanted}, only for {listing([str(day) for day in days])}"
    raise AmbiguousInputError(
        f"{form.name} {problem}. Which day is to be planned?",
        "day",
        {str(day): str(day) for day in days},
    )


def _is_on(span: tuple | None, day: date | str, may_wait: bool) -> bool:
    if span is None or span[0] == day:
        return True
    return (
        may_wait
        and isinstance(span[0], date)
        and isinstance(day, date)
        and span[0] < day <= span[1]
    )


def _repeats(values: Sequence[object]) -> bool:
    filled = list(filter(None, values))
    return len(set(filled)) < len(filled)
