"""A rough street map pieced together from recorded tracks, to draw legs that were never driven.

It knows nothing of one-way streets, so its lines are drawn and never measured.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from itt_core.model.arrays import Floats, Ints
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
        points, of_track = _evenly(tracks)
        self._lat = float(np.median(points[:, 0]))
        keys = (flat_m(points, self._lat) // _CELL_M) @ np.array([1, 1j])
        _, cells, passes = np.unique(keys, return_inverse=True, return_counts=True)
        self._centres = np.column_stack([np.bincount(cells, axis) / passes for axis in points.T])
        flat = flat_m(self._centres, self._lat)
        self._tree = KDTree(flat)

        same_track = np.diff(of_track) == 0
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


def _evenly(tracks: Sequence[Floats]) -> tuple[Floats, Ints]:
    """Points along the first tracks, close enough to skip no cell, and the track of each."""
    points, sizes = np.vstack(tracks), np.array([len(track) for track in tracks])
    along_m = np.append(0, np.cumsum(steps_m(points)))
    first_m, last_m = along_m[sizes.cumsum() - sizes], along_m[sizes.cumsum() - 1]
    counts = ((last_m - first_m) / (0.7 * _CELL_M)).astype(np.int64) + 2
    before = counts.cumsum() - counts
    of_track = np.repeat(np.arange(len(tracks)), counts * (before < _MOST_SAMPLES))
    share = (np.arange(len(of_track)) - before[of_track]) / (counts[of_track] - 1)
    marks = first_m[of_track] + share * (last_m - first_m)[of_track]
    return np.column_stack([np.interp(marks, along_m, axis) for axis in points.T]), of_track
