"""When each stop can expect its delivery."""

import numpy as np
import pandas as pd

from itt_core.evaluation.simulation import Outcome
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import TOLERANCE

COLUMNS = [
    *("route", "vehicle", "position", "stop", "name", "lat", "lon", "demand"),
    *("window_start", "window_end", "arrival", "promise_from", "promise_to", "on_time", "rest"),
]


def route_names(problem: Problem, plan: Plan) -> list[str]:
    """`Van 1`, `Van 2` and so on by vehicle type, or `Tour` without a fleet."""
    if problem.fleet is None:
        return ["Tour"] * len(plan.routes)
    kinds = [problem.fleet[route.vehicle].name for route in plan.routes]
    return [f"{kind} {kinds[: at + 1].count(kind)}" for at, kind in enumerate(kinds)]


def timetable(outcome: Outcome, confidence: float) -> pd.DataFrame:
    """A row per served stop, times in minutes after midnight.

    Service starts between `promise_from` and `promise_to` on at least `confidence` of the days.
    `on_time` is NaN for a stop held to no time; `rest` marks where the break usually falls.
    """
    problem, tails = outcome.problem, [(1 - confidence) / 2, (1 + confidence) / 2]
    chances = outcome.service_level_per_stop
    names = route_names(problem, outcome.plan)
    rows = []
    for number, schedule in enumerate(outcome.schedules):
        early, late = np.quantile(schedule.service_start, tails, axis=1)
        rests = schedule.resting.sum(axis=1)
        for at, stop in enumerate(problem.stops[each] for each in schedule.route.stops):
            rows.append(
                (
                    *(number, names[number], at + 1, stop.id, stop.label, stop.lat, stop.lon),
                    *(stop.demand, stop.window_start, stop.window_end),
                    schedule.arrival[at].mean(),
                    np.floor(early[at] + TOLERANCE),
                    np.ceil(late[at] - TOLERANCE),
                    chances[stop.id].value if stop.id in chances else np.nan,
                    rests.any() and at == rests.argmax(),
                )
            )
    numbers = ("lat", "lon", "window_start", "window_end", "on_time")
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(numbers, float))


def route_totals(outcome: Outcome) -> pd.DataFrame:
    """A row per route: when it leaves and is back on average, its load, length and cost."""
    stops = outcome.problem.stops
    rows = [
        (
            *(name, len(each.route.stops), each.route.departure, each.arrival[-1].mean()),
            *(sum(stops[stop].demand for stop in each.route.stops), each.km, each.money.mean()),
        )
        for name, each in zip(
            route_names(outcome.problem, outcome.plan), outcome.schedules, strict=True
        )
    ]
    return pd.DataFrame(
        rows, columns=["vehicle", "stops", "departure", "back", "load", "km", "cost"]
    )
