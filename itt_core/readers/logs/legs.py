"""Rows of trips or legs, a block at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.readers.cells.numbers import decimals
from itt_core.readers.cells.text import matches, to_mask
from itt_core.readers.columns.roles import TRIP_ENDS
from itt_core.readers.formats.sheet import Block
from itt_core.readers.logs import spans
from itt_core.readers.logs.sieve import checked_times, sift
from itt_core.readers.logs.survey import Survey
from itt_core.readers.zones import seconds_between

LEGS = pa.schema(
    {
        "origin": pa.string(),
        "destination": pa.string(),
        "departure": pa.timestamp("us"),
        "duration_s": pa.float64(),
        "vehicle": pa.string(),
        **dict.fromkeys(TRIP_ENDS, pa.float64()),
    }
)
# Columns that `itt legs` writes. They are read back under these very names.
_MEASURES = ("origin_stay_s", "destination_stay_s", "origin_doubt_m", "destination_doubt_m")


@dataclass(frozen=True, eq=False)
class Rows:
    """What is kept of a block of drives or visits. If `in_utc`, no zone made its times local."""

    table: pa.Table
    dropped: list[pd.DataFrame]
    in_utc: bool


def read_legs(survey: Survey, block: Block) -> Rows:
    """Read a block of drives, and drop those that lack a place, a departure or a sound duration."""
    cells, sheet = survey.columns.cells(block), survey.columns.sheet
    start, faults = checked_times(survey.start.read(cells, survey.day_first))
    departure, in_utc = spans.local_times(survey, survey.start, cells, start)
    if survey.duration:
        duration_s = survey.duration(cells["duration_s"])
    else:
        duration_s = seconds_between(start, spans.end_times(survey, cells, start), survey.timezone)
    vehicle = spans.label_column(cells, "vehicle", len(block), sheet.vehicle)
    columns = {"departure": departure, "duration_s": duration_s, "vehicle": vehicle}
    for end, which in (("origin", "start"), ("destination", "end")):
        columns[end] = spans.label_column(cells, end, len(block))
        lat, lon = spans.usable_position(survey, cells, f"{end}_", len(block))
        columns |= {f"{end}_lat": lat, f"{end}_lon": lon}
        faults[f"no usable {which} place"] = to_mask(pc.equal(columns[end], "")) & np.isnan(lat)
    faults["missing or unreadable duration or arrival"] = np.isnan(duration_s)
    faults["duration of zero or less"] = duration_s <= 0
    faults["duration of more than a day"] = duration_s > spans.DAY_S
    keep, dropped = sift(sheet.name, block, faults)
    return Rows(_with_stays(pa.table(columns, LEGS), block).filter(keep), dropped, in_utc)


def _with_stays(table: pa.Table, block: Block) -> pa.Table:
    headers = block.cells.schema.names
    for name in (name for name in _MEASURES if name in headers):
        values = decimals(block.cells[name])
        is_sound = np.isfinite(values) & (values >= 0)
        table = table.append_column(name, pa.array(np.where(is_sound, values, np.nan)))
    if "includes_stay" in headers:
        marked = matches(block.cells["includes_stay"], r"(?i)^\s*(true|yes|1|wahr|vrai)\s*$")
        table = table.append_column("includes_stay", pa.array(marked))
    return table
