"""Rows of pings, from blocks of cells to one table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats, Ints
from itt_core.readers.cells.text import each, labels, plain
from itt_core.readers.cells.timestamps import NO_TIME, Moments, Times
from itt_core.readers.columns.positions import position_faults
from itt_core.readers.formats.sheet import Block
from itt_core.readers.logs.repeated_hour import place_in_time
from itt_core.readers.logs.sieve import sift, time_faults, with_reasons
from itt_core.readers.logs.survey import Survey
from itt_core.readers.logs.vehicles import vehicle_of
from itt_core.readers.zones import to_utc

SKIPPED_HOUR = "time in the hour that a clock change skips"

_REPEATED_HOUR = "time in the hour that a clock change repeats"
_NO_FIX = frozenset(["0", "false", "no", "n", "v", "no fix", "nofix", "none", "invalid", "falsch"])


@dataclass(frozen=True, eq=False)
class Pings:
    """What is kept of a block. `vehicle` points into `names`, and `at` is UTC.

    The pings at `doubtful` may be `later`, and `set_aside` holds their rows in case they must go.
    """

    names: list[str]
    vehicle: Ints
    at: Times
    lat: Floats
    lon: Floats
    dropped: list[pd.DataFrame]
    doubtful: Ints
    later: Times
    set_aside: list[pd.DataFrame]


def read_pings(survey: Survey, block: Block) -> Pings:
    cells, file = survey.columns.cells(block), survey.columns.sheet.name
    lat, lon = survey.axes.read(cells)
    at, is_utc = survey.start.read(cells, survey.day_first)
    faults = {}
    if "valid" in cells:
        faults["no GPS fix"] = each(cells["valid"], lambda cell: plain(cell) in _NO_FIX, bool)
    faults |= position_faults(lat, lon) | time_faults(at)
    if faults["impossible date"].any():
        at = np.where(faults["impossible date"], NO_TIME, at)
    earliest, latest = to_utc(Moments(at, is_utc), survey.timezone or "UTC")
    faults[SKIPPED_HOUR] = np.isnat(earliest)

    vehicle, names = labels(cells["vehicle"]) if "vehicle" in cells else (None, [""])
    vehicle = np.zeros(len(block), np.int32) if vehicle is None else vehicle
    if "" in names and survey.names_vehicles:
        faults["no vehicle"] = np.array([not name for name in names])[vehicle]
    elif "" in names:
        names = [name or vehicle_of(survey.columns.sheet) for name in names]

    keep, dropped = sift(file, block, faults)
    twice = keep & (earliest != latest)
    aside = (
        [with_reasons(file, block.take(np.flatnonzero(twice)), _REPEATED_HOUR)]
        if twice.any()
        else []
    )
    rows = slice(None) if keep.all() else keep
    kept = (vehicle[rows], earliest[rows], lat[rows], lon[rows])
    return Pings(names, *kept, dropped, np.flatnonzero(twice[rows]), latest[twice], aside)


def pings_table(parts: Sequence[Pings], timezone: str) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """All pings in the order of their files, and the rows that were dropped."""
    names = sorted({name for part in parts for name in part.names})
    codes = {name: code for code, name in enumerate(names)}
    kind = np.int16 if len(names) < 2**15 else np.int32
    vehicle = _joined([np.array([codes[n] for n in p.names], kind)[p.vehicle] for p in parts], kind)
    at = _joined([part.at for part in parts], "M8[us]")
    lat, lon = _joined([p.lat for p in parts], float), _joined([p.lon for p in parts], float)
    dropped = [rows for part in parts for rows in part.dropped]

    if aside := [rows for part in parts for rows in part.set_aside]:
        starts = np.cumsum([0, *(len(part.at) for part in parts)])
        doubtful = np.concatenate([p.doubtful + s for p, s in zip(parts, starts, strict=False)])
        later = np.concatenate([part.later for part in parts])
        at[doubtful] = place_in_time(vehicle, at, doubtful, later)
        if (lost := np.isnat(at[doubtful])).any():
            dropped.append(pd.concat(aside, ignore_index=True)[lost])
            vehicle, at, lat, lon = (np.delete(c, doubtful[lost]) for c in (vehicle, at, lat, lon))

    vehicles = pd.Categorical.from_codes(vehicle, pd.Index(names, dtype="str"), validate=False)
    if dropped and not (seen := np.bincount(vehicle, minlength=len(names)) > 0).all():
        vehicles = vehicles.set_categories(vehicles.categories[seen])
    stamps = pd.DatetimeIndex(
        at.view(np.int64), dtype=pd.DatetimeTZDtype("us", timezone), copy=False
    )
    table = {"vehicle": vehicles, "timestamp": stamps, "lat": lat, "lon": lon}
    return pd.DataFrame(table, copy=False), dropped


def _joined(arrays: list[np.ndarray], kind: type | str) -> np.ndarray:
    return np.concatenate([np.empty(0, kind), *arrays])
