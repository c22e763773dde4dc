"""The generated pings of vehicles that keep a given timetable."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from itt_core.gps.generated.city import City, corners, free_flow_s
from itt_core.gps.generated.shifts import Drives
from itt_core.gps.generated.trackers import record
from itt_core.model.arrays import Floats, Ints
from itt_core.model.stops import Stops

_INTERVAL_S, _NOISE_M = 30.0, 6.0


class Timetable(NamedTuple):
    """A vehicle's drives between rows of the stop list, in minutes after midnight."""

    origins: Ints
    destinations: Ints
    departures: Floats
    arrivals: Floats


def pings_along(
    stops: Stops, timetables: Mapping[str, Timetable], day: date, timezone: str
) -> pd.DataFrame:
    """What the trackers of the named vehicles send, faults included."""
    rng = np.random.default_rng(0)
    city = City.around(stops, rng)
    van = np.repeat(np.arange(len(timetables)), [len(each.origins) for each in timetables.values()])
    origin, destination, left, came = map(np.concatenate, zip(*timetables.values(), strict=True))
    path = corners(city.places[origin], city.places[destination])
    way = np.pad(np.cumsum(free_flow_s(path) + 1e-6, axis=1), ((0, 0), (1, 0)))
    times_s = 60 * (left[:, None] + (came - left)[:, None] * way / way[:, -1:])
    # Trackers with even numbers go on sending while they are parked.
    drives = Drives(2 * van, np.zeros_like(van), origin, destination, times_s, path)
    van, seconds, points = record(drives, times_s, _INTERVAL_S, _NOISE_M, rng)
    lat, lon = city.to_degrees(points)
    times = pd.Timestamp(day, tz=timezone) + pd.to_timedelta(seconds, "s")
    vehicle = pd.Categorical.from_codes(van // 2, pd.Index(list(timetables)))
    return pd.DataFrame({"vehicle": vehicle, "timestamp": times, "lat": lat, "lon": lon})
