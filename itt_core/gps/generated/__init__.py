"""A generated fleet log whose truth is known: the demo, and the yardstick for finding legs."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from itt_core.gps.generated.city import City
from itt_core.gps.generated.shifts import drive_shifts
from itt_core.gps.generated.trackers import record
from itt_core.model.bundle import DATA
from itt_core.model.stops import Stops
from itt_core.readers import read_stops

DEMO_TIMEZONE = "Europe/Berlin"
_DEMO_DAYS = 40
_DEMO_SEED = 1


@dataclass(frozen=True, eq=False)
class Generated:
    """Raw pings, and the legs really driven, in the forms that `read_log` gives.

    A place that is not on the stop list has an empty label.
    """

    pings: pd.DataFrame
    legs: pd.DataFrame


def demo_stops() -> Stops:
    """A depot and 60 made-up customers in Braunschweig."""
    return read_stops(DATA / "demo" / "stops.csv").stops


def demo_pings() -> pd.DataFrame:
    """The demo's log: six vans on the weekdays of eight weeks, the same every time."""
    return generate_pings(demo_stops(), _DEMO_DAYS, _DEMO_SEED).pings


def generate_pings(
    stops: Stops,
    days: int,
    seed: int,
    *,
    vans: int = 6,
    interval_s: float = 30.0,
    noise_m: float = 6.0,
    first_day: date = date(2026, 9, 7),
    start: float = 7 * 60,
    timezone: str = DEMO_TIMEZONE,
) -> Generated:
    """Vans serving `stops` and other places for `days` weekdays, in shifts of some ten hours."""
    rng = np.random.default_rng(seed)
    city = City.around(stops, rng)
    dates = pd.bdate_range(first_day, periods=days)
    drives = drive_shifts(city, days, vans, 60 * start, rng)
    names = pd.Index([f"Van {number}" for number in range(1, vans + 1)])

    # Counting back from noon keeps the shift's clock times on a day when the clocks change.
    noons = (dates + pd.Timedelta(hours=12)).tz_localize(timezone).as_unit("s")
    times_s = drives.times_s + (noons.asi8 - 12 * 3600)[drives.day, None]
    van, seconds, points = record(drives, times_s, interval_s, noise_m, rng)

    def local(seconds: np.ndarray) -> pd.DatetimeIndex:
        whole = np.rint(seconds).astype("M8[s]")
        return pd.DatetimeIndex(whole, tz="UTC").tz_convert(timezone).as_unit("us")

    lat, lon = city.to_degrees(points)
    pings = {"vehicle": pd.Categorical.from_codes(van, names), "timestamp": local(seconds)}
    labels = pd.Index(city.labels)
    place_lat, place_lon = city.to_degrees(city.places)
    legs = {
        "origin": labels[drives.origin],
        "destination": labels[drives.destination],
        "departure": local(times_s[:, 0]).tz_localize(None),
        "duration_s": np.rint(times_s[:, -1] - times_s[:, 0]),
        "vehicle": names[drives.van],
        "origin_lat": place_lat[drives.origin],
        "origin_lon": place_lon[drives.origin],
        "destination_lat": place_lat[drives.destination],
        "destination_lon": place_lon[drives.destination],
    }
    return Generated(pd.DataFrame({**pings, "lat": lat, "lon": lon}), pd.DataFrame(legs))
