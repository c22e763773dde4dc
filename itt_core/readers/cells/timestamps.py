"""Columns of dates with times: ISO 8601, other spellings, Unix times and spreadsheet serials."""

import re
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from itt_core.model.arrays import Floats
from itt_core.readers.cells.dates import moment
from itt_core.readers.cells.numbers import decimals, number
from itt_core.readers.cells.text import Mask, as_text, distinct, each, matches, to_mask, try_cast

Times = NDArray[np.datetime64]

NO_TIME = np.datetime64("NaT", "us")

_SERIAL_OF_1970 = 25_569
_SERIALS = (30_000, 75_000)
_UNIX_SECONDS = (4e8, 4.2e9)
_REST_OF_CLOCK = re.compile(r"([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?![\d:]|[.,]\d)(.*)", re.DOTALL)


class Moments(NamedTuple):
    """Times in microseconds: UTC where `is_utc`, else as on some clock, and NaT if unreadable."""

    at: Times
    is_utc: Mask


def timestamps(column: pa.Array, day_first: bool | None = None) -> Moments:
    if pa.types.is_timestamp(column.type):
        return _typed(column)
    if is_counted(column):
        return _counted(decimals(column))
    column = as_text(column)
    for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
        if (cast := try_cast(column, kind)) is not None:
            return _typed(cast)
    at, is_utc = _by_the_hour(column, day_first)
    odd = np.flatnonzero(np.isnat(at))
    at[odd], is_utc[odd] = _one_by_one(column.take(odd), day_first)
    return Moments(at, is_utc)


def in_either_order(column: pa.Array) -> Times:
    """Return the times, day or month first as more of them can be read. Good for a first look."""
    at = timestamps(column, True).at
    if not np.isnat(at).any():
        return at
    return min(at, timestamps(column, False).at, key=lambda times: np.isnat(times).sum())


def is_counted(column: pa.Array) -> bool:
    """Whether the column counts days or seconds, and does not spell dates out."""
    if pa.types.is_timestamp(column.type):
        return False
    filled = column.drop_null()
    first = as_text(filled[:: len(filled) // 9 + 1]).to_pylist()
    if any(re.match(r"0\d", cell) for cell in first):
        return False  # 040326 is a date of six digits, and no count
    times = _counted(np.array([number(cell) for cell in first])).at
    return bool(np.isnat(times).sum() < len(first) / 2)


def on_days(days: pa.Array, clocks: pa.Array, day_first: bool | None) -> Moments:
    """From dates in one column and times of day in another."""
    dates = pa.array(timestamps(days, day_first).at.astype("M8[D]"), from_pandas=True)
    clocks = as_text(clocks)
    if not to_mask(pc.match_substring(clocks, ":")).any():
        with_seconds = matches(clocks, r"^\d{5}").any()
        spell = partial(_spelled_clock, digits=6 if with_seconds else 4)
        clocks = pa.array(each(clocks, spell, object), pa.string())
    return timestamps(pc.binary_join_element_wise(as_text(dates), clocks, " "))


def _spelled_clock(cell: str, digits: int) -> str | None:
    """A time of day that was written as a share of the day, or as 83000 for 08:30:00."""
    if cell.isdecimal():
        return ":".join(re.findall("..", cell.zfill(digits)))
    if 0 <= (share := number(cell, "," in cell)) < 1:
        minutes, seconds = divmod(round(share * 86_400), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return cell or None


def _typed(column: pa.Array) -> Moments:
    at = column.to_numpy(zero_copy_only=False).astype("M8[us]", copy=False)
    return Moments(at, np.full(len(at), column.type.tz is not None))


def _counted(values: Floats) -> Moments:
    """Each unit puts the years 1983 to 2103 in a range of its own."""
    at, is_utc = np.full(len(values), NO_TIME), np.zeros(len(values), bool)
    for per_second in (1, 1e3, 1e6, 1e9):
        unix = (values > _UNIX_SECONDS[0] * per_second) & (values < _UNIX_SECONDS[1] * per_second)
        if unix.any():
            at[unix] = np.round(values[unix] * (1e6 / per_second)).astype(np.int64)
            is_utc |= unix
    serial = (values > _SERIALS[0]) & (values < _SERIALS[1])
    seconds = np.round((values[serial] - _SERIAL_OF_1970) * 86_400)
    at[serial] = seconds.astype(np.int64) * 1_000_000
    return Moments(at, is_utc)


def _by_the_hour(column: pa.Array, day_first: bool | None) -> Moments:
    """Cut at the first colon, a log has few different starts and ends for Python to read."""
    has_colon = pc.match_substring(column, ":")
    parts = pc.split_pattern(pc.if_else(has_colon, column, ":").fill_null(":"), ":", max_splits=1)
    start, starts = distinct(pc.list_element(parts, 0))
    end, ends = distinct(pc.list_element(parts, 1))
    rests = [_minutes_and_suffix(each) for each in ends]
    suffix, suffixes = distinct(pa.array([text for _, text in rests], pa.string()))
    minutes = np.array([micros for micros, _ in rests], np.int64).astype("m8[us]")
    pairs = pa.array(start.astype(np.int64) * len(suffixes) + suffix[end]).dictionary_encode()
    hours = [
        f"{starts[pair // len(suffixes)]}:00:00{suffixes[pair % len(suffixes)]}"
        for pair in pairs.dictionary.to_pylist()
    ]
    at, is_utc = _one_by_one(pa.array(hours, pa.string()), day_first)
    hour = pairs.indices.to_numpy()
    return Moments(at[hour] + minutes[end], is_utc[hour])


@lru_cache(maxsize=2**14)
def _minutes_and_suffix(end: str) -> tuple[int, str]:
    if parts := _REST_OF_CLOCK.fullmatch(end):
        return round((int(parts[1]) * 60 + float(parts[2] or 0)) * 1e6), parts[3]
    return 0, " unreadable"


def _one_by_one(column: pa.Array, day_first: bool | None) -> Moments:
    codes, cells = distinct(column)
    found = [moment(cell, day_first) for cell in cells]
    at = np.array([at for at, _ in found], "M8[us]")
    return Moments(at[codes], np.array([is_utc for _, is_utc in found], bool)[codes])
