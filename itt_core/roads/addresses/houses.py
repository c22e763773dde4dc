"""Finding a house number among the mapped points of one street."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import connected_components

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.geo import distance_m

# Points with one address are one place if this close, and points of one name one street.
SAME_PLACE_M, _SAME_STREET_M = 150.0, 1_200.0
# A missing number is placed between neighbours on its side that are no farther apart than this.
_NEIGHBOURS_M = 400.0
_AT_THE_DOOR_M, _FEW_DOORS = 45.0, 12


@dataclass(frozen=True, eq=False)
class Sites:
    """Houses and points on the way, of the streets that share a name. A way has no number."""

    points: Floats
    numbers: np.ndarray
    postcodes: np.ndarray
    towns: np.ndarray

    def __len__(self) -> int:
        return len(self.points)

    def where(self, chosen: Bools | Ints) -> "Sites":
        return Sites(*(column[chosen] for column in vars(self).values()))

    def central(self) -> "Sites":
        """The one site that lies nearest to all the others."""
        metres = distance_m(*self.points.T, *np.median(self.points, axis=0))
        return self.where(np.array([metres.argmin()]))

    @property
    def middle(self) -> Floats:
        """The middle of the sites, or the central one if the middle is far from them all."""
        middle = (self.points.min(axis=0) + self.points.max(axis=0)) / 2
        near = distance_m(*self.points.T, *middle).min() <= _AT_THE_DOOR_M
        return middle if near else self.central().points[0]

    @property
    def extent_m(self) -> float:
        """How far the farthest site is from the central one."""
        if len(self) == 1:
            return 0.0
        return float(distance_m(*self.points.T, *self.central().points[0]).max())

    @property
    def streets(self) -> Ints:
        """A number per site for its street. A wide gap parts two villages' High Streets."""
        return _street_numbers(self.points.round(3).tobytes())

    @property
    def is_one_street(self) -> bool:
        return len(self) < 2 or not self.streets.any()

    def in_streets_of(self, town: str) -> "Sites":
        """Of several streets, those with a house that bears this town's name, if any has."""
        if self.is_one_street or not (named := self.towns == town).any():
            return self
        return self.where(np.isin(self.streets, self.streets[named]))

    def beside(self, number: str) -> Bools:
        """The houses whose number has the same digits, as 92a for 92, or is a range around it."""
        low, high = self._ranges()
        wanted = _digits(number)[0]
        return (low <= wanted) & (wanted <= high) & ((wanted - low) % 2 == 0)

    def between_neighbours(self, number: str) -> Floats | None:
        """Where a missing number would lie between the mapped ones on its side of the street."""
        wanted, (numbers, _) = _digits(number)[0], self._ranges()
        side = (numbers >= 0) & ((numbers - wanted) % 2 == 0)
        below, above = numbers[side & (numbers < wanted)], numbers[side & (numbers > wanted)]
        if not (len(below) and len(above)):
            return None
        low, high = below.max(), above.min()
        start, end = (self.where(numbers == each).central().points[0] for each in (low, high))
        if distance_m(*start, *end) > _NEIGHBOURS_M:
            return None
        return start + (end - start) * (wanted - low) / (high - low)

    def next_to(self, number: str) -> "Sites":
        """The houses with the nearest number, if that is only a few doors away."""
        numbers, _ = self._ranges()
        doors = np.where(numbers >= 0, np.abs(numbers - _digits(number)[0]), np.inf)
        return self.where(doors == min(doors.min(), _FEW_DOORS))

    def _ranges(self) -> Ints:
        return np.array([_digits(number) for number in self.numbers]).reshape(-1, 2).T


@lru_cache(maxsize=2_000)
def _street_numbers(points: bytes) -> Ints:
    distinct, rows = np.unique(np.frombuffer(points).reshape(-1, 2), axis=0, return_inverse=True)
    near = distance_m(distinct[:, :1], distinct[:, 1:], *distinct.T) <= _SAME_STREET_M
    return connected_components(near, directed=False)[1][rows]


def _digits(number: str) -> tuple[int, int]:
    """The first and last house that a number covers, or -1 where it has no digits."""
    found = re.match(r"(\d{1,6})(?:[a-z]?-(\d{1,6}))?", number)
    if found is None:
        return -1, -1
    return int(found[1]), max(int(found[1]), int(found[2] or 0))
