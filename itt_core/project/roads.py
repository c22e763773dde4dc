"""A project's roads: taking them in, and finding the stops' addresses on them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, ignore_progress
from itt_core.model.stops import Stop, Stops
from itt_core.project.days import in_day
from itt_core.project.memory import remembered
from itt_core.project.state import Project
from itt_core.roads.addresses.book import PINNED, Finder, entry_of, key_of, locate, with_pin
from itt_core.roads.network import Network, area_to_read, is_large
from itt_core.roads.sources import RoadSource, location_of
from itt_core.roads.tables import checked_gaps_m, positions, road_table

# In a large extract, addresses are looked for this far around the stops that have a position.
_ADDRESS_MARGIN_KM = 60.0

_network = remembered(4)(Network)


def network_of(project: Project) -> Network | None:
    """The project's roads, unless it has none or they are not on this machine."""
    source = project.settings.roads
    if source is None or location_of(source) is None:
        return None
    return _network(source, area_to_read(source, known_positions(project.stops)))


def with_roads(
    project: Project, source: RoadSource, on_progress: OnProgress = ignore_progress
) -> Project:
    """The project on these roads, with its addresses looked up and the roads prepared.

    Roads that cannot be read or that miss the stops are refused. `on_progress` cancels by raising.
    """
    had_positions = len(known_positions(project.stops))
    if not source.server:  # another extract may know the addresses better; a server knows none
        pins = tuple(entry for entry in project.address_book if entry[1].match == PINNED)
        project = replace(_on_days(project, _without_look_ups), address_book=pins)
    project = _on_days(project.set(roads=source), partial(with_addresses, on_progress=on_progress))
    network = network_of(project)
    assert network is not None
    if project.stops and project.days_stops.has_positions:
        road_table(network, project.days_stops, on_progress)
    elif placed := tuple(stop for stop in project.stops or () if stop.lat is not None):
        checked_gaps_m(network, Stops(placed), on_progress)
    elif had_positions:
        raise InputError(
            f"None of the addresses is in {source.name}. Use an extract that covers the stops."
        )
    elif not is_large(source):
        network.router(on_progress=on_progress)
    return project


def with_list_on_roads(project: Project, on_progress: OnProgress = ignore_progress) -> Project:
    """The project with a new list's addresses found, and the roads between its stops ready."""
    project = with_addresses(project, on_progress)
    if project.stops and (network := network_of(project)):
        with suppress(InputError):  # the list is kept, and the pages say what is wrong with it
            road_table(network, project.days_stops, on_progress)
    return project


def with_addresses(
    project: Project, on_progress: OnProgress = ignore_progress, geocoder: Finder | None = None
) -> Project:
    """The project with the planner's pins applied, and positions for the addresses that had none.

    The `geocoder` is asked only about houses that the extract lacks.
    """
    if project.stops is None:
        return project
    source, finders = project.settings.roads, [geocoder] if geocoder else []
    if source and not source.server and location_of(source):
        given = known_positions(_without_look_ups(project).stops)
        finders.insert(0, extract_finder(source, given, on_progress))
    stops, book = locate(project.stops, project.address_book, finders, on_progress)
    return replace(project, stops=stops, address_book=book)


def with_stop_pinned(project: Project, stop_id: str, lat: float, lon: float) -> Project:
    """The project with a stop moved, and the move remembered for later lists."""
    stop = project.all_stops[stop_id]
    book = with_pin(project.address_book, stop, lat, lon)
    moved = replace(stop, lat=round(lat, 6), lon=round(lon, 6))
    stops = _with_stops(project.all_stops, {stop_id: moved})
    return _on_days(replace(project, stops=stops, address_book=book), _with_pins)


def with_edited_addresses(project: Project, stops: Stops) -> Project:
    """The project with an edited list.

    A stop whose address was changed is looked up anew, and a position typed for an address that
    was looked up becomes its pin.
    """
    before, known = {stop.id: stop for stop in project.all_stops}, dict(project.address_book)
    readdressed = {
        stop.id: replace(stop, lat=None, lon=None)
        for stop in stops
        if (old := before.get(stop.id)) and old.address != stop.address
        if (old.lat, old.lon) == (stop.lat, stop.lon) and entry_of(old, known)
    }
    book = project.address_book
    for stop in (stop for stop in stops if stop.id in before and key_of(stop) in known):
        old = before[stop.id]
        if (
            stop.lat is not None
            and stop.lon is not None
            and (old.lat, old.lon) != (stop.lat, stop.lon)
        ):
            book = with_pin(book, stop, stop.lat, stop.lon)
    edited = replace(project, address_book=book).with_stops(_with_stops(stops, readdressed))
    return with_addresses(edited)


def keep_tables_on_disk() -> None:
    """Let the next command pay only for its new stops. The cache then holds stops' positions."""
    Network.tables_on_disk = True


def known_positions(stops: Stops | None) -> Floats:
    """A row of `lat, lon` for each stop that has a position."""
    points = np.empty((0, 2)) if stops is None else positions(stops)
    return points[np.isfinite(points).all(axis=1)]


def extract_finder(source: RoadSource, near: Floats, on_progress: OnProgress) -> Finder:
    """What finds addresses in an extract, around some positions. It reads when first asked."""

    @cache
    def finder() -> Finder:
        from itt_core.roads.addresses.gazetteer import Gazetteer
        from itt_core.roads.addresses.reading import read_entries

        area = area_to_read(source, near, _ADDRESS_MARGIN_KM)
        return Gazetteer(read_entries(source, area, on_progress)).find

    return lambda address: finder()(address)


def _on_days(project: Project, change: Callable[[Project], Project]) -> Project:
    """Change the open day, and every other that has a list and no plan yet."""
    for day in project.other_days:
        if day.stops and not day.results:
            project = in_day(project, day.day_number, change)
    return change(project)


def _with_pins(project: Project) -> Project:
    return replace(project, stops=locate(project.all_stops, project.address_book)[0])


def _without_look_ups(project: Project) -> Project:
    """The project with only the positions that came with the list, or that the planner set."""
    known = dict(project.address_book)
    looked_up = {
        stop.id: replace(stop, lat=None, lon=None)
        for stop in project.stops or ()
        if (found := entry_of(stop, known)) and found.match != PINNED
    }
    return replace(project, stops=project.stops and _with_stops(project.stops, looked_up))


def _with_stops(stops: Stops, changed: dict[str, Stop]) -> Stops:
    return replace(stops, items=tuple(changed.get(stop.id, stop) for stop in stops))
