"""The plain records that compiled code reads and writes. Times are UTC milliseconds."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from itt_core.model.geo import EARTH_RADIUS_M

Records = NDArray[np.void]

MICRODEGREES = 1e6
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180

PING = np.dtype([("ms", "i8"), ("lat", "f8"), ("lon", "f8")])

# A stretch from ping time `first` to `last`. Its position is held as weighted sums of whole
# microdegrees, so that a halt cut in two and joined again is exactly what it was. A step that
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


class Limits(NamedTuple):
    """`VisitRules` in the form that compiled code takes."""

    min_stay_s: float
    stay_radius_m: float
    max_gap_s: float
    max_speed_m_s: float
    look_ms: int


def stack(parts: Iterable[Records], dtype: np.dtype) -> Records:
    """The records of all parts, if any. Joining bytes is far quicker than `np.concatenate`."""
    return np.frombuffer(bytearray().join(part.data for part in parts), dtype)
