"""Rows of trips or legs, from blocks of cells to one table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.model.arrays import Floats
from itt_core.readers.cells.text import Mask, labels
from itt_core.readers.cells.timestamps import Moments
from itt_core.readers.columns.mapping import Cells
from itt_core.readers.columns.positions import position_faults
from itt_core.readers.columns.roles import TRIP_ENDS
from itt_core.readers.columns.times import as_written
from itt_core.readers.formats.sheet import Block
from itt_core.readers.logs.sieve import checked_times, sift
from itt_core.readers.logs.survey import Survey
from itt_core.readers.zones import to_local, to_utc

_DAY_S = 86_400
_SECOND = np.timedelta64(1, "s")
_SCHEMA = pa.schema(
    {
        "origin": pa.string(),
        "destination": pa.string(),
        "departure": pa.timestamp("us"),
        "duration_s": pa.float64(),
        "vehicle": pa.string(),
        **dict.fromkeys(TRIP_ENDS, pa.float64()),
    }
)


@dataclass(frozen=True, eq=False)
class Legs:
    """What is kept of a block. If `in_utc`, no time zone was known to make departures local."""

    table: pa.Table
    dropped: list[pd.DataFrame]
    in_utc: bool


def read_legs(survey: Survey, block: Block) -> Legs:
    cells, sheet = survey.columns.cells(block), survey.columns.sheet
    start, faults = checked_times(survey.start.read(cells, survey.day_first))
    shown = start
    if survey.timezone is None and start.is_utc.any():
        shown = as_written(survey.start, cells, survey.day_first)
    table = {
        "departure": to_local(shown, survey.timezone),
        "duration_s": (duration_s := _duration_s(survey, cells, start)),
        "vehicle": _labels(cells, "vehicle", len(block), sheet.vehicle),
    }
    for end, which in (("origin", "start"), ("destination", "end")):
        table[end] = _labels(cells, end, len(block))
        lat, lon = _position(survey, cells, end, len(block))
        table |= {f"{end}_lat": lat, f"{end}_lon": lon}
        unnamed: Mask = pc.equal(table[end], "").to_numpy(zero_copy_only=False)
        faults[f"no usable {which} place"] = unnamed & np.isnan(lat)
    faults["missing or unreadable duration or arrival"] = np.isnan(duration_s)
    faults["duration of zero or less"] = duration_s <= 0
    faults["duration of more than a day"] = duration_s > _DAY_S
    keep, dropped = sift(sheet.name, block, faults)
    in_utc = survey.timezone is None and bool(shown.is_utc.any())
    return Legs(pa.table(table, _SCHEMA).filter(keep), dropped, in_utc)


def legs_table(parts: Sequence[Legs]) -> pd.DataFrame:
    return pa.concat_tables([_SCHEMA.empty_table(), *(part.table for part in parts)]).to_pandas()


def _labels(cells: Cells, role: str, rows: int, otherwise: str = "") -> pa.Array:
    if role not in cells:
        return pa.repeat(otherwise, rows)
    codes, names = labels(cells[role])
    return pa.array(names, pa.string()).take(codes)


def _position(survey: Survey, cells: Cells, end: str, rows: int) -> tuple[Floats, Floats]:
    """NaN where it is of no use; a place with a name can do without."""
    if not cells.keys() >= {f"{end}_lat", f"{end}_lon"}:
        return np.full(rows, np.nan), np.full(rows, np.nan)
    lat, lon = survey.axes.read(cells, f"{end}_")
    bad = np.logical_or.reduce(list(position_faults(lat, lon).values()))
    return np.where(bad, np.nan, lat), np.where(bad, np.nan, lon)


def _duration_s(survey: Survey, cells: Cells, start: Moments) -> Floats:
    if survey.duration:
        return survey.duration(cells["duration_s"])
    assert survey.end
    at, is_utc = survey.end.read(cells, survey.day_first)
    if survey.end.days in ("date", "departure"):
        # An arrival with no date of its own may be after midnight.
        at = np.where(start.at - at > _DAY_S / 2 * _SECOND, at + _DAY_S * _SECOND, at)
    end, _ = checked_times(Moments(at, is_utc))
    by_the_clock = (end.at - start.at) / _SECOND
    if survey.timezone is None:
        return by_the_clock
    # In the hour that comes twice, the shortest reading that makes a drive is the likeliest.
    starts, ends = to_utc(start, survey.timezone), to_utc(end, survey.timezone)
    readings = np.array([(until - since) / _SECOND for since in starts for until in ends])
    shortest = np.where(readings > 0, readings, np.inf).min(axis=0)
    return np.where(np.isinf(shortest) | (by_the_clock == 0), by_the_clock, shortest)
