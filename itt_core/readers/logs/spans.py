"""What rows of drives and of visits share: labels, positions, and a start with a length of time."""

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats
from itt_core.readers.cells.text import labels
from itt_core.readers.cells.timestamps import Moments, Times
from itt_core.readers.columns.mapping import Cells
from itt_core.readers.columns.positions import position_faults
from itt_core.readers.columns.times import TimeColumn, as_written
from itt_core.readers.logs.sieve import checked_times
from itt_core.readers.logs.survey import Survey
from itt_core.readers.zones import to_local

DAY_S = 86_400
SECOND = np.timedelta64(1, "s")


def label_column(cells: Cells, role: str, rows: int, otherwise: str = "") -> pa.Array:
    """Return the role's tidy text, or `otherwise` in every row if it has no column."""
    if role not in cells:
        return pa.repeat(otherwise, rows)
    codes, names = labels(cells[role])
    return pa.array(names, pa.string()).take(codes)


def usable_position(survey: Survey, cells: Cells, prefix: str, rows: int) -> tuple[Floats, Floats]:
    """Return degrees, with NaN where they are of no use. A place with a name can do without."""
    if not cells.keys() >= {f"{prefix}lat", f"{prefix}lon"}:
        return np.full(rows, np.nan), np.full(rows, np.nan)
    lat, lon = survey.axes.read(cells, prefix)
    bad = np.logical_or.reduce(list(position_faults(lat, lon).values()))
    return np.where(bad, np.nan, lat), np.where(bad, np.nan, lon)


def local_times(
    survey: Survey, times: TimeColumn, cells: Cells, read: Moments
) -> tuple[Times, bool]:
    """Return the times on the local clock, and whether some stay in UTC for want of a zone."""
    if survey.timezone is None and read.is_utc.any():
        written = as_written(times, cells, survey.day_first)
        return np.where(np.isnat(read.at), read.at, written.at), bool(written.is_utc.any())
    return to_local(read, survey.timezone), False


def end_times(survey: Survey, cells: Cells, start: Moments) -> Moments:
    """Read when each row ends. An end with no date of its own may be after midnight."""
    assert survey.end
    at, is_utc = survey.end.read(cells, survey.day_first)
    if survey.end.days in ("date", survey.start.role):
        at = np.where(start.at - at > DAY_S / 2 * SECOND, at + DAY_S * SECOND, at)
    return checked_times(Moments(at, is_utc))[0]
