"""Time zones: which one a place is in, and local clocks across their changes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats
from itt_core.model.stops import Stops
from itt_core.readers.cells.timestamps import Moments, Times
from itt_core.readers.options import ReadOptions

_DAY_US = 86_400_000_000
_SECOND = np.timedelta64(1, "s")


def timezone_at(lat: float, lon: float) -> str:
    import tzfpy  # slow to load, and logs of legs do without it

    return tzfpy.get_tz(lon, lat) or "UTC"


def is_inhabited(timezone: str) -> bool:
    return not timezone.startswith(("Etc/", "Antarctica/", "UTC"))


def in_zone_of(stops: Stops | None, options: ReadOptions) -> ReadOptions:
    """The options with the time zone of the stops, unless they name one."""
    if options.timezone is None:
        for stop in stops or ():
            if stop.lat is not None and stop.lon is not None:
                return replace(options, timezone=timezone_at(stop.lat, stop.lon))
    return options


def to_local(moments: Moments, timezone: str | None) -> Times:
    at, is_utc = moments
    return np.where(is_utc, _local(at, timezone), at) if timezone and is_utc.any() else at


def to_utc(moments: Moments, timezone: str) -> tuple[Times, Times]:
    """The earliest and the latest that each time can be.

    They differ in the hour that a clock change repeats, and are NaT in the one that it skips.
    """
    at, is_utc = moments
    local = ~is_utc & ~np.isnat(at)
    if not local.any():
        return at, at
    # Asking the zone about each day, and not each row, is ten times as fast.
    known = (at if local.all() else at[local]).view(np.int64)
    first, last = known.min() // _DAY_US - 1, known.max() // _DAY_US + 1
    noons = (np.arange(first, last + 1) * _DAY_US + _DAY_US // 2).astype("M8[us]")
    offsets = _local(noons, timezone) - noons
    if local.all() and (offsets == offsets[0]).all():
        return (earliest := at - offsets[0]), earliest
    day = at.view(np.int64) // _DAY_US - first
    earliest = np.where(is_utc, at, at - offsets.take(day, mode="clip"))
    changing = np.zeros(len(offsets), bool)
    changing[1:-1] = offsets[:-2] != offsets[2:]
    near = np.flatnonzero(changing.take(day, mode="clip") & local)
    readings = [_utc(at[near], timezone, summer) for summer in (True, False)]
    latest = earliest.copy()
    earliest[near], latest[near] = np.minimum(*readings), np.maximum(*readings)
    return earliest, latest


def seconds_between(start: Moments, end: Moments, timezone: str | None) -> Floats:
    """Return the time that really passed, also across a change of the clocks."""
    by_the_clock = (end.at - start.at) / _SECOND
    if timezone is None:
        return by_the_clock
    # In the hour that comes twice, the shortest reading that goes forward is the likeliest.
    starts, ends = to_utc(start, timezone), to_utc(end, timezone)
    readings = np.array([(until - since) / _SECOND for since in starts for until in ends])
    shortest = np.where(readings > 0, readings, np.inf).min(axis=0)
    return np.where(np.isinf(shortest) | (by_the_clock == 0), by_the_clock, shortest)


def seconds_on_the_clock(start: pd.Series, end: pd.Series, timezone: str | None) -> Floats:
    """Return the time that really passed between readings of the local clock."""
    since, until = (Moments(at.to_numpy("M8[us]"), np.zeros(len(at), bool)) for at in (start, end))
    return seconds_between(since, until, timezone)


def _local(utc: Times, timezone: str) -> Times:
    return pd.DatetimeIndex(utc, tz="UTC").tz_convert(timezone).tz_localize(None).to_numpy()


def _utc(local: Times, timezone: str, summer: bool) -> Times:
    zoned = pd.DatetimeIndex(local).tz_localize(timezone, np.full(len(local), summer), "NaT")
    return zoned.tz_convert(None).to_numpy()
