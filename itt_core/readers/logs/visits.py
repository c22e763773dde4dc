"""Rows of stop reports and delivery scans, a block at a time."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.readers.cells.text import to_mask
from itt_core.readers.cells.timestamps import NO_TIME
from itt_core.readers.formats.sheet import Block
from itt_core.readers.logs import spans
from itt_core.readers.logs.legs import Rows
from itt_core.readers.logs.sieve import checked_times, sift
from itt_core.readers.logs.survey import Survey
from itt_core.readers.logs.vehicles import vehicle_of
from itt_core.readers.zones import seconds_between

VISITS = pa.schema(
    {
        "vehicle": pa.string(),
        "arrival": pa.timestamp("us"),
        "departure": pa.timestamp("us"),
        "lat": pa.float64(),
        "lon": pa.float64(),
        "place": pa.string(),
        "is_scan": pa.bool_(),
    }
)
_LONGEST_STAY_S = 366 * spans.DAY_S


def read_visits(survey: Survey, block: Block) -> Rows:
    """Read a block of visits. A scan is a visit that arrives and departs at its one time.

    A row with only one of its two times, or with no place, is kept: it still shows that the
    vehicle stopped between the rows around it.
    """
    cells, sheet, rows = survey.columns.cells(block), survey.columns.sheet, len(block)
    start, faults = checked_times(survey.start.read(cells, survey.day_first))
    arrival, in_utc = spans.local_times(survey, survey.start, cells, start)
    departure = arrival
    if survey.end:
        end = spans.end_times(survey, cells, start)
        departure, ends_in_utc = spans.local_times(survey, survey.end, cells, end)
        in_utc |= ends_in_utc
        faults["missing or unreadable time"] &= np.isnat(departure)
        faults["departure before arrival"] = seconds_between(start, end, survey.timezone) < 0
    elif survey.duration:
        stay_s = survey.duration(cells["duration_s"])
        known = (stay_s >= 0) & (stay_s < _LONGEST_STAY_S)
        stay = np.where(known, stay_s * 1e6, 0).astype("m8[us]")
        departure = np.where(known, arrival + stay, NO_TIME)
    if survey.names_vehicles:
        vehicle = spans.label_column(cells, "vehicle", rows)
        faults["no vehicle"] = to_mask(pc.equal(vehicle, ""))
    else:
        vehicle = pa.repeat(vehicle_of(sheet), rows)
    lat, lon = spans.usable_position(survey, cells, "", rows)
    place = spans.label_column(cells, "place", rows)
    is_scan = np.full(rows, survey.columns.kind == "scans")
    keep, dropped = sift(sheet.name, block, faults)
    table = pa.table([vehicle, arrival, departure, lat, lon, place, is_scan], schema=VISITS)
    return Rows(table.filter(keep), dropped, in_utc)
