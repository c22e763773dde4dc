"""A sheet's positions: in which unit, in which order, and in which time zone."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.model.arrays import Floats
from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.text import Mask, as_text, matches
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.options import ReadOptions
from itt_core.readers.zones import is_inhabited, timezone_at

# A receiver without a fix reports 0/0, give or take rounding.
_NULL_ISLAND_DEGREES = 0.01
_PAIR = r"(?P<first>-?\d[\d.]*°?\s*[NSEW]?)[,; ]+(?P<second>-?\d[\d.]*°?\s*[NSEW]?)"
_POINT = r"(?i)^\s*point"


@dataclass(frozen=True)
class Axes:
    """How to read positions. `timezone` is where they lie, if the sheet has any."""

    in_one_cell: bool = False
    per_degree: float = 1.0
    swapped: bool = False
    timezone: str | None = None

    def read(self, cells: Cells, prefix: str = "") -> tuple[Floats, Floats]:
        """Degrees from the roles `lat` and `lon`, with this prefix; NaN if unreadable."""
        columns = cells[f"{prefix}lat"], cells[f"{prefix}lon"]
        lat, lon = map(degrees, _split(columns[0]) if self.in_one_cell else columns)
        if self.per_degree != 1:
            lat, lon = lat / self.per_degree, lon / self.per_degree
        if "north_south" in cells:
            lat = np.where(matches(cells["north_south"], r"^\s*[Ss]"), -np.abs(lat), lat)
        if "east_west" in cells:
            lon = np.where(matches(cells["east_west"], r"^\s*[Ww]"), -np.abs(lon), lon)
        return (lon, lat) if self.swapped else (lat, lon)

    def notes(self, options: ReadOptions) -> list[str]:
        notes = []
        if self.per_degree != 1:
            notes.append(
                f"Positions are whole numbers, read as {self.per_degree:,.0f} to a degree."
            )
        if self.swapped and options.swap_lat_lon is None:
            notes.append("Latitude and longitude were swapped, and have been put right.")
        return notes


def find_axes(columns: Columns, options: ReadOptions, prefix: str = "") -> Axes:
    """Reads on until there are positions to go by."""
    header = columns.headers[f"{prefix}lat"]
    axes = Axes(in_one_cell=header == columns.headers[f"{prefix}lon"])
    for cells in columns.blocks():
        lat, lon = axes.read(cells, prefix)
        placed = np.flatnonzero(np.isfinite(lat) & np.isfinite(lon) & ~at_null_island(lat, lon))
        if len(placed):
            middle = placed[np.argsort(lat[placed])[len(placed) // 2]]
            per_degree = _per_degree(lat[middle], lon[middle], header)
            axes = replace(axes, per_degree=per_degree)
            return _oriented(axes, lat[middle] / per_degree, lon[middle] / per_degree, options)
    return axes


def position_faults(lat: Floats, lon: Floats) -> dict[str, Mask]:
    return {
        "missing or unreadable position": np.isnan(lat) | np.isnan(lon),
        "position at 0/0": at_null_island(lat, lon),
        "position off the globe": (np.abs(lat) > 90) | (np.abs(lon) > 180),
    }


def at_null_island(lat: Floats, lon: Floats) -> Mask:
    return (np.abs(lat) < _NULL_ISLAND_DEGREES) & (np.abs(lon) < _NULL_ISLAND_DEGREES)


def _split(column: pa.Array) -> tuple[pa.Array, pa.Array]:
    """`52.1, 10.5`, or `POINT (10.5 52.1)`, which puts the longitude first."""
    pairs = pc.extract_regex(as_text(column), _PAIR)
    first, second = pairs.flatten()
    is_point = matches(column, _POINT)
    return pc.if_else(is_point, second, first), pc.if_else(is_point, first, second)


def _per_degree(lat: float, lon: float, header: str) -> float:
    """Some exports count in whole millionths or ten-millionths of a degree."""
    if max(abs(lat), abs(lon)) < 1e6 or lat % 1 or lon % 1:
        return 1.0
    return 1e7 if abs(lat) > 90e6 or abs(lon) > 180e6 or header.lower().endswith("e7") else 1e6


def _oriented(axes: Axes, lat: float, lon: float, options: ReadOptions) -> Axes:
    """Swapped, a city usually lands at sea, off the globe, or outside the zone that is known."""
    as_given, turned = _zone(lat, lon), _zone(lon, lat)
    swapped = options.swap_lat_lon
    if swapped is None:
        merits = [
            (zone is not None and zone == options.timezone, is_inhabited(zone or "UTC"), bool(zone))
            for zone in (as_given, turned)
        ]
        swapped = merits[1] > merits[0]
    return replace(axes, swapped=swapped, timezone=turned if swapped else as_given)


def _zone(lat: float, lon: float) -> str | None:
    return timezone_at(lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
