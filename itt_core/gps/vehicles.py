"""A table of pings dealt out by vehicle."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import TypeVar

import numpy as np
import pandas as pd

from itt_core.gps.records import MICRODEGREES, PING, Records, in_time_order, records, stack

T = TypeVar("T")

# So many rows are dealt at a time, which keeps them in the processor's cache.
_BLOCK_ROWS = 2**17
# On shorter tracks, threads spend more time waiting for each other than they save.
_THREADED_PINGS = 15_000
_MOST_THREADS = 8


def map_tracks(work: Callable[[str, Records], T], pings: pd.DataFrame) -> Iterator[tuple[str, T]]:
    """Each vehicle, by name, with what `work` makes of its pings in time order."""
    if pings.empty:
        return
    vehicles = pings["vehicle"].astype("category").array
    if vehicles.codes.min() < 0:
        raise ValueError("Every ping must name its vehicle.")
    us = pings["timestamp"].to_numpy("M8[us]").view(np.int64)
    columns = vehicles.codes, us, pings["lat"].to_numpy(float), pings["lon"].to_numpy(float)
    labels = [str(label) for label in vehicles.categories]
    parts: dict[str, list[Records]] = {}

    def deal(start: int) -> dict[int, Records]:
        return _by_code(*(column[start : start + _BLOCK_ROWS] for column in columns))

    def examine(name: str) -> tuple[str, T]:
        return name, work(name, in_time_order(stack(parts.pop(name), PING)))

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for block in pool.map(deal, range(0, len(pings), _BLOCK_ROWS)):
            for code, part in block.items():
                parts.setdefault(labels[code], []).append(part)
        long = len(pings) >= _THREADED_PINGS * len(parts)
        yield from pool.map(examine, sorted(parts)) if long else map(examine, sorted(parts))


def _by_code(
    codes: np.ndarray, us: np.ndarray, lat: np.ndarray, lon: np.ndarray
) -> dict[int, Records]:
    order = np.argsort(codes, kind="stable")
    pings = records(
        PING, ms=us // 1000, lat=np.rint(lat * MICRODEGREES), lon=np.rint(lon * MICRODEGREES)
    ).take(order)
    codes = codes.take(order)
    bounds = [0, *(np.flatnonzero(codes[1:] != codes[:-1]) + 1).tolist(), len(codes)]
    return {int(codes[start]): pings[start:end] for start, end in pairwise(bounds)}
