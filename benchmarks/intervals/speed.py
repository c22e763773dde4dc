"""Time and memory to fit a large generated log and fill a table, each in a process of its own."""

import sys

import numpy as np
import pandas as pd

from benchmarks.harness import peak_memory, print_table, timed
from itt_core.intervals import fit
from itt_core.model.geo import distance_m
from itt_core.model.intervals import Quantiles
from itt_core.model.stops import Stop, Stops

LEGS, STOPS, DAYS = 150_000, 500, 120


def generated_log() -> tuple[Stops, pd.DataFrame]:
    """Drives between random stops, so that most legs are distinct: the costliest kind of log."""
    rng = np.random.default_rng(0)
    lat, lon = rng.normal([[52.5], [13.4]], [[0.03], [0.05]], (2, STOPS))
    ids = np.arange(STOPS).astype(str)
    stops = Stops(tuple(Stop(id=str(i), lat=lat[i], lon=lon[i]) for i in range(STOPS)))
    origin = rng.integers(STOPS, size=LEGS)
    destination = (origin + rng.integers(1, STOPS, LEGS)) % STOPS
    metres = distance_m(lat[origin], lon[origin], lat[destination], lon[destination])
    log = {
        "departure": pd.Timestamp("2026-01-05") + pd.to_timedelta(rng.random(LEGS) * DAYS, "D"),
        "duration_s": (60 + metres / 6) * rng.lognormal(0, 0.25, LEGS),
    }
    for end, rows in (("origin", origin), ("destination", destination)):
        log |= {end: ids[rows], f"{end}_lat": lat[rows], f"{end}_lon": lon[rows]}
    return stops, pd.DataFrame(log)


def measure_method(method: str) -> list[str]:
    stops, log = generated_log()
    times, fitting = timed(lambda: fit(log, method))
    _, filling = timed(lambda: times.intervals(stops))
    _, moving = timed(lambda: times.intervals(stops, Quantiles(0.1, 0.9)))
    days, departures = times.traffic(stops).draw(10_000, 0), np.linspace(480, 600, 10_000)
    _, simulating = timed(lambda: [days.minutes(at, at + 1, departures) for at in range(200)])
    return [f"{seconds:.2f}" for seconds in (fitting + filling, moving, simulating)]


def measure_prototype() -> list[str]:
    # Imported here to keep scikit-learn out of the other methods' memory.
    from benchmarks.intervals.peers import ridge_prototype

    _, log = generated_log()
    table = log.sample(STOPS**2, replace=True, random_state=0)
    _, seconds = timed(lambda: ridge_prototype(log, table, (0.05, 0.95)))
    return [f"{seconds:.2f}", "-", "-"]


def print_speed() -> None:
    def row(method: str) -> list[str]:
        output, gigabytes = peak_memory("-m", __spec__.name, method)
        seconds, *others = output.split()
        return [method, seconds, f"{gigabytes:.2f}", *others]

    print_table(
        f"Fitting {LEGS:,} generated legs and filling a {STOPS}-stop table",
        (
            *("Method", "Seconds (target: 3)", "GB (target: 1)"),
            *("Seconds for other quantiles", "Seconds for 200 legs on 10,000 days"),
        ),
        map(row, ("pooled", "empirical", "prototype")),
    )


if __name__ == "__main__":
    print(*measure_prototype() if sys.argv[1] == "prototype" else measure_method(sys.argv[1]))
