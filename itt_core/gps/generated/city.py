"""A made-up street grid laid over a list of stops, and how fast its streets are.

Points are complex numbers, in metres from the city's centre along the grid's two axes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from itt_core.gps.records import METRES_PER_DEGREE
from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops

Points = NDArray[np.complex128]

_BLOCK_M = 300.0
_TURN = np.exp(0.3j)
_CENTRE_KMH, _SUBURB_KMH, _CENTRE_M = 21.0, 42.0, 2_200.0
# Where the unreliable arterials jam: north, south and west of the centre.
_BOTTLENECKS = np.array([300 + 2_700j, -300 - 2_400j, -2_200 + 300j])
_BOTTLENECK_M = 500.0


@dataclass(frozen=True, eq=False)
class City:
    """`places` are the stops, then places off the list, whose `labels` are empty."""

    centre: complex
    places: Points
    labels: tuple[str, ...]
    service_s: Floats

    @classmethod
    def around(cls, stops: Stops, rng: np.random.Generator) -> "City":
        if len(stops) < 2 or not stops.has_positions:
            raise InputError("A log can only be generated for two or more stops with positions.")
        lat, lon = stops.column("lat"), stops.column("lon")
        centre = complex(np.median(lon), np.median(lat))
        on_map = (lon - centre.real) * np.cos(np.radians(centre.imag)) + 1j * (lat - centre.imag)
        places = straight = on_map * METRES_PER_DEGREE / _TURN
        for _ in range(20):
            places = straight - _bend(places)

        count = len(stops) // 2
        for other in rng.choice(places, count) + rng.normal(0, 700, (count, 2)) @ [1, 1j]:
            if np.abs(places - other).min() > _BLOCK_M:
                places = np.append(places, other)
        service_min = rng.uniform(4, 9, len(places))
        given = stops.column("service_min")
        service_min[: len(stops)] = np.where(given > 0, given, service_min[: len(stops)])
        labels = stops.ids + ("",) * (len(places) - len(stops))
        return cls(centre, places, labels, 60 * service_min)

    def to_degrees(self, points: Points) -> tuple[Floats, Floats]:
        on_map = (points + _bend(points)) * _TURN / METRES_PER_DEGREE
        lon = self.centre.real + on_map.real / np.cos(np.radians(self.centre.imag))
        return np.round(self.centre.imag + on_map.imag, 6), np.round(lon, 6)


def corners(origin: Points, destination: Points) -> Points:
    """Each drive's six corners: onto a street, along it, across, along another, and off it."""

    def street(metres: Floats) -> Floats:
        return np.rint(metres / _BLOCK_M) * _BLOCK_M

    out, back = street(origin.real), street(destination.real)
    across = street((origin.imag + destination.imag) / 2)
    # Between neighbours, the nearest cross street would be a detour.
    across = np.clip(across, *np.sort([origin.imag, destination.imag], axis=0))
    east = [origin.real, out, out, back, back, destination.real]
    north = [origin.imag, origin.imag, across, across, destination.imag, destination.imag]
    return np.column_stack(east) + 1j * np.column_stack(north)


def free_flow_s(path: Points) -> Floats:
    """Seconds from corner to corner on empty streets, which are slower near the centre."""
    central = np.exp(-((np.abs(_along(path)) / _CENTRE_M) ** 2))
    kmh = _SUBURB_KMH + (_CENTRE_KMH - _SUBURB_KMH) * central
    return np.abs(np.diff(path)) * (3.6 / kmh).mean(axis=-1)


def bottlenecks_passed(path: Points) -> NDArray[np.bool_]:
    """Whether each drive (row) passes each bottleneck (column)."""
    return (np.abs(_along(path)[..., None] - _BOTTLENECKS) < _BOTTLENECK_M).any(axis=(1, 2))


def rush(clock_s: Floats) -> Floats:
    """From 0 on quiet streets to 1 at the height of the morning's or the afternoon's peak."""
    hour = clock_s / 3600 % 24
    return np.exp(-(((hour - 8) / 1.1) ** 2)) + np.exp(-(((hour - 16.5) / 1.4) ** 2))


def _along(path: Points) -> Points:
    return path[:, :-1, None] + np.diff(path)[..., None] * np.linspace(0.05, 0.95, 10)


def _bend(points: Points) -> Points:
    """How far the real streets stray from a straight grid."""
    return 220 * (np.sin(points.imag / 1_100) + 1j * np.sin(points.real / 1_400))
