"""Results set aside on disk until they are needed, so that a long log does not fill the memory."""

import os
import pickle
import tempfile
from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import IO, Any

import numpy as np
import pandas as pd

from itt_core.gps.pieces import Piece, clashes
from itt_core.model.errors import InputError

# A file's own legs, and its rows of visits.
Tables = tuple[pd.DataFrame, pd.DataFrame]

# What stays in memory of a piece: its file's number, its place on disk and two spans.
_ENTRY = np.dtype([("file", "i8"), ("offset", "i8"), ("cover", "i8", 2), ("owned", "i8", 2)])


class Spool:
    """Every file's pieces and tables, in a temporary file that no one else can write to."""

    def __init__(self, store: IO[bytes]) -> None:
        self._store = store
        self._tables: dict[int, int] = {}
        self._index: dict[str, array[int]] = defaultdict(lambda: array("q"))

    @property
    def has_tracks(self) -> bool:
        return bool(self._index)

    def add(self, file: int, pieces: Mapping[str, Piece], tables: Tables) -> None:
        """Keep what a file holds, in place of anything kept for it before."""
        if any(map(len, tables)):
            self._tables[file] = self._write(tables)
        for vehicle, piece in pieces.items():
            self._index[vehicle].extend([file, self._write(piece), *piece.cover, *piece.owned])

    def clashing(self) -> dict[int, set[str]]:
        """The files with pieces that clash, and the vehicles of those."""
        found = defaultdict(set)
        for vehicle in self._index:
            entries = self._entries(vehicle)
            for file in entries["file"][clashes(entries["cover"], entries["owned"])].tolist():
                found[file].add(vehicle)
        return found

    def tables(self) -> Iterator[Tables]:
        return (self._read(self._tables[file]) for file in sorted(self._tables))

    def tracks(self) -> Iterator[tuple[str, list[Piece]]]:
        """Each vehicle, by name, with its pieces in the order of the files."""
        for vehicle in sorted(self._index):
            yield vehicle, [self._read(offset) for offset in self._entries(vehicle)["offset"]]

    def _entries(self, vehicle: str) -> np.ndarray:
        latest_first = np.frombuffer(self._index[vehicle], _ENTRY)[::-1]
        return latest_first[np.unique(latest_first["file"], return_index=True)[1]]

    def _write(self, result: object) -> int:
        try:
            offset = self._store.seek(0, os.SEEK_END)
            pickle.dump(result, self._store, pickle.HIGHEST_PROTOCOL)
            self._store.flush()
        except OSError as error:
            raise InputError(
                f"Cannot keep working data in {tempfile.gettempdir()}: {error.strerror}. "
                "Make room there, or name another folder in the variable TMPDIR."
            ) from None
        return offset

    def _read(self, offset: int) -> Any:
        self._store.seek(offset)
        return pickle.load(self._store)
