"""Pings as plain arrays in driving order, and the steps between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.geo import EARTH_RADIUS_M

METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180

# Longer than any look ahead or back, so that none reaches from one vehicle into the next.
_BETWEEN_VEHICLES_MS = 3_600_000

Rows = Ints | slice


@dataclass(frozen=True, eq=False)
class Track:
    """Pings sorted by vehicle, then time. `vehicle` indexes `names`; `ms` is UTC milliseconds.
    `rows` numbers the pings as they were before any was taken out.

    Step `i` leads from ping `i` to ping `i + 1`. A step from one vehicle to the next has NaN for
    its length and duration, so it passes no test.
    """

    names: pd.Index
    vehicle: Ints
    ms: Ints
    lat: Floats
    lon: Floats
    rows: Ints

    def __len__(self) -> int:
        return len(self.ms)

    def __getitem__(self, rows: Rows | Bools) -> "Track":
        columns = (self.vehicle, self.ms, self.lat, self.lon, self.rows)
        return Track(self.names, *(column[rows] for column in columns))

    def without(self, unwanted: Bools) -> "Track":
        return self[~unwanted] if unwanted.any() else self

    @cached_property
    def handovers(self) -> Ints:
        """The steps that lead from one vehicle to the next."""
        return np.flatnonzero(self.vehicle[1:] != self.vehicle[:-1])

    def ends(self) -> tuple[Ints, Ints]:
        """Each vehicle's first and last ping."""
        if not len(self):
            return self.handovers, self.handovers
        return np.r_[0, self.handovers + 1], np.r_[self.handovers, len(self) - 1]

    @cached_property
    def step_s(self) -> Floats:
        seconds = np.diff(self.ms) / 1000
        seconds[self.handovers] = np.nan
        return seconds

    @cached_property
    def step_m(self) -> Floats:
        metres = self.distance_m(slice(None, -1), slice(1, None))
        metres[self.handovers] = np.nan
        return metres

    @cached_property
    def clock_ms(self) -> Ints:
        """A time that rises through all vehicles, so one search finds any ping's neighbours."""
        steps = np.diff(self.ms, prepend=self.ms[:1])
        steps[self.handovers + 1] = _BETWEEN_VEHICLES_MS
        return np.cumsum(steps, out=steps)

    @cached_property
    def lon_scale(self) -> NDArray[np.float32]:
        """The length of a degree of longitude at each ping, in degrees of latitude."""
        return np.cos(self.lat.astype(np.float32) * np.float32(np.pi / 180))

    def offset_m(self, start: Rows, end: Rows) -> Floats:
        """Metres north (first row) and east from some pings to others, on a locally flat map."""
        east = (self.lon[end] - self.lon[start]) * self.lon_scale[start]
        return METRES_PER_DEGREE * np.array([self.lat[end] - self.lat[start], east])

    def distance_m(self, start: Rows, end: Rows) -> Floats:
        """The length of `offset_m`, worked out in place because every ping passes through here."""
        north, east = self.lat[end] - self.lat[start], self.lon[end] - self.lon[start]
        east *= self.lon_scale[start]
        north *= north
        north += np.square(east, out=east)
        return np.multiply(np.sqrt(north, out=north), METRES_PER_DEGREE, out=north)

    def table(self) -> pd.DataFrame:
        """The pings in the form that `in_order` takes."""
        columns = {"timestamp": to_utc(self.ms), "lat": self.lat, "lon": self.lon}
        return pd.DataFrame({"vehicle": self.names.take(self.vehicle), **columns})


def to_utc(ms: Ints | pd.Series) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.asarray(ms, dtype=np.int64).view("M8[ms]"), tz="UTC")


def to_local(times: pd.DatetimeIndex, timezone: str) -> pd.DatetimeIndex:
    """What the clock on the wall showed, without a zone."""
    return times.tz_convert(timezone).tz_localize(None).as_unit("us")


def in_order(pings: pd.DataFrame, block_size: int) -> Iterator[tuple[Ints, Track]]:
    """The pings by vehicle and time, in blocks, each with its rows in `pings`.

    Pings of the same moment keep their order. There is always a block, if only an empty one.
    """
    vehicles = pings["vehicle"].astype("category")
    names, codes = vehicles.cat.categories.astype(str), vehicles.cat.codes.to_numpy()
    times = np.asarray(pings["timestamp"].values)
    lat, lon = pings["lat"].to_numpy(float), pings["lon"].to_numpy(float)
    ticks_per_ms = np.timedelta64(1, "ms") / np.timedelta64(1, np.datetime_data(times.dtype)[0])

    # Sorting the small codes takes linear time, and most vehicles' pings are then in order.
    order = np.argsort(codes, kind="stable")
    ticks = times.view(np.int64)[order]
    codes = codes[order]
    backwards = np.flatnonzero((ticks[1:] < ticks[:-1]) & (codes[1:] == codes[:-1]))
    unsorted = pd.unique(codes[backwards])
    starts, ends = (np.searchsorted(codes, unsorted, side) for side in ("left", "right"))
    for own in map(slice, starts, ends):
        by_time = np.argsort(ticks[own], kind="stable")
        order[own], ticks[own] = order[own][by_time], ticks[own][by_time]

    for start in range(0, max(len(order), 1), block_size):
        block = slice(start, start + block_size)
        rows = order[block]
        ms = ticks[block] // int(ticks_per_ms) if ticks_per_ms >= 1 else ticks[block] * 1000
        yield rows, Track(names, codes[block], ms, lat[rows], lon[rows], np.arange(len(rows)))
