"""Stop lists, depots, barred vehicles and fleets taken into a project, and the notes on them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from itt_core.model.fleet import Fleet
from itt_core.model.geo import distance_m
from itt_core.model.stops import Stop, Stops
from itt_core.project.customers import SAME_PLACE_M
from itt_core.project.days import all_days, in_day, switch_day
from itt_core.project.new_day import with_list
from itt_core.project.renaming import new_names, with_types_renamed
from itt_core.project.roads import with_edited_addresses
from itt_core.project.state import Project
from itt_core.readers import Reading, StopList
from itt_core.readers.stop_lists.barred import Barred
from itt_core.readers.stop_lists.depots import signs_of_an_order

# A list whose stops lie further than this from the last depot is another town's.
_SAME_REGION_M = 300_000


def reading_notes(project: Project) -> tuple[str, ...]:
    """What was assumed or ignored in reading the day's stops, the fleet and a table of times."""
    notes = list(_listed(project).report.notes) if project.stops else []
    if project.settings.fleet:
        notes += [*project.fleet_reading.notes, *project.fleet_reading.warnings]
    table = project.dataset.table
    if table is not None and np.array_equal(table.lower, table.upper):
        notes.append(
            "The table gives one time for each leg, so no delay is simulated on the road. "
            "Give a lower and an upper time to see how often the plan holds."
        )
    return tuple(notes)


def with_days(project: Project, lists: Sequence[StopList], again: bool) -> Project:
    """The project with a day for each list, and the first of them open.

    With `again` the file was read before, and the days that came from it are replaced.
    """
    file, numbers = lists[0].reading.file, []
    earlier = [day for day in all_days(project) if again and day.reading.file == file]
    places = {day.reading.day_name: day.day_number for day in earlier}
    if earlier and not earlier[-1].reading.day_name:
        places[lists[0].reading.day_name] = earlier[-1].day_number
    for listed in lists:
        if number := places.get(listed.reading.day_name):
            project = switch_day(project, number)
        listed = _with_known_depot(project, listed)
        name = listed.reading.day_name or PurePath(file.partition(", sheet ")[0]).stem
        project = with_list(project, listed.stops, name, listed.day, again=bool(number))
        project = replace(project, reading=listed.reading)
        numbers.append(project.day_number)
    return switch_day(project, numbers[0])


def with_depots(project: Project, depots: Sequence[Stop]) -> Project:
    """The project with these depots, on the open day and on every day that had none marked."""

    def place(day: Project) -> Project:
        listed = _listed(day).with_depots(depots)
        return replace(day.with_stops(listed.stops), reading=listed.reading)

    project = replace(project, depots=tuple(replace(each, depot=False) for each in depots))
    if project.stops is None:
        return project
    is_row = depots[0] in project.all_stops.items
    for day in project.other_days:
        if day.stops and day.reading.depot_assumed and (not is_row or depots[0] in day.stops):
            project = in_day(project, day.day_number, place)
    return place(project)


def with_depot_at(project: Project, lat: float, lon: float) -> Project:
    """The project with its depot moved to a position, or with a new one if none was marked."""
    if project.reading.depot_assumed and signs_of_an_order(project.all_stops):
        return with_depots(project, [Stop(id="Depot", lat=lat, lon=lon)])
    known = replace(project, reading=replace(project.reading, depot_assumed=False))
    return with_depots(known, [replace(project.all_stops.depot, lat=lat, lon=lon)])


def with_barred(project: Project, barred: Barred) -> Project:
    """The project with vehicles barred on each day that came from the same file as the open one."""

    def bar(day: Project) -> Project:
        stops, notes = barred.applied(day.all_stops, day.reading.day_name, day.settings.day)
        reading = replace(day.reading, notes=tuple(dict.fromkeys((*day.reading.notes, *notes))))
        return replace(day.with_stops(stops), reading=reading)

    return on_days_of_the_list(project, bar)


def with_fleet(project: Project, fleet: Fleet, reading: Reading | None = None) -> Project:
    """The project planned for this fleet. `reading` is that of its file, if it has one."""
    before = project.settings.fleet or project.settings.parked_fleet
    if before:
        project = with_types_renamed(project, new_names(before, fleet, by_hand=reading is None))
    if project.settings.fleet is None:
        project = project.planning_a_fleet(True)
    project = project.set(
        fleet=replace(fleet, balance=fleet.balance or bool(before and before.balance))
    )
    return replace(project, fleet_reading=reading or project.fleet_reading)


def with_edited_stops(project: Project, stops: Stops) -> Project:
    """The project with the open day's list as the planner changed it."""
    is_same_depot = stops.depot.id == project.all_stops.depot.id
    reading = replace(
        project.reading, depot_assumed=project.reading.depot_assumed and is_same_depot
    )
    return replace(with_edited_addresses(project, stops), reading=reading)


def _listed(project: Project) -> StopList:
    return StopList(project.all_stops, project.reading)


def on_days_of_the_list(project: Project, change: Callable[[Project], Project]) -> Project:
    """The project with a change made to the open day, and to the other days of its file."""
    for day in project.other_days:
        if day.stops and day.reading.day_name and day.reading.file == project.reading.file:
            project = in_day(project, day.day_number, change)
    return change(project)


def _with_known_depot(project: Project, listed: StopList) -> StopList:
    """A list that marks no depot takes the one that the planner chose, or the last list had."""
    stops, known = listed.stops, project.depots
    if not known and project.stops and not project.reading.depot_assumed:
        known = project.stops.depots if signs_of_an_order(stops) else ()
    if not listed.reading.depot_assumed or not known:
        return listed
    first = known[0]
    apart = distance_m(first.lat or np.nan, first.lon or np.nan, *map(stops.column, ("lat", "lon")))
    row = stops.ids.index(first.id) if first.id in stops.ids else None
    if row is not None and not apart[row] > SAME_PLACE_M and stops.items[row].name == first.name:
        return listed.with_depots([stops.items[row]])
    if (apart > _SAME_REGION_M).all():
        return listed
    listed = listed.with_depots(known)
    note = f"This list marks no depot, so the last one was kept: {first.label}."
    return replace(listed, reading=replace(listed.reading, notes=(*listed.reading.notes, note)))
