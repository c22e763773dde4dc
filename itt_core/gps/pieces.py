"""A vehicle's track worked through in pieces, with the same result as in one go.

A piece settles the steps that its own pings decide. Near its first and last ping it cannot, so it
hands those few pings on, and they are settled together with those of the other pieces.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.gps.cleaning import cleaned
from itt_core.gps.halts import findings
from itt_core.gps.records import DROPPED_PING, HALT, PING, Findings, Records, in_time_order, stack
from itt_core.gps.rules import VisitRules
from itt_core.model.arrays import Bools, Ints

# Cleaning and judging a step look no more than this many pings beyond `VisitRules.look_ms`.
_CONTEXT_PINGS = 8
# For this long at either end, another piece's pings may mingle with this one's, as when two
# exports both hold midnight.
_SHARED_MS = 60_000

Span = tuple[int, int]
_NEVER = (0, 0)


@dataclass(frozen=True, eq=False)
class Piece:
    """Part of a track: what was `found` in the `settled` time, and the raw pings around its edges.

    The pings `cover` a time, of which no other piece may cover the part that is `owned`. A span
    runs from its first millisecond to just before its second.
    """

    found: Findings
    edges: Records
    cover: Span
    owned: Span = _NEVER
    settled: Span = _NEVER


def unsettled(track: Records) -> Piece:
    """A piece that hands on all its pings, and so fits with any other."""
    nothing = Findings(np.empty(0, HALT), np.empty(0, DROPPED_PING))
    return Piece(nothing, track, _cover(track))


def settle(track: Records, rules: VisitRules) -> Piece:
    kept, dropped = cleaned(track, rules)
    ms = kept.ms

    def inside(span: Span) -> Span:
        """The part of a span whose steps depend on no ping outside it."""
        first, end = ms.searchsorted([span[0] + rules.look_ms, span[1] - rules.look_ms])
        first, end = first + _CONTEXT_PINGS, end - _CONTEXT_PINGS
        return (int(ms[first]), int(ms[end])) if first < end else _NEVER

    cover = _cover(track)
    owned = (cover[0] + _SHARED_MS, cover[1] - _SHARED_MS)
    settled = inside(owned)
    unneeded = inside(settled)
    if unneeded == _NEVER:
        return unsettled(track)
    found = findings(kept, dropped, rules, lambda ms: (ms >= settled[0]) & (ms < settled[1]))
    head, tail = (bisect_left(track["ms"], time) for time in unneeded)
    return Piece(found, stack([track[:head], track[tail:]], PING), cover, owned, settled)


def clashes(covers: Ints, owned: Ints) -> Bools:
    """Which pieces of a track own a time that another covers, and so must stay unsettled.

    Both arrays have a span in each row.
    """
    (first, end), (own_first, own_end) = covers.T, owned.T
    begun = np.sort(first).searchsorted(own_end)
    over = np.sort(end).searchsorted(own_first, "right")
    return (begun - over > 1) & (own_first < own_end)


def stitch(pieces: Sequence[Piece], rules: VisitRules) -> Findings:
    """The findings of a whole track, from pieces that do not clash."""
    bounds = np.sort([piece.settled for piece in pieces], axis=None)

    def still_open(ms: Ints) -> Bools:
        return bounds.searchsorted(ms, "right") % 2 == 0

    edges = in_time_order(stack((piece.edges for piece in pieces), PING))
    parts = [
        *(piece.found for piece in pieces),
        findings(*cleaned(edges, rules), rules, still_open),
    ]
    halts = stack((part.halts for part in parts), HALT)
    return Findings(halts, stack((part.dropped for part in parts), DROPPED_PING))


def _cover(track: Records) -> Span:
    return int(track["ms"][0]), int(track["ms"][-1]) + 1
