"""A newly read log added to the one that a project has."""

from collections import Counter
from dataclasses import replace

import pandas as pd

from itt_core.gps import VisitRules
from itt_core.gps.repeats import REPEATED_DRIVE, joined_visits, known_drives, stacked
from itt_core.project.dataset import FOOTPRINT_POINTS, Dataset, Origin
from itt_core.roads.tracks import joined_tracks

_ADDED = "The last upload was added to the log: "


def add_log(old: Dataset, new: Dataset, rules: VisitRules) -> Dataset:
    """Return the drives and visits of both logs, with those that both have counted once."""
    if old.legs is None or new.legs is None:
        return new
    is_known = known_drives(old.legs, new.legs, rules)
    visits = old.visits if new.visits is None else new.visits
    if old.visits is not None and new.visits is not None:
        visits = joined_visits(old.visits, new.visits, rules)
    repeats = new.legs.loc[is_known, ["vehicle", "departure"]].assign(reason=REPEATED_DRIVE)
    dropped = [old.dropped, new.dropped, repeats.rename(columns={"departure": "timestamp"})]
    return replace(
        new,
        origin=_origin(old.origin, new.origin, len(new.legs), int(is_known.sum())),
        legs=stacked(old.legs, new.legs[~is_known]),
        visits=visits,
        pings=_pings(old.pings, new.pings),
        # A saved log has no raw rows, and they are all read again when they are needed.
        dropped=None if old.dropped is None else pd.concat(dropped, ignore_index=True),
        footprint=_footprint(old.footprint, new.footprint),
        tracks=joined_tracks(old.tracks, new.tracks),
    )


def _origin(old: Origin, new: Origin, drives: int, known: int) -> Origin:
    dropped = Counter(dict(old.dropped)) + Counter(dict(new.dropped))
    dropped += Counter({REPEATED_DRIVE: known})
    kinds = {kind for each in (old, new) for kind in each.kind.split(" and ") if kind}
    added = f"{_ADDED}{drives - known:,} of its {drives:,} drives were new."
    notes = (note for note in (*old.notes, *new.notes) if not note.startswith(_ADDED))
    return Origin(
        files=tuple(dict.fromkeys((*old.files, *new.files))),
        kind=" and ".join(sorted(kinds)),
        rows=old.rows + new.rows,
        dropped=tuple(dropped.most_common()),
        notes=(added, *dict.fromkeys(notes)),
        timezone=old.timezone or new.timezone,
    )


def _pings(old: pd.DataFrame | None, new: pd.DataFrame | None) -> pd.DataFrame | None:
    if old is None or new is None:
        return new if old is None else old
    new = new.assign(timestamp=new["timestamp"].dt.tz_convert(old["timestamp"].dt.tz))
    vehicles = old["vehicle"].cat.categories.union(new["vehicle"].cat.categories)
    alike = {"vehicle": pd.CategoricalDtype(vehicles)}
    return pd.concat([old.astype(alike), new.astype(alike)], ignore_index=True)


def _footprint(*parts: pd.DataFrame | None) -> pd.DataFrame | None:
    """The busiest cells of each, which come first in it."""
    given = [part.reset_index(drop=True) for part in parts if part is not None]
    if not given:
        return None
    cells = pd.concat(given).sort_index(kind="stable").drop_duplicates()
    return cells.head(FOOTPRINT_POINTS).reset_index(drop=True)
