"""The compact records that pings and halts are kept in.

Times are UTC milliseconds and positions whole microdegrees, so that sums are exact and a track
gives the same result however it is cut into pieces.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from itt_core.model.geo import EARTH_RADIUS_M

Records = NDArray[np.void]

MICRODEGREES = 1e6
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180

PING = np.dtype([("ms", "i8"), ("lat", "i4"), ("lon", "i4")])

# A stretch from ping time `first` to `last`, with its position as weighted sums. A step that
# spoils a drive is listed among the halts, with its `fault` and no weight.
HALT = np.dtype(
    [
        *((name, "i8") for name in ("first", "last", "arrival", "departure")),
        *((name, "i8") for name in ("weight", "lat_sum", "lon_sum")),
        ("doubt_m", "i4"),
        ("fault", "i4"),
    ]
)

# Why a ping or a drive is left out, as rows of REASONS.
SOUND, REPEAT, JUMP, GAP, LEAP, LOOP = range(6)
REASONS = (
    "",
    "repeated ping",
    "position jump",
    "drive across a gap in the signal",
    "drive with an impossible jump",
    "drive back to where it began",
)
DROPPED_PING = np.dtype([*PING.descr, ("fault", "i8")])


@dataclass(frozen=True, eq=False)
class Findings:
    """One vehicle's halts and dropped pings."""

    halts: Records
    dropped: Records


def records(dtype: np.dtype, **columns: np.ndarray | int) -> Records:
    """Records as many as the first column is long. Fields that are not given are 0."""
    made = np.zeros(np.size(next(iter(columns.values()))), dtype)
    for name, column in columns.items():
        made[name] = column
    return made


def stack(parts: Iterable[Records], dtype: np.dtype) -> Records:
    """The records of all parts, if any. Joining bytes is far quicker than `np.concatenate`."""
    return np.frombuffer(bytearray().join(part.data for part in parts), dtype)


def in_time_order(pings: Records) -> Records:
    """Pings of the same moment keep their order."""
    ms = pings["ms"]
    return pings if (ms[:-1] <= ms[1:]).all() else pings.take(np.argsort(ms, kind="stable"))
