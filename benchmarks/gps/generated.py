"""Legs found in generated pings, against the legs really driven."""

import pandas as pd

from benchmarks.harness import print_table
from itt_core.gps import demo_stops, generate_pings, match_legs
from tests.gps.journeys import seen
from tests.gps.truth import leg_accuracy

SEEDS = (21, 22, 23)
TRACKERS = {
    "always on": ["Van 1", "Van 3", "Van 5"],
    "silent while parked": ["Van 2", "Van 6"],
    "silent, and no ping on parking or leaving": ["Van 4"],
    "all six vans": [f"Van {number}" for number in range(1, 7)],
}


def generated():
    print_table(
        "Generated pings with 10 m of noise, jumps, repeats, late rows and lost signal. A leg is "
        "right only if both its stops are. Drives left out for a gap count as missed.",
        [
            "Ping every",
            "Trackers",
            "Legs",
            "Found (target 98%)",
            "True (target 98%)",
            "Median error (target: one interval)",
        ],
        (row for interval_s in (5, 15, 30, 60) for row in _rows(interval_s)),
    )


def _rows(interval_s):
    stops = demo_stops()
    runs = []
    for seed in SEEDS:
        fleet = generate_pings(stops, 20, seed, interval_s=interval_s, noise_m=10)
        runs.append((match_legs(seen(fleet.pings).legs, stops), fleet.legs))
    for trackers, vans in TRACKERS.items():
        found, true = (_pooled(tables, vans) for tables in zip(*runs, strict=True))
        score = leg_accuracy(found, true)
        figures = f"{score.found:.1%}", f"{score.true:.1%}", f"{score.median_error_s:.0f} s"
        yield f"{interval_s} s", trackers, f"{len(true):,}", *figures


def _pooled(tables, vans):
    """The vans' legs of all runs, each run's vans under names of their own."""
    own = (legs[legs["vehicle"].isin(vans)] for legs in tables)
    return pd.concat(
        (legs.assign(vehicle=legs["vehicle"] + f"/{run}") for run, legs in enumerate(own)),
        ignore_index=True,
    )
