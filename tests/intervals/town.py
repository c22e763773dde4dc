"""A generated town whose true travel times are known, to learn from and to check against."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from itt_core.model.stops import Stop, Stops

MONDAY = pd.Timestamp("2026-03-02")


def scattered_stops(count=12, seed=0):
    rng = np.random.default_rng(seed)
    lat, lon = rng.normal([[52.5], [13.4]], [[0.02], [0.03]], (2, count))
    return Stops(tuple(Stop(id=f"s{i}", lat=lat[i], lon=lon[i]) for i in range(count)))


STOPS = scattered_stops()


@dataclass(frozen=True)
class Town:
    """Log-normal times round 2 minutes plus 3 a km, `rush` times that at 08:00 on weekdays."""

    stops: Stops = STOPS
    spread: float = 0.2
    day_spread: float = 0.0
    rush: float = 1.0

    def median(self, origin, destination, hour=13.0):
        peak = 1 + (self.rush - 1) * np.exp(-0.5 * ((hour - 8) / 1.2) ** 2)
        return (2 + 3 * self.stops.distances_m()[origin, destination] / 1000) * peak

    def log(self, drives, days=28, seed=0, first_day=0, leg=None):
        """Drives from 06:00 to 20:00 on every day, between random stops or all on one `leg`."""
        rng, size = np.random.default_rng(seed), len(self.stops)
        origin = rng.integers(size, size=drives)
        destination = (origin + rng.integers(1, size, drives)) % size
        if leg:
            origin[:], destination[:] = leg
        day, hour = rng.integers(days, size=drives), rng.uniform(6, 20, drives)
        luck = rng.normal(0, self.spread, drives) + rng.normal(0, self.day_spread, days)[day]
        day += first_day
        minutes = self.median(origin, destination, np.where(day % 7 < 5, hour, 13)) * np.exp(luck)
        departure = MONDAY + pd.to_timedelta(np.round((24 * day + hour) * 3600), "s")
        ids = np.array(self.stops.ids)
        return legs_table(self.stops, ids[origin], ids[destination], departure, minutes)


def legs_table(stops, origin, destination, departure, minutes):
    legs = pd.DataFrame({"origin": origin, "destination": destination, "departure": departure})
    legs = legs.assign(departure=pd.to_datetime(legs["departure"]), vehicle="van")
    for end in ("origin", "destination"):
        for axis in ("lat", "lon"):
            legs[f"{end}_{axis}"] = legs[end].map(
                dict(zip(stops.ids, stops.column(axis), strict=True))
            )
    return legs.assign(duration_s=60 * np.asarray(minutes, dtype=float))


def drives_of(*rows, stops=STOPS):
    """A log of (origin, destination, departure, minutes) rows."""
    return legs_table(stops, *map(list, zip(*rows, strict=True)))


def on_leg(legs, origin, destination):
    return (legs["origin"] == origin) & (legs["destination"] == destination)


def slowed(legs, factor, where=True):
    return legs.assign(duration_s=legs["duration_s"] * np.where(where, factor, 1))


def share_inside(times, legs, levels=(0.05, 0.95), stops=STOPS):
    lower, upper = times.predict(stops, legs, levels).T
    return (legs["duration_s"] / 60).between(lower, upper).mean()
