"""Windows for the Singapore trucks' later routes, from the days before, beside the prototype."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

import itt_core as itt
from benchmarks.driven.prototype import prototype_windows
from benchmarks.harness import DATA, print_table
from itt_core.advice.proof import describe_savings
from itt_core.evaluation.coverage import interval_score
from itt_core.evaluation.driven import check_driven
from itt_core.evaluation.savings import compare_with_driven
from itt_core.figures.driven import groups_table, levels_table
from itt_core.intervals import split_legs
from itt_core.model.stops import Stops

FOLDER, SPLIT = DATA / "singapore", date(2020, 10, 22)
CLAIMS = (0.5, 0.8, 0.9)


@cache
def load_trucks() -> tuple[Stops, pd.DataFrame, pd.DataFrame]:
    """The stops, the legs before the split, and those from it on."""
    stops = itt.read_stops(FOLDER / "stops.csv").stops
    return stops, *split_legs(itt.read_legs(FOLDER / "pings.csv.gz", stops), SPLIT)


def listed_rows() -> Iterator[Sequence[object]]:
    stops, earlier, _ = load_trucks()
    routes = pd.read_csv(FOLDER / "routes.csv", parse_dates=["departure", "real_arrival"])
    left, place = routes["departure"].ffill(), routes.groupby("route").cumcount().to_numpy()

    def minutes(times: pd.Series) -> np.ndarray:
        return ((times - left).dt.total_seconds() / 60).to_numpy()[place > 0]

    times, real, position = itt.fit(earlier), minutes(routes["real_arrival"]), place[place > 0]
    for claimed in CLAIMS:
        ours = itt.promise(stops, times, routes, level=claimed)
        levels = (1 - claimed) / 2, (1 + claimed) / 2
        windows = {
            "ours": (minutes(ours["earliest"]), minutes(ours["latest"])),
            "prototype": tuple(prototype_windows(earlier, stops, routes, levels)[place > 0].T),
        }
        for name, (low, high) in windows.items():
            held = (low <= real) & (real <= high)
            shares = held, held[position == 1], held[position >= 6], real > high
            figures = np.mean(high - low), interval_score(low, high, real, claimed)
            yield (
                *(f"{claimed:.0%}", name),
                *(f"{each.mean():.1%}" for each in shares),
                *(f"{each:.1f}" for each in figures),
            )


def listed() -> None:
    print_table(
        "The arrivals of routes.csv. Targets: 90% windows hold 86 to 94%, and 83% from the sixth "
        "stop; the others are within 7 points; the score is 5% under the prototype's",
        ("Window", "Model", "Held", "First stop", "Sixth on", "Late", "Width (min)", "Score (min)"),
        listed_rows(),
    )


def backtest() -> None:
    stops, earlier, later = load_trucks()
    times = itt.fit(earlier)
    test = check_driven(times, later, stops)
    title = f"The backtest's own {test.routes} routes, with {len(test.arrivals):,} arrivals"
    for table in (levels_table(test, 10), groups_table(test, "Place in the route", 10)):
        print_table(title, list(table), table.itertuples(index=False))
    print(f"\n{describe_savings(compare_with_driven(times, later, stops))}")
