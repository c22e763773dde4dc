"""Every turn from one link into the next, with its delay and what forbids it.

A restriction that runs along ways depends on where a vehicle came from. Its links therefore get
copies that are reached only along the restricted path. Links and copies together are states.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.roads.extract import Extract, Restriction
from itt_core.roads.lines import flat_m
from itt_core.roads.streets import Streets
from itt_core.roads.tags import NodeRule

LinkPath = tuple[int, ...]

# A turn at a junction takes nothing up to the first angle, and this long from the second on.
_TURN_S, _TURN_DEGREES = 8.0, (35, 130)
_U_TURN_S = 25.0
_LONGEST_RESTRICTION = 60


@dataclass(frozen=True, eq=False)
class Turns:
    """Turn `t` leads from state `tail[t]` to `head[t]`, under a row of `NodeRule` fields.

    `links` gives the link that each state drives.
    """

    tail: Ints
    head: Ints
    rules: Floats
    links: Ints

    def rule(self, field: str) -> Floats:
        return self.rules[:, NodeRule._fields.index(field)]


def ranges(starts: Ints, counts: Ints) -> Ints:
    """`start, start + 1, ...` for `count` numbers, for each pair in turn."""
    return np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)


def find_turns(streets: Streets, node_ids: Ints, extract: Extract) -> Turns:
    begins, ends = (node_ids[rows] for rows in streets.link_ends)
    links = np.flatnonzero(np.isfinite(streets.link_seconds))
    leaving = links[np.argsort(begins[links], kind="stable")]
    low, high = (np.searchsorted(begins[leaving], ends[links], side) for side in ("left", "right"))
    tail, head = np.repeat(links, high - low), leaving[ranges(low, high - low)]

    marked = np.array([*sorted(extract.node_rules), np.iinfo(np.int64).max])
    table = np.array([*(extract.node_rules[node] for node in marked[:-1].tolist()), NodeRule()])
    row = np.searchsorted(marked, ends[tail])
    turning_round = head == tail ^ 1
    rules = table[np.where((marked[row] == ends[tail]) & ~turning_round, row, -1)]

    _, node, arms = np.unique(ends, return_inverse=True, return_counts=True)
    at_junction = np.interp(_degrees(streets, tail, head), _TURN_DEGREES, (0, _TURN_S))
    rules[:, 0] += np.where(turning_round, _U_TURN_S, at_junction * (arms[node[tail]] > 2))

    turns = Turns(tail, head, rules, np.arange(2 * len(streets)))
    ways = extract.way_ids[np.repeat(streets.way, 2)]
    return _Restrictor(turns, ways, ends).apply(extract.restrictions)


def _degrees(streets: Streets, tail: Ints, head: Ints) -> Floats:
    """How sharply each turn bends, from 0 to 180."""
    begin, end = streets.link_ends
    points = flat_m(streets.points, streets.points[begin[0], 0]) @ np.array([1, 1j])
    forward = np.sign(end - begin)
    leaving, arriving = points[begin + forward] - points[begin], points[end] - points[end - forward]
    return np.abs(np.angle(leaving[head] * arriving[tail].conj(), deg=True))


class _Restrictor:
    """Turns OSM's restrictions into forbidden paths of links, and those into states and limits."""

    def __init__(self, turns: Turns, ways: Ints, ends: Ints) -> None:
        self.turns, self.ways, self.ends = turns, ways, ends
        self.starts = np.searchsorted(turns.tail, np.arange(len(ways) + 1))

    def apply(self, restrictions: list[Restriction]) -> Turns:
        forbidden = self._forbidden(restrictions)
        begun = sorted({path[:size] for path in forbidden for size in range(1, len(path))})
        copies = [path for path in begun if len(path) > 1]
        state = {path: len(self.ways) + number for number, path in enumerate(copies)}

        # Each path that has begun gets its own turns, in place of its first link's or beside them.
        rows, tails, heads, limits = [], [], [], []
        for path in begun:
            for row, link in self._exits(path[-1]):
                endings = [(*path[at:], link) for at in range(len(path))]
                rows.append(row)
                tails.append(state.get(path, path[-1]))
                heads.append(next((state[each] for each in endings if each in state), link))
                limits.append(min(forbidden.get(each, math.inf) for each in endings))

        turns = self.turns
        rules = turns.rules[rows]
        weight = NodeRule._fields.index("weight_t")
        rules[:, weight] = np.minimum(rules[:, weight], limits)
        free = ~np.isin(turns.tail, tails)
        return Turns(
            np.append(turns.tail[free], tails).astype(np.int64),
            np.append(turns.head[free], heads).astype(np.int64),
            np.vstack([turns.rules[free], rules]).astype(np.float32),
            np.append(turns.links, [path[-1] for path in copies]).astype(np.int64),
        )

    def _forbidden(self, restrictions: list[Restriction]) -> dict[LinkPath, float]:
        """Each forbidden path, with the weight up to which it stays allowed."""
        links_of = defaultdict(list)
        named = [way for each in restrictions for way in each.from_ways]
        for link in np.flatnonzero(np.isin(self.ways, named)).tolist():
            links_of[int(self.ways[link])].append(link)

        forbidden: dict[LinkPath, float] = {}
        for each in restrictions:
            starts = [link for way in each.from_ways for link in links_of[way]]
            paths = [path for link in starts for path in self._follow((link,), each)]
            for path in self._departures(paths) if each.kind.startswith("only_") else paths:
                forbidden[path] = min(each.above_t, forbidden.get(path, math.inf))
        return forbidden

    def _follow(self, path: LinkPath, restriction: Restriction) -> Iterator[LinkPath]:
        """The ways to go on from `path` that the restriction describes."""
        via, last = restriction.via_ways, path[-1]
        if via:
            arrived = set(via) <= set(self.ways[list(path[1:])].tolist())
        else:
            arrived = self.ends[last] == restriction.via_node
        for _, link in self._exits(last):
            way, back = self.ways[link], link == last ^ 1
            # On a way that passes through the node, only the kind tells turning from going on.
            meant = way != self.ways[last] or back == restriction.kind.endswith("u_turn")
            if arrived and way in restriction.to_ways and meant:
                yield (*path, link)
            elif way in via and not back and link not in path and len(path) < _LONGEST_RESTRICTION:
                yield from self._follow((*path, link), restriction)

    def _departures(self, paths: list[LinkPath]) -> set[LinkPath]:
        """Every way to leave the given paths before their end."""
        allowed = {path[:size] for path in paths for size in range(1, len(path) + 1)}
        begun = allowed - set(paths)
        return {(*path, link) for path in begun for _, link in self._exits(path[-1])} - allowed

    def _exits(self, link: int) -> Iterator[tuple[int, int]]:
        """The row and the next link of each turn out of a link."""
        low, high = self.starts[link : link + 2]
        return enumerate(self.turns.head[low:high].tolist(), start=low)
