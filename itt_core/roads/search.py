"""The compiled shortest-path search: Dijkstra's algorithm on a bucket queue (Dial, 1969)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from itt_core.compiling import inlined, kernel
from itt_core.model.arrays import Bools, Ints
from itt_core.roads.graph import COST_SHIFT, UNREACHED, Arcs

_BUCKETS = UNREACHED >> COST_SHIFT
_NONE = -1


class Workspace(NamedTuple):
    """The arrays of one search. After it, `costs` and `previous` describe the paths found.

    The queue has a bucket per tenth of a second, each a chain of entries. A path's first state
    has as its `previous` the complement (`~`) of the number of the seed that it left from.
    """

    costs: Ints
    previous: NDArray[np.int32]
    buckets: NDArray[np.int32]
    entry_states: NDArray[np.int32]
    entry_chain: NDArray[np.int32]
    settled: Bools

    @classmethod
    def for_arcs(cls, arcs: Arcs) -> "Workspace":
        # An arc is followed at most twice: from a seed, and when its state is settled.
        states, entries = len(arcs.starts) - 1, 2 * len(arcs.heads)
        return cls(
            np.empty(states, np.int64),
            np.empty(states, np.int32),
            np.full(_BUCKETS, _NONE, np.int32),
            np.empty(entries, np.int32),
            np.empty(entries, np.int32),
            np.empty(states, np.bool_),
        )


@kernel
def search(
    arcs: Arcs, seeds: Ints, seed_costs: Ints, wanted: Bools, left: int, space: Workspace
) -> None:
    """Find the cheapest paths that leave any seed, until `left` of the wanted states are settled.

    The seeds are distinct states. Each path takes at least one arc, and pays its seed's cost.
    """
    for state in range(len(space.costs)):
        space.costs[state], space.settled[state] = UNREACHED, False
    entries = 0
    for number in range(len(seeds)):
        entries = _follow_arcs(arcs, seeds[number], seed_costs[number], ~number, entries, space)

    bucket = taken = 0
    while taken < entries:
        entry = space.buckets[bucket]
        if entry == _NONE:
            bucket += 1
            continue
        space.buckets[bucket] = space.entry_chain[entry]
        taken += 1
        state = space.entry_states[entry]
        # With nothing left to find, the loop only empties the queue for the next search.
        if left > 0 and not space.settled[state]:
            space.settled[state] = True
            left -= wanted[state]
            entries = _follow_arcs(arcs, state, space.costs[state], state, entries, space)


@inlined
def _follow_arcs(
    arcs: Arcs, state: int, cost: int, previous: int, entries: int, space: Workspace
) -> int:
    """Queue the states that the arcs out of `state` reach more cheaply; give the new count."""
    # Unsigned indices spare the check for negative ones, which takes a fifth of the time.
    for arc in range(np.uint32(arcs.starts[state]), np.uint32(arcs.starts[state + 1])):
        head, reached = np.uint32(arcs.heads[arc]), cost + arcs.costs[arc]
        if reached < space.costs[head]:
            space.costs[head], space.previous[head] = reached, previous
            bucket, entry = np.uint32(reached >> COST_SHIFT), np.uint32(entries)
            space.entry_states[entry], space.entry_chain[entry] = head, space.buckets[bucket]
            space.buckets[bucket] = entries
            entries += 1
    return entries


def load_search() -> None:
    """Run the kernel once, which compiles it or reads it from the cache."""
    one = np.zeros(1, np.int64)
    arcs = Arcs(np.array([0, 1], np.int32), np.zeros(1, np.int32), one + (1 << COST_SHIFT))
    search(arcs, one, one, np.ones(1, np.bool_), 1, Workspace.for_arcs(arcs))
