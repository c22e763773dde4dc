"""Small problems and projects that many tests share."""

from dataclasses import replace

import numpy as np
import pandas as pd

from itt_core import Intervals, Plan, Route, SolveOptions, Stop, Stops, from_table, make_problem
from itt_core.project.dataset import dataset_from_log
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.project.tasks import planning
from itt_core.readers import Upload, read_log

# Each is markup, code or a formula to some program, and must stay a name.
AWKWARD_NAMES = (
    "<img src=x onerror=alert(1)>",
    "</script><b>bold</b>",
    "${alert(2)} `tick`",
    "{{7*7}} {% raw %}",
    "**b** [l](x) :red[r] $x$",
    '=HYPERLINK("x")',
    "東京 مخبز Ωmega \\ '",
)
QUICK = SolveOptions(seconds=60, work=0.1)


def line_problem(*customers, lower=10.0, upper=10.0, depot=None, **settings):
    """Stops `a`, `b` and so on, given as their fields. Every leg has the same interval."""
    named = (Stop(id=chr(ord("a") + at), **fields) for at, fields in enumerate(customers))
    stops = Stops((Stop(id="depot", **(depot or {})), *named))
    legs = 1 - np.eye(len(stops))
    table = Intervals.given(stops.ids, lower * legs, upper * legs)
    return make_problem(stops, from_table(table), **{"start": 480, **settings})


def plan_of(*orders, strategy="mean", departure=480):
    """`plan_of("ab", "c")` has two routes."""
    return Plan(strategy=strategy, routes=tuple(Route(tuple(each), departure) for each in orders))


def town_stops(names=("Bakery", "Chemist", "Florist", "Grocer", "Hotel", "Kiosk", "Library")):
    rng = np.random.default_rng(1)
    places = rng.uniform((48.17, 16.34), (48.23, 16.4), (len(names) + 1, 2)).round(5)
    return Stops(
        tuple(
            Stop(
                id=f"0{at}",
                name=name,
                lat=lat,
                lon=lon,
                demand=2.0 * bool(at),
                service_min=4.0 * bool(at),
            )
            for at, (name, (lat, lon)) in enumerate(
                zip(("Depot", *names), places.tolist(), strict=True)
            )
        )
    )


def with_windows(stops):
    timed = (
        replace(stop, window_start=480.0 + 20 * (at % 3), window_end=515.0 + 20 * (at % 3))
        for at, stop in enumerate(stops.customers)
    )
    return Stops((stops.depot, *timed))


def town_legs(stops, count=1500):
    """Generated drives among the stops, on the first four weeks of March 2026."""
    rng = np.random.default_rng(2)
    origin = rng.integers(len(stops), size=count)
    destination = (origin + rng.integers(1, len(stops), size=count)) % len(stops)
    minutes = rng.integers(28, size=count) * 1440 + rng.uniform(420, 840, count)
    seconds = 60 + stops.distances_m()[origin, destination] / 6 * rng.lognormal(0, 0.3, count)
    ids = np.array(stops.ids)
    departure = pd.Timestamp("2026-03-02") + pd.to_timedelta(np.sort(minutes).round(), "min")
    return pd.DataFrame(
        {
            "origin": ids[origin],
            "destination": ids[destination],
            "departure": departure,
            "duration_s": seconds.round(),
        }
    )


def upload_of(table, name="legs.csv"):
    return Upload(name, table.to_csv(index=False).encode())


def town_project(stops=None, legs=None, **settings):
    stops, chosen = stops or town_stops(), Settings(options=QUICK, **settings)
    log = read_log(upload_of(town_legs(stops) if legs is None else legs))
    return Project(stops=stops, dataset=dataset_from_log(log, chosen.visit_rules), settings=chosen)


def solved(project, task=planning):
    return task(project).run(project)
