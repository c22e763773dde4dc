"""Arrival windows for routes that a planner has chosen."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from itt_core.evaluation.arrivals import ArrivalModel, PromisedRoute, quantiles_of
from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.intervals import TravelTimes
from itt_core.intervals.notes import break_note, stay_notes
from itt_core.intervals.stays.habits import Habits
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops

WINDOW = ["earliest", "expected", "latest"]
# Windows further out than this rest on too few of the simulated days.
_MOST_LEVEL = 0.99
_ENOUGH_SHIFTS = 10


def promise(
    stops: Stops,
    travel_times: TravelTimes,
    routes: pd.DataFrame,
    *,
    level: float = 0.9,
    step: float | None = None,
    slot: float | None = None,
    stay_spread: float | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """`routes` with the `earliest`, `expected` and `latest` start of service at each stop.

    `routes` has the columns `route`, `stop` and `departure`. A route's first row says where the
    vehicle is and when it leaves, and gets no window. Each window holds on the share `level` of
    days, and `expected` is the median. `attrs["notes"]` says what was assumed.

    For customers, `step` rounds the windows outwards to that many minutes, and `slot` makes them
    that wide and places them where they hold best. Either adds each window's `chance`.
    """
    check_level(level)
    for_customers = step is not None or slot is not None
    style = PromiseStyle(level, PromiseStyle.step if step is None else step, slot)
    rows, itineraries = _itineraries(stops, routes)
    model = ArrivalModel(stops, travel_times, stay_spread, seed=seed)
    habits = model.habits
    window = np.full((len(routes), len(WINDOW)), np.datetime64("NaT", "s"))
    chance = np.full(len(routes), np.nan)
    for number, starts in model.starts(itineraries):
        minutes = quantiles_of(starts, 0.5 + np.array([-level, 0, level]) / 2)
        for at, told in enumerate(map(style.window, starts) if for_customers else ()):
            minutes[at, [0, 2]], chance[rows[number][at + 1]] = (told.start, told.end), told.chance
        midnight = np.datetime64(itineraries[number].departure.date(), "s")
        window[rows[number][1:]] = midnight + np.rint(60 * minutes).astype("m8[s]")

    table = routes.assign(**dict(zip(WINDOW, window.T, strict=True)))
    if for_customers:
        table["chance"] = chance.round(3)
    served = list({stop.id: stop for each in itineraries for stop in each.stops[1:-1]}.values())
    table.attrs["notes"] = (
        *stay_notes(served, travel_times, habits, stay_spread),
        *break_note(habits, "The windows allow for it."),
        *_on_calibration(habits),
        *_on_later_departures(routes, rows),
    )
    return table


def check_level(level: float) -> None:
    if not 0 < level <= _MOST_LEVEL:
        raise InputError(
            f"The level is {level:g}. Give a share above 0 and up to {_MOST_LEVEL}, such as 0.9."
        )


def _on_calibration(habits: Habits) -> Iterator[str]:
    if habits.shifts < _ENOUGH_SHIFTS:
        yield (
            "These windows are untested: checking them takes a log with the driven routes of "
            f"{_ENOUGH_SHIFTS} shifts or more, and there are {habits.shifts}."
        )


def _on_later_departures(routes: pd.DataFrame, rows: list[np.ndarray]) -> Iterator[str]:
    departures = routes["departure"].mask(routes["departure"] == "")
    if any(departures.iloc[own].nunique() > 1 for own in rows):
        yield (
            "Only the departure in a route's first row is used. "
            "To leave a later stop at a set time, begin a new route there."
        )


def _itineraries(
    stops: Stops, routes: pd.DataFrame
) -> tuple[list[np.ndarray], list[PromisedRoute]]:
    """Each route's rows in the table, and its itinerary."""
    if missing := [name for name in ("route", "stop", "departure") if name not in routes]:
        raise InputError(f"The routes have no column {missing[0]}. Give route, stop and departure.")
    # People often name a route only beside its first stop.
    names = routes["route"].mask(routes["route"] == "").ffill().reset_index(drop=True)
    groups = names.groupby(names.fillna("").astype(str), sort=False).indices
    ids, departures = routes["stop"].astype(str).to_numpy(), routes["departure"].to_numpy(object)
    itineraries = [
        PromisedRoute(
            tuple(stops[each] for each in ids[rows]), _departure(name, departures[rows[0]])
        )
        for name, rows in groups.items()
    ]
    return list(groups.values()), itineraries


def _departure(route: object, cell: object) -> pd.Timestamp:
    """The time on the local clock. A time zone is dropped, not converted."""
    is_number = isinstance(cell, int | float)
    when = None if is_number else pd.to_datetime(str(cell), format="ISO8601", errors="coerce")
    if not isinstance(when, pd.Timestamp):
        raise InputError(
            f"Route {route} has no usable departure in its first row. "
            "Give a date and a time, such as 2026-03-02 08:00."
        )
    return when.tz_localize(None)
