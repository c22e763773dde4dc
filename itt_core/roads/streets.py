"""An extract's ways cut into streets: the stretches from one junction to the next.

Street `s` is driven as two links: `2 * s` in the order of its points, and `2 * s + 1` against it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from itt_core.model.arrays import Floats, Ints
from itt_core.roads.extract import Extract
from itt_core.roads.lines import steps_m
from itt_core.roads.tags import WayRule

# Streets are sorted into cells of this size, so that a search finds neighbours close in memory.
_CELL_DEGREES = 0.01


@dataclass(frozen=True, eq=False)
class Streets:
    """Street `s` runs through `points[first[s] : last[s] + 1]` and belongs to way `way[s]`.

    `along_m` grows by the distance from each point to the next of the same street.
    """

    points: Floats
    along_m: Floats
    first: Ints
    last: Ints
    way: Ints
    way_rules: Floats
    way_names: NDArray[np.bytes_]

    def __len__(self) -> int:
        return len(self.first)

    def rule(self, field: str) -> Floats:
        """One field of `WayRule` for every street."""
        return self.way_rules[self.way, WayRule._fields.index(field)]

    @cached_property
    def length_m(self) -> Floats:
        return self.along_m[self.last] - self.along_m[self.first]

    @cached_property
    def link_seconds(self) -> Floats:
        """The free-flow time of every link; infinite for a direction that is closed."""
        kmh = np.column_stack([self.rule("forward_kmh"), self.rule("backward_kmh")])
        way_m = np.maximum(np.bincount(self.way, self.length_m)[self.way], 1)
        crossing_s = (self.rule("duration_s") * self.length_m / way_m)[:, None]
        driving_s = 3.6 * self.length_m[:, None] / np.maximum(kmh, 1)
        return np.where(kmh > 0, np.where(crossing_s > 0, crossing_s, driving_s), np.inf).ravel()

    @cached_property
    def link_ends(self) -> tuple[Ints, Ints]:
        """The rows of `points` at which every link begins and ends."""
        ends = np.column_stack([self.first, self.last])
        return ends.ravel(), ends[:, ::-1].ravel()

    def part(self, link: int, start: float = 0.0, end: float = 1.0) -> Floats:
        """The points of a link between two shares of its length."""
        street, backward = divmod(link, 2)
        rows = slice(self.first[street], self.last[street] + 1)
        points, along = self.points[rows], self.along_m[rows]
        if backward:
            points, along = points[::-1], -along[::-1]
        if (start, end) == (0, 1):
            return points
        low, high = along[0] + np.array([start, end]) * self.length_m[street]
        marks = [low, *along[(along > low) & (along < high)], high]
        return np.column_stack([np.interp(marks, along, axis) for axis in points.T])


def cut_into_streets(extract: Extract) -> tuple[Streets, Ints]:
    """The streets, and the OSM id of each of their points."""
    ids, ways, points = extract.node_ids, extract.node_ways, extract.points
    repeated = np.zeros(len(ids), dtype=bool)
    repeated[1:] = (ids[1:] == ids[:-1]) & (ways[1:] == ways[:-1])
    ids, ways, points = ids[~repeated], ways[~repeated], points[~repeated]

    lengths = steps_m(points)
    joined = (ways[1:] == ways[:-1]) & np.isfinite(lengths)
    goes_on, came_in = np.append(joined, False), np.append(False, joined)
    _, node, uses = np.unique(ids, return_inverse=True, return_counts=True)
    junction = (uses[node] > 1) | (goes_on != came_in) | np.isin(ids, list(extract.node_rules))
    first, last = np.flatnonzero(junction & goes_on), np.flatnonzero(junction & came_in)

    order = np.lexsort((points[first] // _CELL_DEGREES).T)
    first, last = first[order], last[order]
    along_m = np.append(0, np.cumsum(np.where(joined, lengths, 0)))
    of_ways = ways[first], extract.way_rules, extract.way_names
    return Streets(points, along_m, first, last, *of_ways), ids
