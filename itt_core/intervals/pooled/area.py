"""The area a log covers, as a flat map. Positions are km east + km north x 1j."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from itt_core.intervals.places import Places
from itt_core.intervals.pooled.prior import RoadPrior
from itt_core.model.arrays import Floats, Ints
from itt_core.model.geo import distance_m

Singles = NDArray[np.float32]
Points = NDArray[np.complex128]

SHORTEST_KM = 0.05

_DISTRICTS, _REGIONS = 32, 12
_DISTANCE_KNOTS = 6
# A patch's standard deviation, as a share of the usual gap between neighbouring centres.
_WIDTH = 0.8


@dataclass(frozen=True, eq=False)
class Patches:
    """Soft, overlapping patches that cover the places of a log."""

    centres: Points
    radius_km: float

    @classmethod
    def covering(cls, positions: Points, visits: Ints, most: int) -> "Patches":
        """Centres on busy places, each far from those before it."""
        chosen, pull = [int(visits.argmax())], visits**0.25
        gap = np.abs(positions - positions[chosen[0]])
        while len(chosen) < most and gap.max() > SHORTEST_KM:
            chosen.append(int((gap * pull).argmax()))
            gap = np.minimum(gap, np.abs(positions - positions[chosen[-1]]))
        centres = positions[chosen]
        between = np.sort(np.abs(centres[:, None] - centres))
        return cls(centres, _WIDTH * float(np.median(between[:, 1])) if len(chosen) > 1 else 1.0)

    def shares(self, positions: Points) -> Singles:
        """How far each position belongs to each patch; to none if it is unknown or far from all."""
        scaled = np.nan_to_num(positions / self.radius_km, nan=1e6).astype(np.complex64)
        centres = (self.centres / self.radius_km).astype(np.complex64)
        squared = (scaled.real - centres.real[:, None]) ** 2
        squared += (scaled.imag - centres.imag[:, None]) ** 2
        # Smaller shares would make subnormal products, which are many times slower.
        near = np.exp(-0.5 * np.minimum(squared, 30))
        return near / (near.sum(axis=0) + 0.05)


@dataclass(frozen=True, eq=False)
class Area:
    """The map's centre, its fine and its coarse patches, and knots over the log distances driven.

    The centre is NaN for a log that has no distances to learn from, so no position counts.
    """

    lat: float
    lon: float
    districts: Patches
    regions: Patches
    knots: Floats
    prior: RoadPrior | None = None

    @classmethod
    def of(cls, places: Places, origin: Ints, destination: Ints) -> "Area":
        km = places.metres(origin, destination) / 1000
        located = np.isfinite(km)
        if not located.any():
            nowhere = Patches(np.zeros(1, complex), 1.0)
            return cls(np.nan, np.nan, nowhere, nowhere, np.zeros(_DISTANCE_KNOTS))
        visits = np.bincount(np.append(origin[located], destination[located]))
        lat, lon = places.lat[visits.argmax()], places.lon[visits.argmax()]
        visited = np.flatnonzero(visits)
        covered = _project(places, lat, lon)[visited], visits[visited]
        # Trimmed, so that a few wild positions do not take the knots with them.
        least, most = np.quantile(np.log(np.maximum(km[located], SHORTEST_KM)), [0.001, 0.999])
        districts, regions = (Patches.covering(*covered, size) for size in (_DISTRICTS, _REGIONS))
        return cls(lat, lon, districts, regions, np.linspace(least, most, _DISTANCE_KNOTS))

    def project(self, places: Places) -> Points:
        return _project(places, self.lat, self.lon)


def _project(places: Places, lat: float, lon: float) -> Points:
    """Positions on a flat map that keeps distances and bearings from its centre true."""
    here, there = np.radians(lat), np.radians(places.lat)
    across = np.radians(places.lon - lon)
    north = np.cos(here) * np.sin(there) - np.sin(here) * np.cos(there) * np.cos(across)
    heading = np.arctan2(north, np.cos(there) * np.sin(across))
    return distance_m(lat, lon, places.lat, places.lon) / 1000 * np.exp(1j * heading)
