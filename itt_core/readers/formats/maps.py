"""What GPX, KML and GeoJSON files hold, as tables: timed tracks, and places with their details."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from itt_core.model.errors import InputError
from itt_core.readers.cells.timestamps import timestamps
from itt_core.readers.formats.layout import MOST_COLUMNS, distinct_headers, too_wide
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.sources import File

Record = dict[str, str]


class Fix(NamedTuple):
    """One point of a track, as the file spells it."""

    lat: str
    lon: str
    time: str
    track: str


@dataclass
class MapContent:
    """What a reader has found in a map file so far.

    `faults` says, by a fix's number, why it is of no use. `shapes` counts the lines without times
    and the areas, which are neither tracks nor places.
    """

    file: File
    time_header: str = "time"
    fixes: list[Fix] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)
    places: list[Record] = field(default_factory=list)
    shapes: int = 0
    notes: list[str] = field(default_factory=list)

    def add_place(self, lat: str, lon: str, details: Mapping[str, str]) -> None:
        """Add a place. Details that are empty or only repeat its position are left out."""
        kept = {key: cell for key, cell in details.items() if cell and cell not in (lat, lon)}
        self.places.append(kept | {"lat": lat, "lon": lon})

    def unpaired(self, track: str, times: int, positions: int) -> InputError:
        return InputError(
            f"{self.file.name}: {track} has {times:,} times for {positions:,} positions, so they "
            "cannot be paired. Export it again."
        )

    def sheets(self) -> list[Sheet]:
        """Return a table of the places and one of the tracks, as far as the file has them."""
        name = self.file.name
        if self.shapes and not (self.fixes or self.places or self.file.listed):
            raise InputError(
                f"{name} holds only lines without times, or areas. A log needs a time for each "
                "point, and a stop list a point for each stop. Export it with those."
            )
        sheets = []
        if self.places:
            left_out = f"Lines and areas in {name} were left out: {self.shapes:,}."
            notes = [*self.notes, left_out] if self.shapes else self.notes
            sheets.append(Sheet(self.file, block_of(self.file, self.places), notes=notes))
        if self.fixes:
            label = ("vehicle",) if _driven_at_once(self.fixes) else ()
            numbers = range(1, len(self.fixes) + 1)
            headers = ("lat", "lon", self.time_header, *label)
            block = Block.of(headers, self.fixes, numbers, self.faults)
            names = {fix.track for fix in self.fixes}
            track = names.pop() if len(names) == 1 else "track"
            sheets.append(Sheet(self.file, block, notes=self.notes, track=track))
        return sheets


def block_of(file: File, records: Sequence[Record]) -> Block:
    """Return a row for each record, with a column for every key that any of them has."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > MOST_COLUMNS:
        raise too_wide(file)
    rows = [[record.get(key, "") for key in keys] for record in records]
    return Block.of(distinct_headers(keys), rows, range(1, len(rows) + 1))


def _driven_at_once(fixes: Sequence[Fix]) -> bool:
    """Tracks that overlap in time are different vehicles; others are one vehicle's trips."""
    rows = defaultdict(list)
    for row, fix in enumerate(fixes):
        rows[fix.track].append(row)
    if len(rows) < 2:
        return False
    at = timestamps(pa.array([fix.time or None for fix in fixes], pa.string())).at
    known = (at[own][~np.isnat(at[own])] for own in rows.values())
    spans = sorted((times.min(), times.max()) for times in known if len(times))
    return any(later[0] < earlier[1] for earlier, later in pairwise(spans))
