"""Going through an OpenStreetMap file with pyosmium, within an area, with progress."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, Progress
from itt_core.roads.lines import METRES_PER_DEGREE

# pyosmium's `x` and `y` are whole numbers of this many to a degree.
UNITS_PER_DEGREE = 10_000_000
NOWHERE = 2**31 - 1

# The part of the progress bar that one pass through a file fills.
Span = tuple[float, float]

_SIGNATURES = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"<": "osm"}
# The positions of a larger file's nodes are kept on disk while it is read.
_IN_MEMORY_BYTES = 200_000_000
_REPORT_EVERY = 2_000


class Area(NamedTuple):
    """A box in degrees."""

    south: float = -90.0
    west: float = -180.0
    north: float = 90.0
    east: float = 180.0

    @classmethod
    def around(cls, points: Floats, margin_km: float) -> "Area":
        """The box that holds all `lat, lon` rows with a margin."""
        up = margin_km * 1000 / METRES_PER_DEGREE
        across = up / max(math.cos(math.radians(np.abs(points[:, 0]).max())), 0.05)
        corners = points.min(axis=0) - (up, across), points.max(axis=0) + np.array([up, across])
        return cls(*np.concatenate(corners).round(3).tolist())

    def holds(self, lat: float, lon: float) -> bool:
        return self.south <= lat <= self.north and self.west <= lon <= self.east


EVERYWHERE = Area()


def file_format(start: bytes, name: str) -> str:
    """The format of an extract, told by its first bytes, since uploads may be named anything."""
    if b"OSMHeader" in start[:32]:
        return "pbf"
    text = start.removeprefix(b"\xef\xbb\xbf").lstrip()
    for signature, kind in _SIGNATURES.items():
        if text.startswith(signature) and (kind != "osm" or b"<osm" in text):
            return kind
    raise InputError(
        f"{name} is not an OpenStreetMap extract. Give a file such as town.osm.pbf or town.osm."
    )


@dataclass(frozen=True)
class OsmFile:
    """An open extract. Its nodes must be gone through before its ways, which need their places."""

    file: Any
    locations: Any
    area: Area
    on_progress: OnProgress

    def nodes(self, wanted: Any, message: str) -> Iterator[Any]:
        """The nodes in the area that pass the filter `wanted`."""
        for node in self._objects("NODE", (self.locations, wanted), (0.0, 0.2), message):
            if self._is_inside(node):
                yield node

    def ways(self, wanted: Any, message: str, span: Span = (0.2, 0.8)) -> Iterator[Any]:
        """The ways that pass the filter and begin, end or have their middle in the area."""
        for way in self._objects("WAY", (wanted, self.locations), span, message):
            nodes, count = way.nodes, len(way.nodes)
            probes = (nodes[at] for at in (0, count // 2, count - 1))
            if count > 1 and (self.area == EVERYWHERE or any(map(self._is_inside, probes))):
                yield way

    def relations(self, wanted: Any, message: str, span: Span = (0.8, 0.85)) -> Iterator[Any]:
        return self._objects("RELATION", (wanted,), span, message)

    def _is_inside(self, node: Any) -> bool:
        at = node.location
        return self.area.holds(at.y / UNITS_PER_DEGREE, at.x / UNITS_PER_DEGREE)

    def _objects(
        self, kind: str, steps: tuple[Any, ...], span: Span, message: str
    ) -> Iterator[Any]:
        import osmium

        self.on_progress(Progress(span[0], message))
        with osmium.io.Reader(self.file, getattr(osmium.osm, kind)) as reader:
            for count, each in enumerate(osmium.OsmFileIterator(reader, *steps), start=1):
                if count % _REPORT_EVERY == 0:
                    # A file does not say how much it holds, so the bar slows down as it goes.
                    done = span[0] + (span[1] - span[0]) * count / (count + 50_000)
                    self.on_progress(Progress(done, f"{message}: {count:,}"))
                yield each


@contextmanager
def opened(path: Path, name: str, area: Area, on_progress: OnProgress) -> Iterator[OsmFile]:
    """The extract at `path`, which errors call `name`. `on_progress` cancels by raising."""
    import osmium

    with path.open("rb") as start:
        file = osmium.io.File(str(path.resolve()), file_format(start.read(4096), name))
    with tempfile.TemporaryDirectory(prefix="itt-nodes-", ignore_cleanup_errors=True) as scratch:
        large = path.stat().st_size > _IN_MEMORY_BYTES
        store = f"sparse_file_array,{Path(scratch) / 'nodes'}" if large else "flex_mem"
        table = osmium.index.create_map(store)
        locations = osmium.NodeLocationsForWays(table)
        locations.ignore_errors()
        try:
            yield OsmFile(file, locations, area, on_progress)
        except InputError:
            raise
        except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
            raise InputError(
                f"{name} cannot be read to its end ({str(error)[:120]}). It may have been cut "
                "short: download it again."
            ) from error
