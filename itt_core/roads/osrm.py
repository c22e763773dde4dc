"""Routes from the user's own OSRM server, which is sent the positions of stops and nothing else."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.roads.web import Server

# By default osrm-routed takes 100 points in a table. A server that takes fewer says so.
_USUAL_BLOCK = 50


class _TooBigError(Exception):
    """The server wants fewer points at a time."""


class OsrmRouter:
    def __init__(self, url: str) -> None:
        self._server = Server(url, "OSRM server")
        self._root = re.sub(r"/(table|route|nearest)/v1(/.*)?$", "", self._server.path)
        self._block = _USUAL_BLOCK

    def nearest(self, points: Floats) -> Floats:
        found = np.empty_like(points)
        with self._checked():
            for rows, _, answer in self._blocks(points, points[:1]):
                places = [source["location"] for source in answer["sources"]]
                found[rows] = np.array(places, dtype=float).reshape(found[rows].shape)[:, ::-1]
        return found

    def table(
        self, origins: Floats, destinations: Floats, on_progress: OnProgress = ignore_progress
    ) -> Floats:
        both = np.empty((2, len(origins), len(destinations)))
        for rows, columns, answer in self._blocks(origins, destinations):
            with self._checked():
                block = np.array([answer["durations"], answer["distances"]], dtype=float)
                both[:, rows, columns] = block.reshape(both[:, rows, columns].shape)
            on_progress(Progress(rows.start / len(origins), "Asking the OSRM server"))
        # OSRM writes null where there is no way, and may round a few metres to below 0.
        return np.where(np.isnan(both), np.inf, both.clip(0)) / [[[60]], [[1000]]]

    def lines(self, origins: Floats, destinations: Floats) -> list[Floats]:
        lines = []
        for ends in np.stack([origins, destinations], axis=1):
            with self._checked():
                answer = self._ask("route", ends, overview="full", geometries="geojson")
                points = answer["routes"][0]["geometry"]["coordinates"]
                lines.append(np.array(points, dtype=float)[:, [1, 0]])
        return lines

    def _blocks(self, origins: Floats, destinations: Floats) -> Iterator[tuple[slice, slice, Any]]:
        """The table in blocks. If the server finds one too big, it begins again in smaller ones."""
        size = self._block
        try:
            for row, column in product(*(range(0, len(e), size) for e in (origins, destinations))):
                rows, columns = slice(row, row + size), slice(column, column + size)
                yield rows, columns, self._ask_table(origins[rows], destinations[columns])
        except _TooBigError:
            self._block = size // 2
            yield from self._blocks(origins, destinations)

    def _ask_table(self, origins: Floats, destinations: Floats) -> Any:
        numbers = [str(number) for number in range(len(origins) + len(destinations))]
        return self._ask(
            "table",
            np.vstack([origins, destinations]),
            sources=";".join(numbers[: len(origins)]),
            destinations=";".join(numbers[len(origins) :]),
            annotations="duration,distance",
        )

    def _ask(self, service: str, points: Floats, **query: str) -> Any:
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        status, answer = self._server.get(f"{self._root}/{service}/v1/driving/{places}", query)
        said = answer if isinstance(answer, dict) else {}
        if said.get("code") == "Ok":
            return answer
        if (said.get("code") == "TooBig" or status in (413, 414)) and len(points) > 2:
            raise _TooBigError
        raise self._server.refusal(status, said.get("message") or said.get("code"))

    @contextmanager
    def _checked(self) -> Iterator[None]:
        """Report an answer that lacks what OSRM promises as the server's fault."""
        try:
            yield
        except (LookupError, TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise self._server.refusal(200, "times, distances or places are missing") from error
