"""One vehicle's pings in time order, and the way from one to another on a locally flat map."""

import numpy as np
from numpy.typing import NDArray

from itt_core.gps.records import METRES_PER_DEGREE, MICRODEGREES, Records
from itt_core.model.arrays import Ints

# Single precision is exact enough between nearby pings, and twice as quick.
Singles = NDArray[np.floating]
Offsets = NDArray[np.complexfloating]
Rows = Ints | slice

NORTH_M = np.float32(METRES_PER_DEGREE / MICRODEGREES)
_RADIANS = np.float32(np.pi / 180 / MICRODEGREES)


class Track:
    """Step `i` leads from ping `i` to `i + 1`. `east_m` is a microdegree's length at each ping."""

    def __init__(self, pings: Records) -> None:
        self.pings = pings
        self.ms, self.lat, self.lon = (pings[name].copy() for name in ("ms", "lat", "lon"))
        self.east_m = np.cos(self.lat.astype(np.float32) * _RADIANS) * NORTH_M
        self.step_m = self.metres(slice(-1), slice(1, None))
        self.step_s = self.seconds(slice(-1), slice(1, None))

    def __len__(self) -> int:
        return len(self.ms)

    def seconds(self, start: Rows, end: Rows) -> Singles:
        return (self.ms[end] - self.ms[start]).astype(np.float32) / 1000

    def metres(self, start: Rows, end: Rows) -> Singles:
        east, north = self._east_north(start, end)
        return np.sqrt(east * east + north * north)

    def offset_m(self, start: Rows, end: Rows) -> Offsets:
        """Metres east (the real part) and north."""
        east, north = self._east_north(start, end)
        return east + 1j * north

    def _east_north(self, start: Rows, end: Rows) -> tuple[Singles, Singles]:
        east = (self.lon[end] - self.lon[start]).astype(np.float32) * self.east_m[start]
        return east, (self.lat[end] - self.lat[start]).astype(np.float32) * NORTH_M
