"""What a project's maps are drawn from: the line of each leg, and the streets behind them."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.day import with_vehicles_places
from itt_core.model.stops import Stop, Stops
from itt_core.project.dataset import Dataset
from itt_core.project.lengths import Lengths
from itt_core.project.memory import remembered
from itt_core.project.roads import known_positions, network_of
from itt_core.project.state import Project
from itt_core.roads.backdrop import names_around, streets_around
from itt_core.roads.driven_streets import DrivenStreets
from itt_core.roads.graph import VAN
from itt_core.roads.lines import LegLine, Position, simplified
from itt_core.roads.network import Network
from itt_core.roads.streets import Streets
from itt_core.roads.tables import positions, size_of
from itt_core.roads.tracks import points_of

# Bends smaller than this are a receiver's noise.
_NOISE_M = 10.0
# With more stops, legs are too short on the map to be worth piecing together from tracks.
_MOST_PIECED = 300


def leg_lines(
    project: Project,
    legs: Sequence[tuple[str, str]],
    vehicle: str | None = None,
    stops: Stops | None = None,
) -> list[LegLine]:
    """The line of each leg, given as two ids among `stops` or the project's, which have positions.

    It follows the roads that the named type of vehicle may take, else a recorded track, else pieces
    of other tracks. With none of these it is straight.
    """
    stops = stops or with_vehicles_places(project.all_stops, project.settings.fleet)
    lengths = Lengths.of(project)
    rows = np.array([[*map(stops.index, leg)] for leg in legs], dtype=np.int64).reshape(-1, 2)
    ends = positions(stops)[rows]
    if lengths.network and len(legs):
        types = project.settings.fleet.types if project.settings.fleet else ()
        size = next((size_of(kind) for kind in types if kind.name == vehicle), VAN)
        lines = zip(ends, lengths.network.lines(ends, size), strict=True)
        return [LegLine.through(np.vstack([at[0], line, at[1]]), "road") for at, line in lines]

    tracks, lines_found = lengths.tracks(stops), []
    log = lengths.log if len(stops) <= _MOST_PIECED else None
    for leg, (origin, destination) in zip(legs, ends.tolist(), strict=True):
        line = tracks[leg].line if leg in tracks else None
        lines_found.append(_without_roads(log, line, tuple(origin), tuple(destination)))
    return lines_found


def route_line(project: Project, path: Sequence[Stop], vehicle: str | None) -> list[Position]:
    """The points of a whole route, which passes the stops of `path` in turn."""
    lines = leg_lines(project, list(pairwise(stop.id for stop in path)), vehicle)
    return [at for number, line in enumerate(lines) for at in line.points[number > 0 :]]


def backdrop_streets(project: Project) -> dict[str, list[list[Position]]]:
    """The extract's streets around the stops, as lines of `lat, lon` under `major` and `minor`."""
    return _from_extract(project, streets_around) or {"major": [], "minor": []}


def street_names(project: Project) -> list[tuple[Position, Position, str]]:
    """The names of those streets, each with two points to write it along."""
    return _from_extract(project, names_around) or []


def _from_extract(project: Project, find: Callable[[Streets, Floats], Any]) -> Any:
    network, points = network_of(project), known_positions(project.stops)
    if network is None or network.source.server or not len(points):
        return None
    # Rounded, so that moving a pin seldom changes the answer.
    return _found(find, network, np.unique(points.round(2), axis=0).tobytes())


@remembered(8)
def _found(find: Callable[[Streets, Floats], Any], network: Network, points: bytes) -> Any:
    return find(network.streets(), np.frombuffer(points).reshape(-1, 2))


@remembered(5_000)
def _without_roads(
    log: Dataset | None, track: bytes | None, origin: Position, destination: Position
) -> LegLine:
    ends: Floats = np.array([origin, destination])
    if track is not None:
        points = np.vstack([origin, points_of(track)[1:-1], destination])
        return LegLine.through(simplified(points, _NOISE_M), "track")
    pieced = _driven_streets(log).line(ends) if log and origin != destination else None
    return (
        LegLine.through(ends, "straight") if pieced is None else LegLine.through(pieced, "tracks")
    )


@remembered(2)
def _driven_streets(log: Dataset) -> DrivenStreets:
    assert log.tracks is not None
    often_first = log.tracks.sort_values("drives", ascending=False, kind="stable")
    return DrivenStreets([points_of(line) for line in often_first["line"]])
