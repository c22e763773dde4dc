"""What the roads say about legs before any drive is seen."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from itt_core.intervals.places import Places
from itt_core.model.arrays import Floats, Ints
from itt_core.roads.lines import flat_m

# A place with no known name is the known place that lies this close to it.
_SAME_PLACE_M = 120.0


@dataclass(frozen=True, eq=False)
class RoadPrior:
    """For legs among `places`, the log of their time over that usual for their straight line.

    A leg round a river has a `log_factor` above 0, and one along a motorway below.
    """

    places: Places
    log_factor: Floats

    def rows_of(self, places: Places) -> Ints:
        """Each place's row here, by name or else by position; -1 if it has none."""
        rows, lat = places.rows_in(self.places), self.places.lat[0]
        unknown = (rows < 0) & np.isfinite(places.lat + places.lon)
        own, other = (flat_m(np.column_stack([p.lat, p.lon]), lat) for p in (self.places, places))
        metres, nearest = KDTree(own).query(other[unknown])
        rows[unknown] = np.where(metres <= _SAME_PLACE_M, nearest, -1)
        return rows

    def between(self, origin: Ints, destination: Ints) -> Floats:
        """The log factors of legs between rows; 0 where an end has none."""
        return np.where((origin >= 0) & (destination >= 0), self.log_factor[origin, destination], 0)
