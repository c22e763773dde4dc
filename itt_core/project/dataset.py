"""What a project knows about travel times."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from itt_core.gps import VisitRules, observe
from itt_core.gps.cleaning import jump_notes
from itt_core.model.intervals import Intervals
from itt_core.model.options import OnProgress, ignore_progress
from itt_core.readers import Log
from itt_core.roads.tracks import typical_tracks

FOOTPRINT_POINTS = 9_000
_CELL_DEGREES = 0.0003


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where the data came from and what reading it found. `dropped` is (reason, count)."""

    files: tuple[str, ...] = ()
    kind: str = ""
    rows: int = 0
    dropped: tuple[tuple[str, int], ...] = ()
    notes: tuple[str, ...] = ()
    timezone: str | None = None
    generated: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """A log's legs and visits, or an interval `table`, or nothing, when speeds are assumed.

    Legs and visits are not matched to stops here, since the stop list changes from day to day.
    `footprint` is a thin sample of positions that outlines the streets on maps, and `tracks`
    holds a typical recorded drive of each leg.
    Two datasets are equal if they give the same travel times.
    """

    origin: Origin = field(default_factory=Origin)
    legs: pd.DataFrame | None = None
    visits: pd.DataFrame | None = None
    pings: pd.DataFrame | None = None
    dropped: pd.DataFrame | None = None
    footprint: pd.DataFrame | None = None
    tracks: pd.DataFrame | None = None
    table: Intervals | None = None

    @property
    def is_empty(self) -> bool:
        """Whether there is neither a log nor a table, so that travel times are assumed."""
        return self.legs is None and self.table is None

    @cached_property
    def key(self) -> str:
        digest = hashlib.sha256()
        for frame in (self.legs, self.visits):
            if frame is not None:
                for column in sorted(frame.select_dtypes("number")):
                    # A column that says nothing counts as none, so adding one outdates no plan.
                    if (values := np.nan_to_num(frame[column].to_numpy(float))).any():
                        digest.update(values.tobytes())
                digest.update(frame["departure"].to_numpy("datetime64[s]").tobytes())
        if self.legs is not None:
            digest.update("\n".join(self.legs["origin"] + "\t" + self.legs["destination"]).encode())
            digest.update("\n".join(self.legs["vehicle"]).encode())
        if self.table is not None:
            digest.update("\n".join(self.table.ids).encode())
            digest.update(np.stack([self.table.lower, self.table.upper, self.table.mean]).tobytes())
            if self.table.km is not None:
                digest.update(self.table.km.tobytes())
        return digest.hexdigest()[:16]

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dataset) and self.key == other.key


def dataset_from_log(
    log: Log, rules: VisitRules, on_progress: OnProgress = ignore_progress, generated: bool = False
) -> Dataset:
    seen = observe(log, rules, on_progress)
    dropped = pd.concat([log.report.dropped, seen.dropped], ignore_index=True)
    counts = dropped["reason"].astype(str).value_counts()
    origin = Origin(
        files=tuple(log.report.files),
        kind=log.kind,
        rows=log.report.rows_read,
        dropped=tuple((str(reason), int(count)) for reason, count in counts.items()),
        notes=(*log.report.notes, *jump_notes(counts.to_dict(), log.report.rows_read)),
        timezone=log.timezone,
        generated=generated,
    )
    return Dataset(
        origin=origin,
        legs=seen.legs,
        visits=seen.visits,
        pings=log.pings if len(log.pings) else None,
        dropped=dropped,
        footprint=_footprint(log.pings),
        tracks=typical_tracks(seen.legs, log.pings),
    )


def _footprint(pings: pd.DataFrame) -> pd.DataFrame | None:
    """The cells of about 30 m in which the fleet was seen most often."""
    if pings.empty:
        return None
    sample = pings[["lat", "lon"]].iloc[:: max(len(pings) // 500_000, 1)]
    cells = (sample / _CELL_DEGREES).round().value_counts().head(FOOTPRINT_POINTS)
    return (cells.index.to_frame(index=False) * _CELL_DEGREES).round(5)
