"""A source of roads, opened: prepared once, and asked only for the legs that it has not seen."""

import math
import threading
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.geo import distance_m
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.roads import cache
from itt_core.roads.extract import read_extract
from itt_core.roads.graph import VAN, Size, graph_for
from itt_core.roads.osm_file import EVERYWHERE, Area, opened
from itt_core.roads.osrm import OsrmRouter
from itt_core.roads.router import ExtractRouter, Router
from itt_core.roads.sources import RoadSource, location_of
from itt_core.roads.streets import Streets, cut_into_streets
from itt_core.roads.turns import Turns, find_turns

# A larger extract is cut to the stops and this margin, rounded out to tenths of a degree so that
# one more stop seldom changes it. Stops beyond the reach of the others are taken for slips.
WHOLE_UP_TO_BYTES = 8_000_000
MARGIN_KM = 10.0
_REACH_M = 300_000
_MOST_POINTS_KEPT = 2_600
_MOST_SIZES_KEPT = 6
_MOST_ANSWERS_KEPT = 20_000


def area_to_read(source: RoadSource, points: Floats, margin_km: float = MARGIN_KM) -> Area:
    """The part of a source that is needed around some `lat, lon` rows."""
    if not len(points) or not is_large(source):
        return EVERYWHERE
    metres = distance_m(*points.T, *np.median(points, axis=0))
    near = points[metres <= max(_REACH_M, metres.min())]
    south, west, north, east = (10 * edge for edge in Area.around(near, margin_km))
    edges = math.floor(south), math.floor(west), math.ceil(north), math.ceil(east)
    return Area(*(edge / 10 for edge in edges))


def is_large(source: RoadSource) -> bool:
    return not source.server and path_of(source).stat().st_size > WHOLE_UP_TO_BYTES


def path_of(source: RoadSource) -> Path:
    return Path(_located(source))


class Network:
    """The roads of a source in an area. Several threads may use it.

    With `tables_on_disk`, the next process too pays only for new stops. That puts the positions
    of stops into the cache, so it is meant for a user's own commands.
    """

    tables_on_disk = False

    def __init__(self, source: RoadSource, area: Area) -> None:
        self.source, self._area = source, area
        self._lock = threading.RLock()
        self._prepared: tuple[Streets, Turns] | None = None
        self._routers: dict[Size, Router | None] = {}
        self._tables: dict[Size, tuple[Floats, Floats]] = {}
        self._answers: dict[tuple[Size, bytes], Floats] = {}

    def __reduce__(self) -> tuple[type, tuple[RoadSource, Area]]:
        return Network, (self.source, self._area)

    def streets(self) -> Streets:
        return self._prepare(ignore_progress)[0]

    def router(self, size: Size = VAN, on_progress: OnProgress = ignore_progress) -> Router | None:
        """The router for a size of vehicle, or None if no road at all takes it."""
        with self._lock:
            if size not in self._routers:
                for kept in (self._routers, self._tables):
                    for old in [each for each in kept if each != VAN][: 1 - _MOST_SIZES_KEPT]:
                        del kept[old]
                self._routers[size] = self._new_router(size, on_progress)
            return self._routers[size]

    def nearest(
        self, points: Floats, size: Size = VAN, on_progress: OnProgress = ignore_progress
    ) -> Floats:
        """The place on the roads from which each point is served; NaN if no road takes the size."""
        with self._lock:
            if (router := self.router(size, on_progress)) is None:
                return np.full_like(points, np.nan)
            return np.array(self._each(points, size, router.nearest))

    def table(
        self, points: Floats, size: Size = VAN, on_progress: OnProgress = ignore_progress
    ) -> Floats:
        """Free-flow minutes and km among `lat, lon` rows, stacked, origin by destination."""
        with self._lock:
            router = self.router(size, on_progress)
            assert router is not None
            known, table = self._known(size)
            new = np.unique(points[~np.isin(_keys(points), _keys(known))], axis=0)
            if len(known) + len(new) > _MOST_POINTS_KEPT:
                needed = np.isin(_keys(known), _keys(points))
                known, table = known[needed], table[:, needed][:, :, needed]
            if len(new):
                if len(known):
                    table = np.concatenate([table, router.table(known, new, on_progress)], axis=2)
                known = np.vstack([known, new])
                rows = router.table(new, known, on_progress)
                table = np.concatenate([table.reshape(2, -1, len(known)), rows], axis=1)
                if self._saves_tables:
                    cache.save_arrays({"known": known, "table": table}, *self._key(size))
            self._tables[size] = known, table
        order = np.argsort(_keys(known))
        at = order[np.searchsorted(_keys(known), _keys(points), sorter=order)]
        return table[:, at[:, None], at]

    def lines(self, ends: Floats, size: Size = VAN) -> list[Floats]:
        """The points along the roads for each leg. `ends` is leg by end by `lat, lon`."""
        with self._lock:
            router = (None if self.source.server else self.router(size)) or self.router()
            assert router is not None
            return self._each(ends, size, lambda new: router.lines(new[:, 0], new[:, 1]))

    def _each(self, rows: Floats, size: Size, find: Callable[[Floats], Any]) -> list[Floats]:
        """The answer for each point or leg. `find` is asked only about those not seen before."""
        if len(self._answers) > _MOST_ANSWERS_KEPT:
            self._answers.clear()
        keys = [(size, row.tobytes()) for row in rows]
        if new := [at for at, key in enumerate(keys) if key not in self._answers]:
            self._answers.update(zip((keys[at] for at in new), find(rows[new]), strict=True))
        return [self._answers[key] for key in keys]

    @property
    def _saves_tables(self) -> bool:
        # A server's map may change at any time.
        return self.tables_on_disk and not self.source.server

    def _known(self, size: Size) -> tuple[Floats, Floats]:
        """The points asked about before, and the table among them."""
        if size in self._tables:
            return self._tables[size]
        if self._saves_tables and (saved := cache.load_arrays(*self._key(size))):
            return saved["known"], saved["table"]
        return np.empty((0, 2)), np.empty((2, 0, 0))

    def _new_router(self, size: Size, on_progress: OnProgress) -> Router | None:
        if self.source.server:
            return OsrmRouter(_located(self.source))
        graph = graph_for(*self._prepare(on_progress), size)
        if size == VAN and not graph.connected.any():
            raise self._no_roads()
        return ExtractRouter(graph, on_progress) if graph.connected.any() else None

    def _prepare(self, on_progress: OnProgress) -> tuple[Streets, Turns]:
        with self._lock:
            if self._prepared is None:
                arrays = cache.load_arrays(*self._key("network")) or self._read(on_progress)
                streets, turns = ([arrays[f.name] for f in fields(k)] for k in (Streets, Turns))
                self._prepared = Streets(*streets), Turns(*turns)
            return self._prepared

    def _read(self, on_progress: OnProgress) -> dict[str, np.ndarray]:
        with opened(path_of(self.source), self.source.name, self._area, on_progress) as file:
            extract = read_extract(file)
        if np.isnan(extract.points).all():
            raise self._no_roads()
        on_progress(Progress(0.9, "Joining roads at junctions"))
        streets, node_ids = cut_into_streets(extract)
        if not len(streets):
            raise self._no_roads()
        parts = streets, find_turns(streets, node_ids, extract)
        arrays = {field.name: getattr(part, field.name) for part in parts for field in fields(part)}
        cache.save_arrays(arrays, *self._key("network"))
        return arrays

    def _key(self, part: object) -> tuple[object, ...]:
        return self.source.key, self._area, part

    def _no_roads(self) -> InputError:
        where = "" if self._area == EVERYWHERE else " around the stops"
        return InputError(
            f"{self.source.name} has no connected roads for vehicles{where}. Give an extract "
            "that covers the stops, with its nodes before its ways as downloads have them."
        )


def _located(source: RoadSource) -> str:
    if where := location_of(source):
        return where
    raise InputError(f"The roads of {source.name} are not on this machine. Add them again.")


def _keys(points: Floats) -> np.ndarray:
    """Each point as one number, which can be sorted and compared."""
    return points[:, 0] + 1j * points[:, 1]
