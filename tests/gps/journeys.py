"""Tiny tracks written inline. A position is metres east (the real part) and north of a corner."""

import numpy as np
import pandas as pd

from itt_core.gps import VisitRules, observe
from itt_core.model.stops import Stop, Stops
from itt_core.readers import Log, Report

ZONE = "Europe/Berlin"
START = pd.Timestamp("2026-03-02 08:00")


def degrees(position):
    return 52 + np.imag(position) / 111_195, 10 + np.real(position) / 68_458


def stops_at(**positions):
    """The first is the depot."""
    places = {name: map(float, degrees(position)) for name, position in positions.items()}
    return Stops(tuple(Stop(id=name, lat=lat, lon=lon) for name, (lat, lon) in places.items()))


def journey(*waypoints, every_s=10, silent=(), noise_m=0, vehicle="van", start=START):
    """Pings of a vehicle that passes (second, position) waypoints, but none in `silent` spans."""
    times, positions = zip(*waypoints, strict=True)
    seconds = np.arange(0, times[-1] + 1, every_s)
    for first, last in silent:
        seconds = seconds[(seconds <= first) | (seconds >= last)]
    noise = np.random.default_rng(0).normal(0, noise_m, (len(seconds), 2)) @ [1, 1j]
    lat, lon = degrees(np.interp(seconds, times, np.array(positions, complex)) + noise)
    timestamp = pd.Timestamp(start, tz=ZONE) + pd.to_timedelta(seconds, "s")
    return pd.DataFrame({"vehicle": vehicle, "timestamp": timestamp, "lat": lat, "lon": lon})


def seen(pings, **rules):
    log = Log(pings=pings, legs=pd.DataFrame(), timezone=ZONE, report=Report(), kind="pings")
    return observe(log, VisitRules(**rules))


def seconds(times):
    """Since the usual start."""
    return (times - START).dt.total_seconds().tolist()


def write_daily(pings, folder, time_format="%Y-%m-%d %H:%M:%S"):
    """A CSV file for each local day."""
    folder.mkdir()
    for day, rows in pings.groupby(pings["timestamp"].dt.date):
        rows.to_csv(folder / f"{day}.csv", index=False, date_format=time_format)
    return folder
