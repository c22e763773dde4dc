"""The flags that name a stop list and say how to read it, and which day and depot to take."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import typer

from itt_core.cli.flags import options_under, with_flags
from itt_core.cli.reading import asking_with_flags, parse_columns, tell
from itt_core.cli.travel_flags import parse_date
from itt_core.model.errors import InputError
from itt_core.model.ids import id_finder
from itt_core.model.stops import Stop, Stops
from itt_core.project.state import Project
from itt_core.readers import EVERY_DAY, ReadOptions, StopList, read_days, read_depots
from itt_core.readers.options import ClockUnit, DurationUnit
from itt_core.readers.stop_lists.barred import read_barred
from itt_core.readers.stop_lists.days import date_in
from itt_core.readers.stop_lists.depots import depot_at

_reading = options_under("Reading files")


@dataclass(frozen=True)
class StopFile:
    """A stop list that has yet to be read, since its day may depend on other flags."""

    path: Path
    options: ReadOptions
    depot: str | None

    def days(self, **options: object) -> list[StopList]:
        with asking_with_flags("stop-"):
            lists = read_days(self.path, replace(self.options, **options))  # type: ignore[arg-type]
            return [self._with_depot(listed) for listed in lists]

    def _with_depot(self, listed: StopList) -> StopList:
        if self.depot is None:
            return listed
        if row := id_finder(listed.stops.ids)(self.depot):
            return listed.with_depots([listed.stops[row]])
        if position := depot_at(self.depot):
            return listed.with_depots([position])
        if Path(self.depot).is_file():
            return listed.with_depots(read_depots(self.depot, self.options))
        raise InputError(
            f"The depot {self.depot} is not on the stop list, and is no position or file. "
            "Give a stop's id, LAT,LON such as 52.26,10.52, or the path of a file."
        )


def stop_file_flags(
    stops: Annotated[Path | None, typer.Option(help="The stop list.")] = None,
    depot: Annotated[
        str | None, typer.Option(help="A stop's id, LAT,LON, or a file of depots.")
    ] = None,
    stop_column: Annotated[list[str] | None, _reading("ROLE=HEADER for the stop list.")] = None,
    stop_sheet: Annotated[str | None, _reading("The stop list's sheet.")] = None,
    stop_encoding: Annotated[str | None, _reading("The stop list's text encoding.")] = None,
    stop_duration_unit: Annotated[DurationUnit | None, _reading("Unit of service times.")] = None,
    stop_clock_unit: Annotated[
        ClockUnit | None, _reading("How windows that are bare numbers count.", metavar="UNIT")
    ] = None,
    stop_decimal_comma: Annotated[
        bool | None,
        _reading("How to read 1,234 in the list.", "--stop-decimal-comma/--stop-decimal-point"),
    ] = None,
    stop_day_first: Annotated[
        bool | None,
        _reading("How to read 03/04/2026 in the list.", "--stop-day-first/--stop-month-first"),
    ] = None,
    stop_year_first: Annotated[
        bool | None,
        _reading("How to read 26-03-02 in the list.", "--stop-year-first/--stop-year-last"),
    ] = None,
    skip_bad_rows: Annotated[
        bool, _reading("Leave out stops that cannot be read.", "--skip-bad-rows")
    ] = False,
) -> StopFile | None:
    if stops is None:
        if depot:
            raise InputError("--depot needs a stop list. Give one with --stops.")
        return None
    options = ReadOptions(
        columns=parse_columns(stop_column),
        sheet=stop_sheet,
        encoding=stop_encoding,
        duration_unit=stop_duration_unit,
        clock_unit=stop_clock_unit,
        decimal_comma=stop_decimal_comma,
        day_first=stop_day_first,
        year_first=stop_year_first,
        skip_bad_rows=skip_bad_rows,
    )
    return StopFile(stops, options, depot)


@with_flags(file=stop_file_flags)
def stops_flags(file: StopFile | None) -> Stops | None:
    """The places on a stop list, whatever their days, for commands that plan nothing."""
    if file is None:
        return None
    lists = file.days(day=EVERY_DAY)
    for note in lists[0].reading.notes:
        tell(note)
    places: dict[str, Stop] = {}
    for stop in (stop for listed in lists for stop in listed.stops):
        places.setdefault(stop.id, stop)
    return Stops(tuple(places.values()))


@dataclass(frozen=True)
class Orders:
    """A stop list with the flags that shape one day's orders."""

    file: StopFile | None
    day: str | None
    barred: Path | None
    parking_min: float | None

    def read_into(self, project: Project) -> Project:
        """The project with the list of the day that `--date` names, or else `--start`."""
        day, start = project.settings.day, project.settings.start
        if (asked := date_in(self.day or "", None)) and day and asked != day:
            raise InputError(f"--date is {asked}, but --start is on {day}. Give one date.")
        if self.file is None:
            if self.barred or self.parking_min is not None:
                raise InputError("--barred and --parking need a stop list. Give one with --stops.")
            return project.set(day=parse_date(self.day) if self.day else day)
        listed = self.file.days(day=self.day or (str(day) if day else None), day_start=start)[0]
        if self.day and not (asked or listed.reading.day_name):
            parse_date(self.day)  # refuses a label, since the list has none
        stops, notes = listed.stops, listed.reading.notes
        if self.barred:
            stops, more = read_barred(self.barred).applied(
                stops, listed.reading.day_name, listed.day
            )
            notes = (*notes, *more)
        if (minutes := self.parking_min) is not None:
            parked = (
                replace(stop, parking_min=stop.parking_min or minutes) if is_order else stop
                for stop, is_order in zip(stops, stops.is_customer, strict=True)
            )
            stops = replace(stops, items=tuple(parked))
        reading = replace(listed.reading, notes=notes)
        return replace(project.set(day=listed.day or day), stops=stops, reading=reading)


@with_flags(file=stop_file_flags)
def order_flags(
    file: StopFile | None,
    day: Annotated[
        str | None,
        typer.Option("--date", help="The day to plan: a date, or its label in the list."),
    ] = None,
    barred: Annotated[
        Path | None, typer.Option(help="Rows of a stop and a vehicle that may not serve it.")
    ] = None,
    parking: Annotated[
        float | None, typer.Option(help="Minutes to park, once for all orders at a place.")
    ] = None,
) -> Orders:
    if day == EVERY_DAY:
        raise InputError("One day is planned at a time. Give its date or its label.")
    return Orders(file, day, barred, parking)
