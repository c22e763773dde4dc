"""Rows of pings, a block at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from itt_core.model.arrays import Floats, Ints
from itt_core.readers.cells.text import each, labels, plain
from itt_core.readers.cells.timestamps import Times
from itt_core.readers.columns.mapping import Cells
from itt_core.readers.columns.positions import position_faults
from itt_core.readers.formats.sheet import NO_FIX, Block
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
        faults[NO_FIX] = each(cells["valid"], lambda cell: plain(cell) in _NO_FIX, bool)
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


def _vehicles(survey: Survey, cells: Cells) -> tuple[Ints, list[str]]:
    codes, names = labels(cells.get("vehicle", pa.nulls(len(cells["lat"]))))
    if not survey.names_vehicles:
        names = [name or vehicle_of(survey.columns.sheet) for name in names]
    return codes, names
