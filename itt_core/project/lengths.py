"""The kilometres of a day's legs, from its roads or its recorded tracks, and what tall or heavy
vehicles must drive instead.
"""

from dataclasses import dataclass, replace

import numpy as np

from itt_core.gps import VisitRules
from itt_core.model.arrays import Floats
from itt_core.model.geo import DETOUR
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.project.dataset import Dataset
from itt_core.project.memory import remembered
from itt_core.project.roads import network_of
from itt_core.project.state import Project
from itt_core.readers.report import listing
from itt_core.roads.addresses.book import Book, address_notes
from itt_core.roads.graph import VAN
from itt_core.roads.network import Network
from itt_core.roads.tables import RoadTable, detours_for, road_table, size_of, with_bars
from itt_core.roads.tracks import Track, tracks_among

# So many tracks of some length tell how much longer than the straight line the other legs are.
_ENOUGH_TRACKS, _SHORTEST_KM = 10, 0.3


@dataclass(frozen=True)
class Lengths:
    """All that the lengths of legs depend on. `log` is a dataset that has recorded tracks."""

    network: Network | None
    log: Dataset | None
    rules: VisitRules
    notes: tuple[str, ...]

    @classmethod
    def of(cls, project: Project, *more_notes: str) -> "Lengths":
        network, source, data = network_of(project), project.settings.roads, project.dataset
        notes = [*more_notes, *_address_notes(project.days_stops, project.address_book)]
        if source and not network:
            notes.append(
                f"The roads of {source.name} are not on this machine, so they are not used. "
                "Add them again on the Data page."
            )
        log = None if network or data.tracks is None else data
        return cls(network, log, project.settings.visit_rules, tuple(notes))

    def tracks(self, stops: Stops) -> dict[tuple[str, str], Track]:
        """The typical track of each leg among the stops that has one."""
        if self.log is None or not stops.has_positions:
            return {}
        return _tracks(self.log, _sites(stops), self.rules)

    def added_to(self, problem: Problem) -> Problem:
        """The problem with its legs' km, unless a table gave them, and with what was assumed."""
        problem, km = _with_notes(problem, *self.notes), None
        if self.network:
            table = road_table(self.network, problem.stops)
            problem, km = _with_notes(problem, *table.notes), table.km
            problem = _with_detours(problem, self.network, table)
        elif sized := _sized_types(problem):
            problem = _with_notes(problem, f"Without roads, the size of {sized} is not used.")
        if tracks := self.tracks(problem.stops):
            km, note = _km_on_tracks(problem.stops, tracks)
            problem = _with_notes(problem, note) if problem.fleet else problem
        if km is None or problem.intervals.km is not None:
            return problem
        return replace(problem, intervals=replace(problem.intervals, km=km))


@remembered(8)
def _address_notes(stops: Stops, book: Book) -> tuple[str, ...]:
    return tuple(address_notes(stops, book))


@remembered(8)
def _sites(stops: Stops) -> Stops:
    return Stops(tuple(Stop(id=s.id, lat=s.lat, lon=s.lon, radius_m=s.radius_m) for s in stops))


@remembered(8)
def _tracks(log: Dataset, sites: Stops, rules: VisitRules) -> dict[tuple[str, str], Track]:
    assert log.tracks is not None
    return tracks_among(log.tracks, sites, rules)


def _km_on_tracks(stops: Stops, tracks: dict[tuple[str, str], Track]) -> tuple[Floats, str]:
    straight = stops.distances_m() / 1000
    legs = tuple(np.array([[*map(stops.index, leg)] for leg in tracks]).T)
    # A track ends where vehicles parked, which may be nearer than the stops are to each other.
    measured = np.maximum([track.length_m / 1000 for track in tracks.values()], straight[legs])
    long = straight[legs] > _SHORTEST_KM
    ratios = measured[long] / straight[legs][long]
    detour = round(float(np.median(ratios)), 2) if len(ratios) >= _ENOUGH_TRACKS else DETOUR
    km = straight * detour
    km[legs] = measured
    return km, (
        f"Kilometres are measured on recorded tracks for {len(tracks):,} of the "
        f"{len(km) * (len(km) - 1):,} legs, and are {detour:g} times the straight line elsewhere."
    )


def _with_detours(problem: Problem, network: Network, usual: RoadTable) -> Problem:
    if network.source.server and (sized := _sized_types(problem)):
        return _with_notes(problem, f"An OSRM server cannot be told the size of {sized}.")
    stops, detours, notes = problem.stops, dict(problem.detours), []
    for kind in problem.fleet.types if problem.fleet else ():
        if size_of(kind) == VAN:
            continue
        detours[kind.name], barred = detours_for(network, stops, usual, size_of(kind))
        if barred.any():
            names = listing([stops.caption(stops.ids[row]) for row in np.flatnonzero(barred)])
            notes.append(f"{kind.name} is too tall or too heavy for every road to {names}.")
        # A vehicle that cannot leave its start, or get to its end, serves nobody.
        own = [kind.start or stops.depot.id, kind.end]
        stranded = any(barred[stops.index(each)] for each in own if each in stops.ids)
        stops = with_bars(stops, kind.name, barred | stranded)
    return _with_notes(replace(problem, stops=stops, detours=detours), *notes)


def _sized_types(problem: Problem) -> str:
    types = problem.fleet.types if problem.fleet else ()
    return listing([kind.name for kind in types if size_of(kind) != VAN])


def _with_notes(problem: Problem, *notes: str) -> Problem:
    return replace(problem, notes=(*problem.notes, *notes)) if notes else problem
