"""A log worked through in pieces, with the same result as in one go.

A piece settles the steps that its own pings decide. Around each vehicle's first and last ping it
cannot, so it hands those few pings on, and they are settled together with the other pieces'.
"""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd

from itt_core.gps.cleaning import clean
from itt_core.gps.halts import find_halts, thinned
from itt_core.gps.rules import VisitRules
from itt_core.gps.tracks import Track, in_order
from itt_core.model.arrays import Bools, Ints

# Small enough for the processor's cache, large enough to hide Python's overhead.
BLOCK_PINGS = 200_000

# Cleaning and judging a step look no more than this many pings beyond `VisitRules.look_s`.
_CONTEXT_PINGS = 8
_THREADS = min(os.cpu_count() or 1, 8)


@dataclass(frozen=True, eq=False)
class Piece:
    """What is left of some pings once their halts are found.

    `edges` are the pings handed on, with those that only give context marked as `settled`.
    `spans` holds each vehicle's `first` and `last` time, and the time from `own_first` to
    `own_last` in which no other piece may have pings of it (none, if those two are reversed).
    """

    halts: pd.DataFrame
    dropped: pd.DataFrame
    edges: pd.DataFrame
    spans: pd.DataFrame


def digest(pings: pd.DataFrame, rules: VisitRules) -> Iterator[Piece]:
    """A piece for each block of the pings, made on several cores."""
    with ThreadPoolExecutor(_THREADS) as pool:
        running: deque[Future[Piece]] = deque()
        for _, block in in_order(pings, BLOCK_PINGS):
            running.append(pool.submit(_digest_block, block, rules))
            if len(running) > _THREADS:
                yield running.popleft().result()
        yield from (future.result() for future in running)


def stitch(pieces: Sequence[Piece], rules: VisitRules) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The halts and the dropped pings of the whole log."""
    edges = concat(piece.edges for piece in pieces)
    rows, track = next(in_order(edges, max(len(edges), 1)))
    unsettled = ~edges["settled"].to_numpy()[rows]
    kept, dropped = clean(track, rules)
    kept = thinned(kept)
    halts, left_out = _settle(kept, dropped, unsettled, rules)
    return (
        concat([*(piece.halts for piece in pieces), halts]),
        concat([*(piece.dropped for piece in pieces), left_out]),
    )


def concat(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True)


def _digest_block(track: Track, rules: VisitRules) -> Piece:
    kept, dropped = clean(track, rules)
    kept = thinned(kept)
    first, last = kept.ends()

    def inward(heads: Ints, tails: Ints, pings: int) -> tuple[Ints, Ints]:
        clock, look_ms = kept.clock_ms, round(1000 * rules.look_s)
        heads = np.searchsorted(clock, clock[heads] + look_ms) + pings
        tails = np.searchsorted(clock, clock[tails] - look_ms, "right") - 1 - pings
        return np.minimum(heads, last), np.maximum(tails, first)

    # The outermost pings may mingle with another piece's, as when two exports share midnight.
    own = inward(first, last, 0)
    decided = inward(*own, _CONTEXT_PINGS)
    inner = inward(*decided, _CONTEXT_PINGS)

    def rows_between(heads: Ints, tails: Ints) -> Bools:
        bounds = np.column_stack([kept.rows[heads], kept.rows[tails]])[heads < tails].ravel()
        lengths = np.diff(bounds, prepend=0, append=len(track))
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)

    settled, handed_on = rows_between(*decided), np.flatnonzero(~rows_between(*inner))
    halts, left_out = _settle(kept, dropped, settled, rules)
    raw_first, raw_last = track.ends()
    spans = {
        "vehicle": track.names.take(track.vehicle[raw_first]),
        "first": track.ms[raw_first],
        "last": track.ms[raw_last],
        "own_first": np.where(decided[0] < decided[1], kept.ms[own[0]], 1),
        "own_last": np.where(decided[0] < decided[1], kept.ms[own[1]], 0),
    }
    edges = track[handed_on].table().assign(settled=settled[handed_on])
    return Piece(halts, left_out, edges, pd.DataFrame(spans))


def _settle(
    kept: Track, dropped: dict[str, Track], wanted: Bools, rules: VisitRules
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The halts and dropped pings among the `wanted` rows of the track before cleaning."""
    left_out = (
        pings[wanted[pings.rows]].table().assign(reason=reason) for reason, pings in dropped.items()
    )
    return find_halts(kept, wanted[kept.rows[:-1]], rules), concat(left_out)
