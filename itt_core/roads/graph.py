"""The graph that one size of vehicle may drive: states joined by turns, with packed costs.

One integer holds three sums: the cost that routes are chosen by and the time, both in tenths of
a second, and the metres. Adding two such integers adds all three, and ties between equally quick
routes fall the same way whichever end a search starts from.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.roads.streets import Streets
from itt_core.roads.turns import Turns

FIELD_BITS = 21
COST_SHIFT = 2 * FIELD_BITS
# 29 hours. Twice this still fits in 64 bits.
UNREACHED = 1 << 62
_FIELD = (1 << FIELD_BITS) - 1
_LONGEST_LINK_S = 12 * 3600

# Entering a road for local traffic costs so much that only routes to a stop on it do.
_LOCAL_ENTRY_S = 1800.0
# Where a road goes on, a vehicle would rather drive this much longer than turn round in it.
_TURNING_ROUND_S = 600.0


class Size(NamedTuple):
    """A vehicle's height and weight."""

    height_m: float
    weight_t: float


# What is assumed of a vehicle type that states no height or weight.
VAN = Size(2.0, 2.0)


class Arcs(NamedTuple):
    """The arcs out of state `s` are rows `starts[s]` up to `starts[s + 1]`."""

    starts: NDArray[np.int32]
    heads: NDArray[np.int32]
    costs: Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """An arc's cost is that of driving its first state's link and turning into the second.

    `connected` marks the largest set of states that can all be reached from each other.
    """

    streets: Streets
    links: Ints
    tail: Ints
    head: Ints
    costs: Ints
    connected: Bools

    @cached_property
    def forward(self) -> Arcs:
        return self._arcs(self.tail, self.head)

    @cached_property
    def backward(self) -> Arcs:
        return self._arcs(self.head, self.tail)

    def _arcs(self, tail: Ints, head: Ints) -> Arcs:
        order = np.argsort(tail, kind="stable")
        starts = np.searchsorted(tail[order], np.arange(len(self.links) + 1))
        return Arcs(starts.astype(np.int32), head[order].astype(np.int32), self.costs[order])


def graph_for(streets: Streets, turns: Turns, size: Size) -> Graph:
    """The graph of the roads and turns that a vehicle of this size may take."""
    before, after = turns.links[turns.tail], turns.links[turns.head]
    fits = _fits(streets, size)
    allowed = _fits(turns, size) & fits[before // 2] & fits[after // 2]

    # Vehicles turn round only where they could not otherwise come back along the same street.
    turning_round = after == before ^ 1
    part = _strong_parts(turns, allowed & ~turning_round)
    allowed &= ~turning_round | (part[turns.tail] != part[turns.head])
    part = _strong_parts(turns, allowed)
    in_cycle = allowed & (part[turns.tail] == part[turns.head])
    metres = np.bincount(part[turns.tail], streets.length_m[before // 2] * in_cycle, minlength=1)
    connected = (part == metres.argmax()) & (metres.max() > 0)
    allowed &= connected[turns.tail] & connected[turns.head]

    local = streets.rule("local_above_t") < size.weight_t
    entering = local[after // 2] | (turns.rule("local_above_t") < size.weight_t)
    delay_s = turns.rule("delay_s")[allowed].astype(float)
    penalty_s = _LOCAL_ENTRY_S * (entering & ~local[before // 2])[allowed]
    goes_on = np.isin(turns.tail, turns.tail[allowed & ~turning_round])
    penalty_s += _TURNING_ROUND_S * (turning_round & goes_on)[allowed]
    costs = link_costs(streets, before[allowed]) + _packed(
        delay_s + penalty_s, delay_s, 0 * delay_s
    )
    return Graph(streets, turns.links, turns.tail[allowed], turns.head[allowed], costs, connected)


def link_costs(streets: Streets, links: Ints, share: Floats | float = 1.0) -> Ints:
    """The packed cost of driving a share of each link. A whole link never costs nothing."""
    seconds = np.clip(streets.link_seconds[links], 0.1, _LONGEST_LINK_S) * share
    reluctance = streets.rule("reluctance")[links // 2]
    return _packed(seconds * reluctance, seconds, streets.length_m[links // 2] * share)


def minutes_and_km(costs: Ints) -> Floats:
    """Packed costs as two stacked arrays; infinite where there is no way."""
    both = np.stack([(costs >> FIELD_BITS & _FIELD) / 600, (costs & _FIELD) / 1000])
    both[:, costs >= UNREACHED] = np.inf
    return both


def _packed(cost_s: Floats, time_s: Floats, metres: Floats) -> Ints:
    cost, time, length = (
        np.rint(each).astype(np.int64) for each in (10 * cost_s, 10 * time_s, metres)
    )
    return cost << COST_SHIFT | time << FIELD_BITS | length


def _fits(limited: Streets | Turns, size: Size) -> Bools:
    # Limits are compared in single precision, in which those of turns are kept.
    height, weight = (limited.rule(field).astype(np.float32) for field in Size._fields)
    return (height >= np.float32(size.height_m)) & (weight >= np.float32(size.weight_t))


def _strong_parts(turns: Turns, used: Bools) -> Ints:
    """For each state, the number of its strongly connected component."""
    arcs = (np.ones(used.sum(), dtype=bool), (turns.tail[used], turns.head[used]))
    matrix = sparse.csr_array(arcs, shape=(len(turns.links),) * 2)
    return connected_components(matrix, connection="strong")[1]
