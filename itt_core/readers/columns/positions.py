"""A sheet's positions: in which unit, in which order, and in which time zone."""

import re
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.text import Mask, matches
from itt_core.readers.columns.content import split_position
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.columns.names import says
from itt_core.readers.columns.roles import TIME_ROLES
from itt_core.readers.options import ReadOptions
from itt_core.readers.zones import is_inhabited, timezone_at

# A receiver without a fix reports 0/0, give or take rounding.
_NULL_ISLAND_DEGREES = 0.01
_SEMICIRCLES = 2**31 / 180
# Units of whole-number positions: how many make a degree, and how headers name them.
_UNITS = {
    1e6: ("millionths of a degree", r"e6\b|micro"),
    1e7: ("ten-millionths of a degree", r"e7\b"),
    1e5: ("hundred-thousandths of a degree", r"e5\b"),
    _SEMICIRCLES: ("semicircles", r"semicircle|^position_lat position_long$"),  # as in FIT files
    3.6e6: ("milliarcseconds", r"(?<![a-z])mas\b|arcsec"),
}
_NAME_THE_UNIT = "end their headers with the unit: E5, E6, E7, semicircles or mas"


@dataclass(frozen=True)
class Axes:
    """How to read positions. `timezone` is where they lie, if the sheet has any."""

    in_one_cell: bool = False
    with_minutes: bool = False
    per_degree: float = 1.0
    swapped: bool = False
    timezone: str | None = None

    def read(self, cells: Cells, prefix: str = "") -> tuple[Floats, Floats]:
        """Degrees from the roles `lat` and `lon`, with this prefix; NaN if unreadable."""
        columns = cells[f"{prefix}lat"], cells[f"{prefix}lon"]
        lat, lon = map(degrees, split_position(columns[0]) if self.in_one_cell else columns)
        if self.per_degree != 1:
            lat, lon = lat / self.per_degree, lon / self.per_degree
        if self.with_minutes:
            lat, lon = (np.trunc(each / 100) + np.fmod(each, 100) / 60 for each in (lat, lon))
        if "north_south" in cells:
            lat = np.where(matches(cells["north_south"], r"^\s*[Ss]"), -np.abs(lat), lat)
        if "east_west" in cells:
            lon = np.where(matches(cells["east_west"], r"^\s*[Ww]"), -np.abs(lon), lon)
        return (lon, lat) if self.swapped else (lat, lon)

    def notes(self, options: ReadOptions) -> list[str]:
        notes = []
        if self.per_degree != 1:
            notes.append(
                f"Positions are whole numbers, read as {_UNITS[self.per_degree][0]}, which puts "
                f"them in {self.timezone or 'no time zone'}. If that is wrong, {_NAME_THE_UNIT}."
            )
        if self.with_minutes:
            notes.append("Positions were read as degrees and minutes: 5215.6 is 52° 15.6'.")
        if self.swapped and options.swap_lat_lon is None:
            notes.append("Latitude and longitude were swapped, and have been put right.")
        return notes


def find_axes(columns: Columns, options: ReadOptions, prefix: str = "") -> Axes:
    """Goes by the middle position of the sample, and reads on if that has none."""
    header = columns.headers[f"{prefix}lat"]
    axes = Axes(in_one_cell=header == columns.headers[f"{prefix}lon"])
    for cells in chain([columns.sample], columns.blocks()):
        lat, lon = axes.read(cells, prefix)
        placed = np.flatnonzero(np.isfinite(lat) & np.isfinite(lon) & ~at_null_island(lat, lon))
        if len(placed):
            middle = placed[np.argsort(lat[placed])[len(placed) // 2]]
            per_degree = _per_degree(columns, prefix, lat[middle], lon[middle], options)
            # Loggers that keep NMEA's hemisphere letters may keep its way of counting too.
            with_minutes = "north_south" in cells and 90 < abs(lat[middle]) < 9000
            axes = replace(axes, per_degree=per_degree, with_minutes=with_minutes)
            lat, lon = axes.read(cells, prefix)
            place = lat[middle], lon[middle]
            if columns.kind in TIME_ROLES and not says(header, "lat", "lon", "y", "coordinates"):
                _ask_if_both_fit(columns, prefix, place, options)
            return _oriented(axes, *place, options)
    return axes


def position_faults(lat: Floats, lon: Floats) -> dict[str, Mask]:
    return {
        "missing or unreadable position": np.isnan(lat) | np.isnan(lon),
        "position at 0/0": at_null_island(lat, lon),
        "position off the globe": (np.abs(lat) > 90) | (np.abs(lon) > 180),
    }


def at_null_island(lat: Floats, lon: Floats) -> Mask:
    return (np.abs(lat) < _NULL_ISLAND_DEGREES) & (np.abs(lon) < _NULL_ISLAND_DEGREES)


def _per_degree(
    columns: Columns, prefix: str, lat: float, lon: float, options: ReadOptions
) -> float:
    """How many make a degree, where an export counts in whole numbers.

    The headers tell, or else the time zone that is known. Otherwise they are millionths or
    ten-millionths, unless those lie at sea and another unit does not.
    """
    if max(abs(lat), abs(lon)) < 1e6 or lat % 1 or lon % 1:
        return 1.0
    headers = " ".join(columns.headers[f"{prefix}{role}"] for role in ("lat", "lon")).lower()
    if named := [unit for unit, (_, name) in _UNITS.items() if re.search(name, headers)]:
        return named[0]
    usual = 1e7 if abs(lat) > 90e6 or abs(lon) > 180e6 else 1e6
    zones = {unit: _zone(lat / unit, lon / unit) or "UTC" for unit in (usual, *_UNITS)}
    on_land = {unit: zone for unit, zone in zones.items() if is_inhabited(zone)}
    turned = _zone(lon / usual, lat / usual) or "UTC"
    if options.timezone != turned and options.timezone in on_land.values():
        return next(unit for unit, zone in on_land.items() if zone == options.timezone)
    if usual in on_land or is_inhabited(turned) or not on_land:
        return usual
    doubt = f"{columns.sheet.name} gives positions as whole numbers such as {lat:.0f}, in no unit."
    if columns.kind not in TIME_ROLES:
        raise InputError(f"{doubt} Give degrees, or {_NAME_THE_UNIT}.")
    choices = {f"{_near(lat / u, lon / u)}: {_UNITS[u][0]}": zone for u, zone in on_land.items()}
    raise AmbiguousInputError(f"{doubt} Where were the vehicles?", "timezone", choices)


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


def _ask_if_both_fit(
    columns: Columns, prefix: str, place: tuple[float, float], options: ReadOptions
) -> None:
    """With no header to say which number is the latitude, either order may lie on land."""
    zones = {False: _zone(*place), True: _zone(*place[::-1])}
    if options.swap_lat_lon is not None or not all(
        is_inhabited(z or "UTC") for z in zones.values()
    ):
        return
    if options.timezone in zones.values() or f"{prefix}lat" in dict(options.columns):
        return
    choices = {}
    for swapped, (lat, lon) in ((False, place), (True, place[::-1])):
        choices[_near(lat, lon)] = swapped
    raise AmbiguousInputError(
        f"{columns.sheet.name} does not say which of its numbers is the latitude, and either "
        "order lies on land. Where were the vehicles?",
        "swap_lat_lon",
        choices,
    )


def _near(lat: float, lon: float) -> str:
    where = f"{abs(lat):.2f} {'NS'[bool(lat < 0)]}, {abs(lon):.2f} {'EW'[bool(lon < 0)]}"
    return f"Near {where}, in {_zone(lat, lon)}"


def _zone(lat: float, lon: float) -> str | None:
    return timezone_at(lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
