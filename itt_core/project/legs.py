"""What the pages look up about single legs, and about a vehicle's day in the log."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from itt_core.gps import match_visits
from itt_core.intervals import hourly_profile
from itt_core.model.arrays import Floats
from itt_core.model.problem import Problem
from itt_core.project.derived import observed_legs, travel_times
from itt_core.project.memory import remembered
from itt_core.project.state import Project

Leg = tuple[int, int]
MOST_FROM_ONE_STOP = 2

_profile = remembered(16)(hourly_profile)


def typical_interval(problem: Problem) -> tuple[float, float]:
    """The median lower and the median upper time over all legs."""
    legs = ~np.eye(len(problem.stops), dtype=bool) | (len(problem.stops) == 1)
    lower, upper = problem.intervals.lower[legs], problem.intervals.upper[legs]
    return float(np.median(lower)), float(np.median(upper))


def least_reliable(problem: Problem, count: int) -> list[Leg]:
    """The legs whose intervals are widest for their length, those really driven first.

    Independent delays along a leg grow with the root of its time, so width is judged by that.
    No stop begins more than `MOST_FROM_ONE_STOP` of them, or one bad exit would fill the list.
    """
    intervals = problem.intervals
    width = (intervals.upper - intervals.lower) / np.sqrt(np.maximum(intervals.mean, 1))
    legs = np.argwhere(~np.eye(len(width), dtype=bool))
    rows = tuple(legs.T)
    order = np.lexsort((-width[rows], intervals.observations[rows] == 0))
    worst = pd.DataFrame(legs[order]).groupby(0).head(MOST_FROM_ONE_STOP).head(count)
    return [(origin, destination) for origin, destination in worst.to_numpy().tolist()]


def legs_from(problem: Problem, stop_id: str, count: int) -> list[Leg]:
    """The legs from a stop that were driven most often, the shortest first."""
    origin, intervals = problem.stops.index(stop_id), problem.intervals
    order = np.lexsort((intervals.mean[origin], -intervals.observations[origin]))
    chosen = order[order != origin][:count]
    return [(origin, int(row)) for row in chosen[np.argsort(intervals.mean[origin, chosen])]]


def observed_minutes(project: Project, legs: Sequence[Leg]) -> list[Floats]:
    """Each leg's observed times; the legs are rows of the day's stops."""
    if project.dataset.legs is None:
        return [np.empty(0) for _ in legs]
    ids, log = project.days_stops.ids, observed_legs(project)
    log = log[log["origin"].isin([ids[origin] for origin, _ in legs])]
    times = dict(iter(log.groupby(["origin", "destination"])["duration_s"]))
    return [np.asarray(times.get((ids[i], ids[j]), ()), dtype=float) / 60 for i, j in legs]


def profile_of(project: Project, leg: tuple[str, str] | None) -> pd.DataFrame:
    """The intervals by hour, from the first to the last hour that the log has drives for."""
    settings, times = project.settings, travel_times(project)
    profile = _profile(times, project.days_stops, settings.quantiles, settings.day, leg)
    hours = observed_legs(project)["departure"].dt.hour
    return profile[profile["hour"].between(hours.min(), hours.max())]


def days_visits(project: Project, vehicle: str, day: date) -> pd.DataFrame:
    """The visits that overlap a vehicle's day, each with its stop's `name` or an empty one."""
    visits, midnight = project.dataset.visits, pd.Timestamp(day)
    assert visits is not None
    during = (visits["departure"] >= midnight) & (visits["arrival"].dt.normalize() <= midnight)
    own = visits[during & (visits["vehicle"] == vehicle)]
    own = match_visits(own, project.stops, project.settings.visit_rules)
    labels = {stop.id: stop.label for stop in project.stops or ()}
    return own.assign(name=[labels.get(stop, "") for stop in own["stop"]])
