"""Distances on the globe."""

import re

import numpy as np
from numpy.typing import ArrayLike

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError

EARTH_RADIUS_M = 6_371_000.0

# Streets are longer than the straight line. With no road network, this usual ratio stands in.
DETOUR = 1.3

_POSITION = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*[,;]\s*(-?\d+(?:\.\d+)?)\s*")


def position_in(text: str) -> tuple[float, float] | None:
    """The latitude and longitude in `52.26,10.52`; None if the text is not a position."""
    if not (found := _POSITION.fullmatch(text)):
        return None
    lat, lon = float(found[1]), float(found[2])
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(f"{text} is off the globe. Give the latitude first, such as 52.26,10.52.")
    return lat, lon


def distance_m(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Great-circle distance between positions in degrees; the arguments broadcast."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    across = np.sin(np.radians(np.subtract(lon2, lon1)) / 2) ** 2
    haversine = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * across
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
