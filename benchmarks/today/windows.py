"""Windows given mid-route on later Singapore days, with the driven order as the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

import itt_core as itt
from benchmarks.driven.trucks import FOLDER, SPLIT
from benchmarks.harness import print_table
from itt_core.evaluation.coverage import interval_score
from itt_core.evaluation.today.forecast import forecast
from itt_core.evaluation.today.progress import PlannedRoute, follow
from itt_core.gps import VisitRules, match_legs, match_visits, observe, with_stays
from itt_core.gps.sightings import minutes_into, sightings
from itt_core.intervals import split_legs
from itt_core.readers import read_log

LEVEL, EVERY_MIN, FEWEST_STOPS, LONGEST_HALT_MIN = 0.9, 20, 6, 60
RULES = VisitRules()


def driven_runs(visits: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Each truck's visits to listed stops in a row, up to the depot or a halt of over an hour.

    A run's first visit is its start. Halts at places off the list are in no plan, but take time.
    """
    for _, day in visits.groupby(["vehicle", visits["arrival"].dt.date]):
        is_long = day["stay_min"] > LONGEST_HALT_MIN
        for _, run in day.groupby(
            (is_long.shift(fill_value=False) | (day["stop"] == "depot")).cumsum()
        ):
            run = run[run["stop"] != ""]
            ends = {"stop": "first", "vehicle": "first", "arrival": "first", "departure": "last"}
            run = run.groupby((run["stop"] != run["stop"].shift()).cumsum()).agg(ends)
            if len(run) > FEWEST_STOPS:
                yield run


def forecasts(first_day: date, last_day: date) -> pd.DataFrame:
    """A row for each stop ahead at each look at the clock, from a model of the days before."""
    stops, log = itt.read_stops(FOLDER / "stops.csv").stops, read_log(FOLDER / "pings.csv.gz")
    seen = observe(log)
    times = itt.fit(split_legs(match_legs(with_stays(seen.legs, seen.visits), stops), first_day)[0])
    visits, rows = match_visits(seen.visits, stops), []
    for number, run in enumerate(
        driven_runs(visits[visits["arrival"].dt.date.between(first_day, last_day)])
    ):
        day = run["arrival"].iloc[0].date()
        real, left = (minutes_into(day, run[end]).to_numpy() for end in ("arrival", "departure"))
        # A place that is visited twice is two orders.
        orders = [replace(stops[each], id=f"{at} {each}") for at, each in enumerate(run["stop"])]
        fleet = itt.Fleet((itt.VehicleType(end="anywhere"),))
        problem = itt.make_problem(
            itt.Stops(tuple(orders)), times, start=left[0], day=day, fleet=fleet
        )
        plan = [PlannedRoute("Truck", itt.Route(problem.stops.ids[1:], left[0]))]
        pings = log.pings[log.pings["vehicle"] == run["vehicle"].iloc[0]]
        clock = minutes_into(day, pings["timestamp"])

        start = follow(problem, plan, [], left[0], RULES)
        morning = [each.window(LEVEL) for each in forecast(problem, start, left[0]).stops]
        for now in np.arange(left[0] + EVERY_MIN, real[-1], EVERY_MIN):
            so_far = sightings(pings[clock.between(0, now)], day, now, RULES)
            told = forecast(problem, follow(problem, plan, so_far, now, RULES), now).stops
            share = np.mean(real[1:] <= now)
            for stop, came, early in zip(told, real[1:], morning, strict=True):
                window = stop.window(LEVEL) if stop.status == "ahead" else [np.nan] * 3
                rows.append((number, now, share, stop.status, came, *window[::2], *early[::2]))
    columns = [
        "run",
        "now",
        "share",
        "status",
        "real",
        "low",
        "high",
        "morning_low",
        "morning_high",
    ]
    return pd.DataFrame(rows, columns=columns)


def window_rows(table: pd.DataFrame) -> Iterator[Sequence[object]]:
    ahead = table[table["status"] == "ahead"]
    groups = {
        "Mid-route (a third to two thirds served)": ahead[ahead["share"].between(1 / 3, 2 / 3)],
        "Any time": ahead,
        "Any time, the next stop": ahead.groupby(["run", "now"]).head(1),
    }
    for name, rows in groups.items():
        real, figures = rows["real"].to_numpy(), []
        for ends in (["low", "high"], ["morning_low", "morning_high"]):
            low, high = rows[ends].to_numpy().T
            held, width = np.mean((low <= real) & (real <= high)), np.mean(high - low)
            figures.append((held, width, interval_score(low, high, real, LEVEL)))
        (held, width, score), (held_before, width_before, score_before) = figures
        yield (
            *(name, f"{len(rows):,}", f"{held:.1%}", f"{np.mean(real > rows['high']):.1%}"),
            *(f"{width:.0f}", f"{width_before:.0f}", f"{1 - width / width_before:.0%}"),
            *(f"{held_before:.1%}", f"{score:.0f}", f"{score_before:.0f}"),
        )


def later_days() -> None:
    _report(SPLIT, date.max)


def earlier_days() -> None:
    """The last week before the split, on which the settings were chosen."""
    _report(SPLIT - timedelta(7), SPLIT - timedelta(1))


def _report(first_day: date, last_day: date) -> None:
    table = forecasts(first_day, last_day)
    print_table(
        f"90% windows every {EVERY_MIN} minutes on {table['run'].nunique()} driven routes from "
        f"{first_day}. Targets mid-route: they hold 86 to 94%, and are a third narrower than "
        "the morning's",
        (
            *("When", "Windows", "Held", "Late", "Width (min)", "Morning's", "Narrower"),
            *("Morning's held", "Score (min)", "Morning's"),
        ),
        window_rows(table),
    )
    clear = table[(table["real"] - table["now"]).abs() > RULES.min_stay_s / 60]
    wrong = clear["status"] != np.where(clear["real"] <= clear["now"], "served", "ahead")
    print(f"\nWrong status: {wrong.sum()} of {len(clear):,}, apart from arrivals within 2 minutes.")
