"""The column that names a log's vehicles, where no header says which one it is."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats, Ints
from itt_core.model.geo import distance_m
from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.text import distinct, matches
from itt_core.readers.cells.timestamps import Times, in_either_order, on_days
from itt_core.readers.columns.content import looks_like, split_position
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.columns.names import says
from itt_core.readers.formats.sheet import Block

_TOO_FAST_M_S = 70
_FEW_JUMPS = 0.05
_SAMPLE_BYTES = 2**22
_FRACTION_OR_TIME = r"^\s*-?\d+[.,]\d+\s*$|\d:\d\d"


def vehicle_column(columns: Columns, free: Mapping[str, pa.Array]) -> str | None:
    """Return the column with the fewest values that sorts the rows into tracks one could drive.

    Rows that make a single track are left as one, unless a column's values follow one another
    in time, and either its header is that of an id or the file has no headers to go by.
    """
    names = [header for header, cells in free.items() if may_name_vehicles(header, cells)]
    if not names or not columns.headers.keys() >= {"lat", "lon"}:
        return None
    block = _same_hours(columns)
    cells = columns.cells(block)
    rows = _Rows(
        _times(cells), *_positions(cells, columns.headers["lat"] == columns.headers["lon"])
    )
    groups = {header: distinct(block.cells[header])[0] for header in names}
    as_one = rows.tracks(np.zeros(len(block), np.int64))
    apart = {header: rows.tracks(codes) for header, codes in groups.items()}
    counts = {header: len(np.unique(codes)) for header, codes in groups.items()}

    def fits(header: str) -> bool:
        own = apart[header]
        if as_one.jumps >= _FEW_JUMPS:
            return own.jumps <= max(as_one.jumps / 4, _FEW_JUMPS)
        # Vehicles that keep close together make no jumps, but a track that zigzags between them.
        zigzags = own.metres < as_one.metres / 3 and own.turns > len(block) / 4
        is_likely = bool(columns.guessed) or says(header, "key", "name")
        is_of_routes = says(header, "route", "trip") and says(header, "key")
        return zigzags or is_of_routes or (is_likely and own.turns < counts[header])

    def rank(header: str) -> tuple[bool, bool, int]:
        return counts[header] == 1, not says(header, "key"), counts[header]

    return min(filter(fits, names), key=rank, default=None)


@dataclass(frozen=True)
class _Tracks:
    """`jumps` is the share of steps that are too fast. `turns` counts how often, in the order of
    time, a row is of another track than the one before.
    """

    jumps: float
    metres: float
    turns: int


@dataclass(frozen=True, eq=False)
class _Rows:
    at: Times
    lat: Floats
    lon: Floats

    def tracks(self, vehicles: Ints) -> _Tracks:
        order = np.lexsort((self.at, vehicles))
        same = vehicles[order[:-1]] == vehicles[order[1:]]
        before, after = order[:-1][same], order[1:][same]
        seconds = (self.at[after] - self.at[before]) / np.timedelta64(1, "s")
        metres = distance_m(self.lat[before], self.lon[before], self.lat[after], self.lon[after])
        jumps = np.count_nonzero(metres > _TOO_FAST_M_S * (seconds + 1)) / max(len(metres), 1)
        turns = np.count_nonzero(np.diff(vehicles[np.argsort(self.at, kind="stable")]))
        return _Tracks(jumps, float(np.nansum(metres)), int(turns))


def may_name_vehicles(header: str, cells: pa.Array) -> bool:
    """Whether the cells repeat as the names of vehicles do, and are no measurements."""
    if says(header, "measure") or matches(cells, _FRACTION_OR_TIME).sum() > len(cells) / 2:
        return False
    return looks_like("repeats", cells) and set(distinct(cells)[1]) not in ({"0"}, {"1"})


def _same_hours(columns: Columns) -> Block:
    """Rows of the whole file. A long one gives the same hours of every vehicle, in any order."""
    every = columns.sheet.file.size // _SAMPLE_BYTES + 1
    blocks = []
    for block in columns.sheet.blocks():
        hours = _times(columns.cells(block)).astype("M8[h]").astype(np.int64)
        # Shifting by the day keeps the hours from being the same ones of each day.
        blocks.append(block.take(np.flatnonzero((hours + hours // 24) % every == 0)))
    sample = Block.join(blocks)
    return sample if len(sample) else columns.sheet.sample


def _times(cells: Cells) -> Times:
    column = cells["timestamp"] if "timestamp" in cells else cells["arrival"]
    at = in_either_order(column)
    if np.isnat(at).all():
        days = cells.get("date", pa.repeat("2000-01-01", len(column)))
        at = on_days(pa.array(in_either_order(days), from_pandas=True), column, None).at
    return at


def _positions(cells: Cells, in_one_cell: bool) -> tuple[Floats, Floats]:
    columns = split_position(cells["lat"]) if in_one_cell else (cells["lat"], cells["lon"])
    lat, lon = (np.clip(degrees(column), -180, 180) for column in columns)
    return lat, lon
