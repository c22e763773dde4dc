"""A rough street map pieced together from recorded tracks, to draw legs that were never driven.

It knows nothing of one-way streets, so its lines are drawn and never measured.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from itt_core.model.arrays import Floats
from itt_core.roads.lines import flat_m, simplified, steps_m

_CELL_M = 50.0
# A stop farther than this from any track, or a way much longer than the straight line, is not
# drawn along tracks.
_NEAR_M = 200.0
_MOST_DETOUR, _MOST_EXTRA_M = 2.5, 800.0
_MOST_SAMPLES = 400_000


class DrivenStreets:
    """Cells that tracks pass through, joined where a track runs from one to the next."""

    def __init__(self, tracks: Sequence[Floats]) -> None:
        sampled, count = [], 0
        for track in tracks:
            if count < _MOST_SAMPLES:
                sampled.append(_evenly(track))
                count += len(sampled[-1])
        points = np.vstack(sampled)
        self._lat = float(np.median(points[:, 0]))
        keys = (flat_m(points, self._lat) // _CELL_M) @ np.array([1, 1j])
        _, cells, passes = np.unique(keys, return_inverse=True, return_counts=True)
        self._centres = np.column_stack([np.bincount(cells, axis) / passes for axis in points.T])
        flat = flat_m(self._centres, self._lat)
        self._tree = KDTree(flat)

        same_track = np.diff(np.repeat(np.arange(len(sampled)), list(map(len, sampled)))) == 0
        steps = np.sort(np.column_stack([cells[:-1], cells[1:]])[same_track], axis=1)
        keys, drives = np.unique(steps @ [len(flat), 1], return_counts=True)
        one, other = np.divmod(keys, len(flat))
        # A track that cuts a corner between two pings does so once; a street is driven often.
        costs = np.linalg.norm(flat[one] - flat[other], axis=1) * (1 + 3 / drives)
        self._graph = sparse.csr_array((costs, (one, other)), shape=(len(flat),) * 2)

    def line(self, ends: Floats) -> Floats | None:
        """The points from the first `lat, lon` row to the second, or None if no tracks lead so."""
        gaps, (start, cell) = self._tree.query(flat_m(ends, self._lat))
        longest_m = _MOST_DETOUR * steps_m(ends)[0] + _MOST_EXTRA_M
        if gaps.max() > _NEAR_M:
            return None
        costs, previous = dijkstra(
            self._graph, False, start, return_predecessors=True, limit=4 * longest_m
        )
        if np.isinf(costs[cell]):
            return None
        cells = [cell]
        while cells[-1] != start:
            cells.append(previous[cells[-1]])
        points = simplified(np.vstack([ends[0], self._centres[cells[::-1]], ends[1]]), _CELL_M / 2)
        return points if steps_m(points).sum() <= longest_m else None


def _evenly(track: Floats) -> Floats:
    """Points along a track, close enough together to skip no cell."""
    along_m = np.append(0, np.cumsum(steps_m(track)))
    marks = np.linspace(0, along_m[-1], int(along_m[-1] / (0.7 * _CELL_M)) + 2)
    return np.column_stack([np.interp(marks, along_m, axis) for axis in track.T])
