"""The way from one ping to another, on a map that is flat around the first."""

import math
from functools import partial

import numpy as np
from numba import njit

from itt_core.gps.records import METRES_PER_DEGREE, MICRODEGREES, Limits

# Nothing here allocates, so counting references to arrays (`_nrt`) would only cost time.
_njit = partial(njit, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)
kernel = _njit(cache=True, nogil=True)
helper = _njit(no_cpython_wrapper=True, forceinline=True)

# Noise alone can move a fix this far, however little time has passed.
NOISE_M = 100.0
# What to expect of a drive whose speed was not seen.
SLOW_DRIVE_M_S = 5.0


@helper
def lon_scale(lat: float) -> float:
    """The cosine of a latitude to four decimals, by its series, at a tenth of the cost."""
    square = (lat * (math.pi / 180)) ** 2
    return 1 + square * (-1 / 2 + square * (1 / 24 + square * (-1 / 720 + square * (1 / 40_320))))


@helper
def offset_m(start: np.void, end: np.void) -> complex:
    """Metres east (the real part) and north."""
    east = (end["lon"] - start["lon"]) * lon_scale(start["lat"])
    return complex(east * METRES_PER_DEGREE, (end["lat"] - start["lat"]) * METRES_PER_DEGREE)


@helper
def metres(start: np.void, end: np.void) -> float:
    offset = offset_m(start, end)
    return math.sqrt(offset.real**2 + offset.imag**2)


@helper
def seconds(start: np.void, end: np.void) -> float:
    return (end["ms"] - start["ms"]) * 0.001


@helper
def too_fast(start: np.void, end: np.void, limits: Limits) -> bool:
    return metres(start, end) > abs(seconds(start, end)) * limits.max_speed_m_s + NOISE_M


@helper
def add_position(halt: np.void, lat: float, lon: float, weight: int) -> None:
    halt["weight"] += weight
    halt["lat_sum"] += weight * math.floor(lat * MICRODEGREES + 0.5)
    halt["lon_sum"] += weight * math.floor(lon * MICRODEGREES + 0.5)
