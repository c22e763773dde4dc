"""The places that drives run between, numbered so that a leg is a pair of integers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from itt_core.gps.nearby import in_space, nearest_within
from itt_core.model.arrays import Floats, Ints
from itt_core.model.geo import distance_m
from itt_core.model.stops import Stop, Stops

ENDS = ("origin", "destination")

# Unnamed ends within a thousandth of a degree, about a city block, are one place.
_CELLS_PER_DEGREE = 1000
_SAME_DOOR_M = 30.0


@dataclass(frozen=True, eq=False)
class Places:
    """Named places first, then those known only by position. An unknown position is NaN."""

    names: pd.Index
    lat: Floats
    lon: Floats

    @classmethod
    def of_stops(cls, stops: Stops | Sequence[Stop]) -> "Places":
        lat, lon = np.array([(stop.lat, stop.lon) for stop in stops], float).reshape(-1, 2).T
        return cls(pd.Index([stop.id for stop in stops], dtype=str), lat, lon)

    def __len__(self) -> int:
        return len(self.lat)

    def metres(self, origin: Ints, destination: Ints) -> Floats:
        lat, lon = self.lat, self.lon
        return distance_m(lat[origin], lon[origin], lat[destination], lon[destination])

    def rows_in(self, other: "Places", radius_m: float = _SAME_DOOR_M) -> Ints:
        """Each place's row in `other`, going by name or else by position; -1 if it is not there.

        Orders get new ids every day, while the doors that they go to stay the same.
        """
        rows = np.full(len(self), -1)
        rows[: len(self.names)] = other.names.get_indexer(self.names)
        if (new := rows < 0).any():
            points, known = in_space(self.lat[new], self.lon[new]), in_space(other.lat, other.lon)
            rows[new] = nearest_within(points, known, radius_m)
        return rows

    def located_by(self, other: "Places") -> "Places":
        """These places, taking from `other` the positions they lack."""
        rows = self.rows_in(other)
        lacking = np.isnan(self.lat + self.lon) & (rows >= 0)
        lat = np.where(lacking, other.lat[rows], self.lat)
        lon = np.where(lacking, other.lon[rows], self.lon)
        return Places(self.names, lat, lon)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Distinct legs among `size` places, in order of origin and then destination."""

    keys: Ints
    size: int

    @classmethod
    def among(cls, size: int, origin: Ints, destination: Ints) -> tuple["Pairs", Ints]:
        """The distinct legs of some drives, and which of them each drive took."""
        keys, taken = np.unique(origin * size + destination, return_inverse=True)
        return cls(keys, size), taken

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        return np.divmod(self.keys, self.size)

    def find(self, origin: Ints, destination: Ints) -> Ints:
        """Each leg's row here; -1 if it is not here, or if an end is -1."""
        wanted = origin * self.size + destination
        rows = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        return np.where((self.keys[rows] == wanted) & (origin >= 0) & (destination >= 0), rows, -1)


def number_ends(trips: pd.DataFrame) -> tuple[Places, Ints, Ints]:
    """The places of a table of trips, and each trip's origin and destination among them.

    A place lies at the mean of the positions given for it. All ends with neither a name nor a
    position are one place.
    """
    labels = pd.concat([trips[end] for end in ENDS]).fillna("").astype(str)
    lat, lon = (_both_ends(trips, axis) for axis in ("lat", "lon"))
    named = (labels != "").to_numpy()

    rows = np.empty(len(labels), dtype=np.int64)
    rows[named], names = pd.factorize(labels[named])
    north, east = np.rint(np.array([lat[~named], lon[~named]]) * _CELLS_PER_DEGREE)
    cells = north * 720 * _CELLS_PER_DEGREE + east
    rows[~named] = len(names) + pd.factorize(cells, use_na_sentinel=False)[0]

    centres = pd.DataFrame({"lat": lat, "lon": lon}).groupby(rows).mean()
    places = Places(names, centres["lat"].to_numpy(), centres["lon"].to_numpy())
    return places, rows[: len(trips)], rows[len(trips) :]


def _both_ends(trips: pd.DataFrame, axis: str) -> Floats:
    return trips.reindex(columns=[f"{end}_{axis}" for end in ENDS]).to_numpy(float).ravel("F")
