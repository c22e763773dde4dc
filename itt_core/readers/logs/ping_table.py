"""The pings of all blocks gathered into one table."""

import numpy as np
import pandas as pd

from itt_core.readers.logs.pings import Doubt, Pings
from itt_core.readers.logs.repeated_hour import place_in_time

_KINDS = ("int32", "datetime64[us]", "float64", "float64")


class PingTable:
    """Its columns grow in place. Joining blocks at the end takes twice the memory, and longer."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}
        self._columns = [bytearray() for _ in _KINDS]
        self._rows = 0
        self._dropped: list[pd.DataFrame] = []
        self._doubts: list[Doubt] = []

    def add(self, part: Pings) -> None:
        codes = [self._codes.setdefault(name, len(self._codes)) for name in part.names]
        vehicle = np.array(codes, np.int32).take(part.vehicle)
        for column, values in zip(
            self._columns, (vehicle, part.at, part.lat, part.lon), strict=True
        ):
            column += np.ascontiguousarray(values).view(np.uint8).data
        if doubt := part.doubt:
            self._doubts.append(Doubt(self._rows + doubt.places, doubt.later, doubt.rows))
        self._dropped += part.dropped
        self._rows += len(vehicle)

    def finish(self, timezone: str) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
        """All pings in the order they were added, and the rows that were dropped."""
        vehicle, at, lat, lon = self._settled()
        stamps, zoned = at.view(np.int64), pd.DatetimeTZDtype("us", timezone)
        table = {
            "vehicle": self._named(vehicle),
            "timestamp": pd.DatetimeIndex(stamps, dtype=zoned, copy=False),
            "lat": lat,
            "lon": lon,
        }
        return pd.DataFrame(table, copy=False), self._dropped

    def _settled(self) -> list[np.ndarray]:
        """The columns, with each ping of a repeated hour placed in time or dropped."""
        columns = [np.frombuffer(*each) for each in zip(self._columns, _KINDS, strict=True)]
        if not self._doubts:
            return columns
        vehicle, at = columns[:2]
        places = np.concatenate([doubt.places for doubt in self._doubts])
        later = np.concatenate([doubt.later for doubt in self._doubts])
        at[places] = place_in_time(vehicle, at, places, later)
        lost = np.isnat(at[places])
        if not lost.any():
            return columns
        self._dropped.append(pd.concat([doubt.rows for doubt in self._doubts])[lost])
        return [np.delete(column, places[lost]) for column in columns]

    def _named(self, vehicle: np.ndarray) -> pd.Categorical:
        """The vehicles that have any pings, in the order of their names."""
        names = sorted(self._codes)
        if self._dropped or "" in names:
            pings = np.bincount(vehicle, minlength=len(names))
            names = [name for name in names if pings[self._codes[name]]]
        categories = pd.Index(names, dtype="str")
        places = categories.get_indexer(list(self._codes))
        codes = places.astype(np.min_scalar_type(-len(names) - 2))[vehicle]
        return pd.Categorical.from_codes(codes, categories, validate=False)
