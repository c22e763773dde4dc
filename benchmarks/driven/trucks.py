"""Windows for the Singapore trucks' later routes, from the days before, beside the prototype."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

import itt_core as itt
from benchmarks.driven.prototype import LONGEST_STAY_MIN, prototype_windows
from benchmarks.harness import DATA, print_table
from itt_core.advice.proof import describe_against_margin, describe_savings
from itt_core.evaluation.coverage import interval_score
from itt_core.evaluation.driven import check_driven
from itt_core.evaluation.savings import compare_with_driven
from itt_core.figures.driven import groups_table, levels_table
from itt_core.gps import Observations, propose_stops
from itt_core.gps.driven import ROUTE_STOPS
from itt_core.gps.sequence import visits_in_order
from itt_core.intervals import split_legs
from itt_core.model.stops import Stops

FOLDER, SPLIT = DATA / "singapore", date(2020, 10, 22)
CLAIMS = (0.5, 0.8, 0.9)
HEADER = (
    *("Window", "Model", "Held", "First stop", "Sixth on", "Late"),
    *("Width (min)", "Score (min)", "Under the prototype"),
)


@cache
def load_trucks() -> tuple[Stops, pd.DataFrame, pd.DataFrame]:
    """The stops, the legs before the split, and those from it on."""
    stops = itt.read_stops(FOLDER / "stops.csv").stops
    return stops, *split_legs(itt.read_legs(FOLDER / "pings.csv.gz", stops), SPLIT)


def routes_in(legs: pd.DataFrame) -> pd.DataFrame:
    """Routes like those of routes.csv, in its form.

    One starts at every second visit, and has up to 12 stops. It ends before a place that is not on
    the list or the depot, and at a stay of over an hour.
    """
    visits, rows = list(visits_in_order(legs).itertuples()), []
    for first in visits[::2]:
        route = [(first.Index, first.label, first.departure, pd.NaT)]
        for visit in visits[first.Index + 1 : first.Index + 1 + ROUTE_STOPS]:
            if visit.leg < 0 or visit.label in ("", "depot"):
                break
            route.append((first.Index, visit.label, pd.NaT, visit.arrival))
            if not visit.stay_min <= LONGEST_STAY_MIN:
                break
        rows += route if first.label and len(route) > 1 else []
    return pd.DataFrame(rows, columns=["route", "stop", "departure", "real_arrival"])


def windows_for(
    routes: pd.DataFrame, legs: pd.DataFrame, claims: Sequence[float] = CLAIMS
) -> pd.DataFrame:
    """A row per arrival, claim and model learned from `legs`, in minutes after the departure."""
    stops, times = load_trucks()[0], itt.fit(legs)
    left, position = routes["departure"].ffill(), routes.groupby("route").cumcount()

    def minutes(clock: pd.Series) -> pd.Series:
        return (clock - left).dt.total_seconds() / 60

    arrivals = pd.DataFrame({"position": position, "real": minutes(routes["real_arrival"])})
    tables = []
    for claimed in claims:
        ours = itt.promise(stops, times, routes, level=claimed)
        levels = (1 - claimed) / 2, (1 + claimed) / 2
        windows = {
            "ours": (minutes(ours["earliest"]), minutes(ours["latest"])),
            "prototype": tuple(prototype_windows(legs, stops, routes, levels).T),
        }
        for model, (low, high) in windows.items():
            tables.append(arrivals.assign(claimed=claimed, model=model, low=low, high=high))
    return pd.concat(tables).query("position > 0")


def figure_rows(windows: pd.DataFrame, *labels: str) -> Iterator[Sequence[object]]:
    for claimed in windows["claimed"].unique():
        scores = []
        for model in ("prototype", "ours"):
            rows = windows[(windows["claimed"] == claimed) & (windows["model"] == model)]
            position, real, low, high = rows[["position", "real", "low", "high"]].to_numpy().T
            held = (low <= real) & (real <= high)
            shares = held, held[position == 1], held[position >= 6], real > high
            scores.append(interval_score(low, high, real, claimed))
            yield (
                *(*labels, f"{claimed:.0%}", model),
                *(f"{each.mean():.1%}" for each in shares),
                *(f"{np.mean(high - low):.1f}", f"{scores[-1]:.1f}"),
                f"{1 - scores[-1] / scores[0]:.1%}" * (model == "ours"),
            )


def listed() -> None:
    routes = pd.read_csv(FOLDER / "routes.csv", parse_dates=["departure", "real_arrival"])
    print_table(
        "The arrivals of routes.csv. Targets: 90% windows hold 86 to 94%, and 83% from the sixth "
        "stop; the others are within 7 points; the score is 5% under the prototype's",
        HEADER,
        figure_rows(windows_for(routes, load_trucks()[1])),
    )


def weeks() -> None:
    """The test on which settings are chosen. It never sees the days from the split on."""
    earlier = load_trucks()[1]
    week = (earlier["departure"].dt.day - 1) // 7 + 1
    parts = {
        str(number): windows_for(routes_in(legs), earlier[week != number], [0.9])
        for number, legs in earlier.groupby(week)
    }
    parts["all"] = pd.concat(parts.values())
    print_table(
        "Each week before the split, promised from the other two",
        ("Week", *HEADER),
        (row for name, windows in parts.items() for row in figure_rows(windows, name)),
    )


def backtest() -> None:
    """With the given stop list, and as a new user would, with the stops that the log proposes."""
    stops, earlier, later = load_trucks()
    unnamed = earlier.assign(origin="", destination="")
    proposed = propose_stops(Observations(unnamed, pd.DataFrame(), pd.DataFrame()))
    matched = split_legs(itt.read_legs(FOLDER / "pings.csv.gz", proposed), SPLIT)
    cases = {"given": (stops, earlier, later), "proposed": (proposed, *matched)}
    for name, (stops, earlier, later) in cases.items():
        times = itt.fit(earlier)
        test = check_driven(times, later, stops)
        title = f"The {name} stops: {len(test.arrivals):,} promises for {test.visits:,} arrivals"
        for table in (levels_table(test, 10), groups_table(test, "Place in the route", 10)):
            print_table(title, list(table), table.itertuples(index=False))
        print(f"\n{describe_against_margin(test, 10)}")
        print(describe_savings(compare_with_driven(times, later, stops)))
