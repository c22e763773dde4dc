"""A file read into a stop list for one day, or for each of its days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from itt_core.model.stops import Stop, Stops
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.mapping import Columns, find_columns
from itt_core.readers.columns.names import clean_unit, says
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.report import Report, listing
from itt_core.readers.sources import Source, Upload
from itt_core.readers.stop_lists.building import STOP_LIMIT, build_stops
from itt_core.readers.stop_lists.days import (
    EVERY_DAY,
    ListedDay,
    date_in,
    date_order,
    days_of,
    sheet_of_the_day,
    with_day_column,
    with_year_settled,
)
from itt_core.readers.stop_lists.depots import (
    depot_in_columns,
    depot_rows,
    first_row_note,
    with_depots,
    with_one_origin,
    withdrawn_depot,
)
from itt_core.readers.stop_lists.order_lines import continuations, with_order_column
from itt_core.readers.stop_lists.rows import row_values
from itt_core.readers.stop_lists.windows import CLOCKS, Times, read_times, with_ready_as_opening
from itt_core.readers.tables.fields import Values
from itt_core.readers.tables.form import Form, form_of
from itt_core.readers.tables.reading import Reading, reading_of, settle_faults
from itt_core.readers.tables.statuses import note_settled_orders, without_withdrawn
from itt_core.readers.zones import timezone_at

MAX_ROWS = 50_000


@dataclass(frozen=True, eq=False)
class StopList:
    """One day's stops, and how their file was understood.

    `day` is the date, if the file or the user gave one.
    """

    stops: Stops
    reading: Reading
    day: date | None = None

    @property
    def report(self) -> Report:
        depot = [first_row_note(self.stops)] if self.reading.depot_assumed else []
        notes = (*self.reading.notes, *self.reading.warnings, *depot)
        return Report((self.reading.file,), len(self.stops), notes=notes)

    def with_depots(self, depots: Sequence[Stop]) -> "StopList":
        """The list with these depots, which may be among its rows or come from elsewhere."""
        stops = with_depots(self.stops, depots, self.reading.depot_assumed)
        return replace(self, stops=stops, reading=replace(self.reading, depot_assumed=False))


def read_stops(source: Source, options: ReadOptions = AUTOMATIC) -> StopList:
    """Read a stop list. A file of several days raises a question, which `options.day` answers.

    If all loads are in one column such as `Weight (kg)`, they are each stop's plain `demand`.
    """
    listed = read_days(source, options)[0]
    loads = [
        header for header, role in listed.reading.columns if role.startswith(("demand", "pickup"))
    ]
    if len(loads) != 1 or clean_unit(loads[0], "demand"):
        return listed
    plain = (
        replace(stop, demand=sum(stop.delivered.values()), demands=()) for stop in listed.stops
    )
    return replace(listed, stops=Stops(tuple(plain)))


def read_days(
    source: Source, options: ReadOptions = AUTOMATIC, is_interactive: bool = False
) -> list[StopList]:
    """The list of the day that `options.day` names, or of every day if that is `EVERY_DAY`.

    Some doubts are questions only if the caller `is_interactive`. Otherwise a note says what was
    taken: the first of alike sheets, for one, or a higher `Priority` as more urgent.
    """
    columns, sheets = best_sheet(source, "stops", options)
    depot_tabs = [sheet for sheet in sheets if says(sheet.tab, "depot")]
    twins = [each for each in sheets if _is_twin(each, columns.sheet) and each not in depot_tabs]
    is_by_day = is_interactive or options.day or options.sheet
    if is_by_day and len(twins) > 1 and columns.sheet in twins:
        sheet = columns.sheet if options.sheet else sheet_of_the_day(twins, options)
        chosen = replace(options, sheet=sheet.tab)
        lists = [
            _on_sheets_day(listed, sheet.tab, options)
            for listed in _lists(
                find_columns(sheet, "stops", chosen), sheets, chosen, is_interactive
            )
        ]
    else:
        lists = _lists(columns, sheets, options, is_interactive)
    if depot_tabs and columns.sheet not in depot_tabs and lists[0].reading.depot_assumed:
        depots = _depots(depot_tabs[0], options)
        lists = [listed.with_depots(depots) for listed in lists]
    return lists


def read_edited_stops(table: bytes) -> Stops:
    """Read the stop editor's table, a clean CSV in which each row is one stop."""
    upload = Upload("The edited table", table)
    options = ReadOptions(decimal_comma=False, encoding="utf-8")
    columns, sheets = best_sheet(upload, "stops", options)
    return _lists(columns, sheets, options, has_lines=False)[0].stops


def _is_twin(sheet: Sheet, best: Sheet) -> bool:
    """Whether a sheet of the workbook has orders under the same headers, as another day's has."""
    is_named_alike = says(sheet.tab, "orders") == says(best.tab, "orders")
    is_filled = not sheet.head.blank().all()
    return bool(sheet.tab) and is_named_alike and is_filled and sheet.headers == best.headers


def _on_sheets_day(listed: StopList, tab: str, options: ReadOptions) -> StopList:
    """A list that names no day of its own goes by its sheet."""
    if listed.reading.day_name:
        return listed
    day = date_in(tab, options.day_first) or listed.day
    return replace(listed, day=day, reading=replace(listed.reading, day_name=tab))


def read_depots(source: Source, options: ReadOptions = AUTOMATIC) -> tuple[Stop, ...]:
    """Read a file in which every row is a depot, with the columns of a stop list."""
    columns, sheets = best_sheet(source, "stops", options)
    return _depots(next((s for s in sheets if says(s.tab, "depot")), columns.sheet), options)


def _depots(sheet: Sheet, options: ReadOptions) -> tuple[Stop, ...]:
    options = replace(options, columns=(), mended=(), day=None)
    columns = find_columns(sheet, "stops", options)
    depots = _lists(columns, [sheet], options, are_depots=True)[0].stops
    return tuple(
        replace(each, name=f"Depot {each.id}") if each.id.isdecimal() and not each.name else each
        for each in depots
    )


def _lists(
    columns: Columns,
    sheets: Sequence[Sheet],
    options: ReadOptions,
    is_interactive: bool = False,
    has_lines: bool = True,
    are_depots: bool = False,
) -> list[StopList]:
    """A list for each day. With `has_lines`, an order may take a row for each article."""
    limit = f"{STOP_LIMIT} A list of several days may have {MAX_ROWS:,} rows."
    form = with_order_column(form_of(columns, sheets, options, MAX_ROWS, limit, faults={}))
    has_depot_tab = any(says(sheet.tab, "depot") for sheet in sheets)
    kept = None if are_depots else withdrawn_depot(form, may_be_first_row=not has_depot_tab)
    form = without_withdrawn(form, continuations(form), kept)
    note_settled_orders(form)
    form = with_ready_as_opening(with_one_origin(with_day_column(form)))
    form = with_year_settled(form, is_interactive)
    values, day_first = row_values(form, is_interactive), date_order(form)
    times = read_times(form, day_first, options.timezone or _timezone(form, values), is_interactive)
    depots = depot_rows(form, values)
    days = days_of(form, times, day_first, depots)
    built = [build_stops(form, values, times, day, depots, has_lines) for day in days]
    settle_faults(form)
    reading, lists = reading_of(form), []
    for day, stops in zip(days, built, strict=True):
        marked = [at for at in stops if at in depots]
        rows = [*marked, *(at for at in stops if at not in marked)]
        items = (replace(stops[at], depot=True) if at in marked[1:] else stops[at] for at in rows)
        notes = (*reading.notes, *_day_notes(form, times, day, stops))
        own = replace(reading, notes=notes, depot_assumed=not marked, day_name=day.name)
        lists.append(StopList(Stops(tuple(items)), own, day.date))
    if not depots and (depot := depot_in_columns(form)):
        return [listed.with_depots([depot]) for listed in lists]
    return lists


def _day_notes(
    form: Form, times: Sequence[Times], day: ListedDay, stops: dict[int, Stop]
) -> list[str]:
    notes = []
    # When every day is read, no row is left out.
    others = sorted(set(range(len(form))) - {*day.rows, *stops})
    if others and form.options.day != EVERY_DAY:
        names = form.texts("id" if "id" in form.cells else "name")[others].tolist()
        rows = "1 row" if len(others) == 1 else f"{len(others):,} rows"
        which = f" ({listing(names)})" if len(others) <= 5 and all(names) else ""
        notes.append(f"Left out as not for day {day.name}: {rows}{which}.")
    if day.date is None and date_in(day.name, True):
        notes.append(f"The date {day.name} was not used, as the day or the month may come first.")
    if overnight := [stop.id for at, stop in stops.items() if times[at].runs_overnight]:
        notes.append(f"These windows were taken to end on the next day: {listing(overnight, 5)}.")
    return notes


def _timezone(form: Form, values: Values) -> str | None:
    """The zone of the stops, if any of their times may need one."""
    placed = np.flatnonzero(np.isfinite(values["lat"]) & (np.abs(values["lat"]) <= 90))
    if len(placed) and any(len(cell) > 9 for role in CLOCKS for cell in form.texts(role)):
        return timezone_at(values["lat"][placed[0]], np.nan_to_num(values["lon"][placed[0]]))
    return None
