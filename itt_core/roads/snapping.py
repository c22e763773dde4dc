"""Where on the roads a stop is served: the nearest point that can be reached and left."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from itt_core.model.arrays import Floats, Ints
from itt_core.roads.graph import Graph, link_costs
from itt_core.roads.lines import flat_m
from itt_core.roads.turns import ranges

# Streets are sampled this closely, and the pieces of so many samples are measured exactly.
_SAMPLE_M, _CANDIDATES = 30.0, 24
# A stop at a junction is on every street that meets there.
_TIE_M = 0.2


@dataclass(frozen=True, eq=False)
class Snapped:
    """Points on the roads. Point `p` lies on the states `starts[p]` up to `starts[p + 1]`.

    `shares` say how far along each state's link it lies, and `costs` what driving that far takes.
    """

    points: Floats
    starts: Ints
    states: Ints
    shares: Floats
    costs: Ints

    def __len__(self) -> int:
        return len(self.points)

    def rows(self, point: int) -> slice:
        return slice(self.starts[point], self.starts[point + 1])

    @property
    def owners(self) -> Ints:
        """The point that each row of `states` belongs to."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))


class Snapper:
    """Finds points on the connected streets of a graph on which a vehicle may stop."""

    def __init__(self, graph: Graph) -> None:
        self._graph, streets = graph, graph.streets
        states = np.flatnonzero(graph.connected)
        self._states = states[np.argsort(graph.links[states], kind="stable")]
        self._state_streets = graph.links[self._states] // 2
        usable = np.unique(self._state_streets)
        if (may_stop := streets.rule("may_stop")[usable] > 0).any():
            usable = usable[may_stop]

        # A piece runs from one of a street's points to the next.
        counts = (streets.last - streets.first)[usable]
        pieces, piece_streets = ranges(streets.first[usable], counts), np.repeat(usable, counts)
        samples = (np.diff(streets.along_m)[pieces] // _SAMPLE_M).astype(np.int64) + 1
        self._pieces, self._streets = np.repeat(pieces, samples), np.repeat(piece_streets, samples)
        share = (ranges(0 * samples, samples) + 0.5) / np.repeat(samples, samples)
        self._lat = float(streets.points[pieces, 0].mean())
        sampled = flat_m(self._on_piece(self._pieces, share), self._lat)
        self._tree = KDTree(sampled, balanced_tree=False, compact_nodes=False)

    def snap(self, points: Floats) -> Snapped:
        streets, flat = self._graph.streets, flat_m(points, self._lat)
        _, near = self._tree.query(flat, k=range(1, min(_CANDIDATES, self._tree.n) + 1))
        pieces = self._pieces[near]
        start, end = (flat_m(streets.points[pieces + at], self._lat) for at in (0, 1))
        step, offset = end - start, flat[:, None] - start
        share = np.clip((step * offset).sum(-1) / np.maximum((step * step).sum(-1), 1e-9), 0, 1)
        foot = share[..., None] * step - offset
        best = np.arange(len(points)), np.linalg.norm(foot, axis=-1).argmin(axis=1)

        point, tied = np.nonzero(np.linalg.norm(foot - foot[best][:, None], axis=-1) <= _TIE_M)
        street = self._streets[near[point, tied]]
        _, once = np.unique(point * len(streets) + street, return_index=True)
        point, tied, street = point[once], tied[once], street[once]
        before, after = (streets.along_m[pieces[point, tied] + at] for at in (0, 1))
        metres = (
            before + share[point, tied] * (after - before) - streets.along_m[streets.first[street]]
        )
        along = np.clip(metres / np.maximum(streets.length_m[street], 1e-9), 0, 1)
        return self._on_states(self._on_piece(pieces[best], share[best]), point, street, along)

    def _on_states(self, points: Floats, point: Ints, street: Ints, along: Floats) -> Snapped:
        """Places along streets as places along each connected state that drives those streets."""
        low, high = (np.searchsorted(self._state_streets, street, at) for at in ("left", "right"))
        states = self._states[ranges(low, high - low)]
        links, along = self._graph.links[states], np.repeat(along, high - low)
        shares = np.where(links % 2, 1 - along, along)
        starts = np.searchsorted(np.repeat(point, high - low), np.arange(len(points) + 1))
        costs = link_costs(self._graph.streets, links, shares)
        return Snapped(points, starts, states, shares, costs)

    def _on_piece(self, pieces: Ints, share: Floats) -> Floats:
        points = self._graph.streets.points
        return points[pieces] + share[:, None] * (points[pieces + 1] - points[pieces])
