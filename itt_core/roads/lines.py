"""The line along which a leg is drawn, and how lines are measured and thinned."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.geo import EARTH_RADIUS_M, distance_m

Position = tuple[float, float]
Along = Literal["road", "track", "tracks", "straight"]

METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180

_LABELS = {
    "road": "Drawn along the quickest roads",
    "track": "Drawn along a typical recorded drive",
    "tracks": "Never driven; drawn along pieces of other recorded drives",
    "straight": "Drawn as a straight line",
}


@dataclass(frozen=True)
class LegLine:
    """A leg as `lat, lon` points from its origin to its destination, and what they follow."""

    points: tuple[Position, ...]
    along: Along

    @classmethod
    def through(cls, points: Floats, along: Along) -> "LegLine":
        return cls(tuple((lat, lon) for lat, lon in points.round(6).tolist()), along)

    @property
    def label(self) -> str:
        return _LABELS[self.along]


def steps_m(points: Floats) -> Floats:
    """The distance from each `lat, lon` row to the next."""
    return distance_m(points[:-1, 0], points[:-1, 1], points[1:, 0], points[1:, 1])


def flat_m(points: Floats, lat: float) -> Floats:
    """`lat, lon` rows as metres north and east, on a flat map that is true at latitude `lat`."""
    return points * (METRES_PER_DEGREE * np.array([1, np.cos(np.radians(lat))]))


def simplified(points: Floats, tolerance_m: float) -> Floats:
    """The line without the points that bend it by less than the tolerance (Douglas-Peucker)."""
    flat = flat_m(points, points[0, 0]) @ np.array([1, 1j])
    keep = np.zeros(len(points), dtype=bool)
    keep[[0, -1]] = True
    spans = [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        chord, between = flat[last] - flat[first], flat[first + 1 : last] - flat[first]
        share = np.clip((between / chord).real, 0, 1) if chord else 0
        off = np.abs(between - share * chord)
        if off.max() > tolerance_m:
            farthest = first + 1 + int(off.argmax())
            keep[farthest] = True
            spans += [(first, farthest), (farthest, last)]
    return points[keep]
