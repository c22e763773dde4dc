"""What a log shows, whatever today's stop list is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from itt_core.gps.cleaning import clean
from itt_core.gps.pieces import BLOCK_PINGS, Piece, concat, digest, stitch
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.gps.tracks import in_order, to_local
from itt_core.gps.visits import drives_table, stays_among, visits_table
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.readers import Log


@dataclass(frozen=True, eq=False)
class Observations:
    """A log's legs and visits, in local time without a zone.

    `legs` holds the log's own legs and those found in its pings, whose places have positions but
    no labels. `visits` has `vehicle, arrival, departure, lat, lon, stay_min`. `dropped` has
    `vehicle, timestamp, lat, lon, reason` for each ping left out, and for the start of each drive.
    """

    legs: pd.DataFrame
    visits: pd.DataFrame
    dropped: pd.DataFrame


def observe(
    log: Log, rules: VisitRules = DEFAULT_RULES, on_progress: OnProgress = ignore_progress
) -> Observations:
    """Clean a log's pings, and find its visits and the legs between them."""
    pieces = []
    for piece in digest(log.pings, rules):
        pieces.append(piece)
        done = min(len(pieces) * BLOCK_PINGS / max(len(log.pings), 1), 1)
        on_progress(Progress(done, "Finding visits"))
    return assemble(pieces, [log.legs], rules, log.timezone or "UTC")


def assemble(
    pieces: Sequence[Piece], given_legs: Sequence[pd.DataFrame], rules: VisitRules, timezone: str
) -> Observations:
    """The observations of a whole log, from the pieces of its pings and its own legs."""
    halts, pings = stitch(pieces, rules)
    stays = stays_among(halts, rules)
    drives = drives_table(stays, rules, timezone)
    usable = drives["reason"] == ""
    legs = [*given_legs, drives[usable].drop(columns="reason")]

    pings["timestamp"] = to_local(pd.DatetimeIndex(pings["timestamp"]), timezone)
    as_pings = {"departure": "timestamp", "origin_lat": "lat", "origin_lon": "lon"}
    dropped = concat([pings, drives[~usable].rename(columns=as_pings)[pings.columns]])
    return Observations(
        concat([table for table in legs if len(table)] or legs[-1:]),
        visits_table(stays, timezone),
        dropped.sort_values(["vehicle", "timestamp", "reason"], ignore_index=True),
    )


def track(
    pings: pd.DataFrame, vehicle: str, day: date, rules: VisitRules = DEFAULT_RULES
) -> pd.DataFrame:
    """One vehicle's pings of one local day, in order, without repeats and jumps."""
    own = pings[pings["vehicle"] == vehicle]
    own = own[own["timestamp"].dt.tz_localize(None).dt.normalize() == pd.Timestamp(day)]
    rows, ordered = next(in_order(own, max(len(own), 1)))
    kept, _ = clean(ordered, rules)
    return own.take(rows[kept.rows]).reset_index(drop=True)
