"""Rows of pings, from blocks of cells to one table."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pandas as pd
import pyarrow as pa

from itt_core.model.arrays import Floats, Ints
from itt_core.readers.cells.text import each, labels, plain
from itt_core.readers.cells.timestamps import Times
from itt_core.readers.columns.mapping import Cells
from itt_core.readers.columns.positions import position_faults
from itt_core.readers.formats.sheet import Block
from itt_core.readers.logs.repeated_hour import place_in_time
from itt_core.readers.logs.sieve import checked_times, sift, with_reasons
from itt_core.readers.logs.survey import Survey
from itt_core.readers.logs.vehicles import vehicle_of
from itt_core.readers.zones import to_utc

SKIPPED_HOUR = "time in the hour that a clock change skips"

_REPEATED_HOUR = "time in the hour that a clock change repeats"
_NO_FIX = frozenset(["0", "false", "no", "n", "v", "no fix", "nofix", "none", "invalid", "falsch"])


@dataclass(frozen=True, eq=False)
class Doubt:
    """The pings at `places` may be `later`. `rows` are theirs, in case they must be dropped."""

    places: Ints
    later: Times
    rows: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Pings:
    """What is kept of a block. `vehicle` points into `names`, and `at` is UTC."""

    names: list[str]
    vehicle: Ints
    at: Times
    lat: Floats
    lon: Floats
    dropped: list[pd.DataFrame]
    doubt: Doubt | None


def read_pings(survey: Survey, block: Block) -> Pings:
    cells, file = survey.columns.cells(block), survey.columns.sheet.name
    lat, lon = survey.axes.read(cells)
    moments, bad_times = checked_times(survey.start.read(cells, survey.day_first))
    earliest, latest = to_utc(moments, survey.timezone or "UTC")
    vehicle, names = _vehicles(survey, cells)
    faults = {}
    if "valid" in cells:
        faults["no GPS fix"] = each(cells["valid"], lambda cell: plain(cell) in _NO_FIX, bool)
    faults |= position_faults(lat, lon) | bad_times | {SKIPPED_HOUR: np.isnat(earliest)}
    if "" in names:
        faults["no vehicle"] = np.array([not name for name in names])[vehicle]
    keep, dropped = sift(file, block, faults)

    doubt = None
    if (twice := keep & (earliest != latest)).any():
        aside = with_reasons(file, block.take(np.flatnonzero(twice)), _REPEATED_HOUR)
        doubt = Doubt(np.flatnonzero(twice[keep]), latest[twice], aside)
    rows = slice(None) if keep.all() else keep
    return Pings(names, vehicle[rows], earliest[rows], lat[rows], lon[rows], dropped, doubt)


def pings_table(parts: Sequence[Pings], timezone: str) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """All pings in the order of their files, and the rows that were dropped."""
    names = sorted({name for part in parts for name in part.names})
    codes = {name: code for code, name in enumerate(names)}
    kind = np.int16 if len(names) < 2**15 else np.int32
    vehicle = _joined([np.array([codes[n] for n in p.names], kind)[p.vehicle] for p in parts], kind)
    at = _joined([part.at for part in parts], "M8[us]")
    lat, lon = _joined([p.lat for p in parts], float), _joined([p.lon for p in parts], float)
    dropped = [rows for part in parts for rows in part.dropped]

    if doubt := _all_doubts(parts):
        at[doubt.places] = placed = place_in_time(vehicle, at, doubt.places, doubt.later)
        if (lost := np.isnat(placed)).any():
            dropped.append(doubt.rows[lost])
            gone = doubt.places[lost]
            vehicle, at, lat, lon = (np.delete(column, gone) for column in (vehicle, at, lat, lon))

    vehicles = pd.Categorical.from_codes(vehicle, pd.Index(names, dtype="str"), validate=False)
    if dropped or "" in names:
        has_pings = np.bincount(vehicle, minlength=len(names)) > 0
        vehicles = vehicles.set_categories(vehicles.categories[has_pings])
    zoned = pd.DatetimeTZDtype("us", timezone)
    stamps = pd.DatetimeIndex(at.view(np.int64), dtype=zoned, copy=False)
    table = {"vehicle": vehicles, "timestamp": stamps, "lat": lat, "lon": lon}
    return pd.DataFrame(table, copy=False), dropped


def _vehicles(survey: Survey, cells: Cells) -> tuple[Ints, list[str]]:
    codes, names = labels(cells.get("vehicle", pa.nulls(len(cells["lat"]))))
    if not survey.names_vehicles:
        names = [name or vehicle_of(survey.columns.sheet) for name in names]
    return codes, names


def _all_doubts(parts: Sequence[Pings]) -> Doubt | None:
    starts = accumulate((len(part.at) for part in parts), initial=0)
    found = [(start, part.doubt) for part, start in zip(parts, starts, strict=False) if part.doubt]
    if not found:
        return None
    return Doubt(
        np.concatenate([start + doubt.places for start, doubt in found]),
        np.concatenate([doubt.later for _, doubt in found]),
        pd.concat([doubt.rows for _, doubt in found], ignore_index=True),
    )


def _joined(arrays: list[np.ndarray], kind: type | str) -> np.ndarray:
    return np.concatenate([np.empty(0, kind), *arrays])
