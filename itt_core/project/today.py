"""A project's open day on the road: its pings so far, its forecast and its replans."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import pandas as pd

from itt_core.evaluation.timetable import itineraries
from itt_core.evaluation.today.forecast import Forecast, forecast
from itt_core.evaluation.today.progress import PlannedRoute, follow
from itt_core.evaluation.today.replanning import Proposal
from itt_core.gps.sightings import minutes_into, sightings
from itt_core.model.clock import DAY
from itt_core.model.errors import InputError
from itt_core.model.plan import Route
from itt_core.model.tracking import Promise, Replan
from itt_core.project.derived import problem_of
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project
from itt_core.project.words import day_text
from itt_core.readers import Log
from itt_core.schedule.punctuality import deadlines
from itt_core.schedule.violations import route_names

# A day's pings begin at its midnight, or this long before its start if that is later or earlier.
_EARLIEST_MIN, _LATEST_MIN = 8 * 60, 2 * 60


@dataclass(frozen=True, eq=False)
class Today:
    """The forecast of a `day`, with the `pings` that it rests on and the morning's promises.

    `idle` names the vehicles in the pings that drive none of the routes.
    """

    day: date
    pings: pd.DataFrame
    forecast: Forecast
    promises: dict[str, Promise]
    idle: tuple[str, ...]


def promises_of(project: Project, plan: ScoredPlan) -> tuple[Promise, ...]:
    """What the plan's customers are told."""
    promises = []
    for each in itineraries(plan.outcome, project.settings.promise_style):
        for call, due in zip(each.calls, deadlines(plan.outcome.problem, each.route), strict=True):
            if told := call.promise:
                promise = Promise(stop=call.stop.id, **vars(told))
                is_held = math.isfinite(due)
                promises.append(
                    replace(promise, due=due, on_time=call.on_time) if is_held else promise
                )
    return tuple(promises)


def pings_in(log: Log) -> pd.DataFrame:
    if log.pings.empty:
        raise InputError(
            f"These files hold {log.kind}, not pings. Give rows of vehicle, time and position."
        )
    return log.pings


def day_of(project: Project, moment: datetime) -> date:
    """The project's date, or else that of the working day to which the moment belongs."""
    is_overnight = _first_start(project) - (60 * moment.hour + moment.minute) > DAY / 2
    return project.settings.day or project.tracking.day or (moment - timedelta(is_overnight)).date()


def of_the_day(project: Project, pings: pd.DataFrame, day: date) -> pd.DataFrame:
    """The pings of the 24 hours in which that day's work lies."""
    start = _first_start(project)
    begins = min(max(start - _EARLIEST_MIN, 0), start - _LATEST_MIN)
    own = pings[minutes_into(day, pings["timestamp"]).between(begins, max(begins, 0) + DAY)]
    if own.empty:
        first, last = (day_text(each) for each in pings["timestamp"].agg(["min", "max"]))
        span = f"of {first}" if first == last else f"from {first} to {last}"
        raise InputError(
            f"The plan is for {day_text(day)}, but the pings are {span}. "
            "Give that day's pings, or correct the date."
        )
    return own


def last_ping(pings: pd.DataFrame) -> datetime:
    """On the local clock, without a zone."""
    return pings["timestamp"].max().tz_localize(None).to_pydatetime()


def track(
    project: Project,
    pings: pd.DataFrame,
    now: datetime | None = None,
    routes: Sequence[PlannedRoute] | None = None,
) -> Today:
    """The day at `now`, or at its last ping. Later pings are not looked at.

    The `routes` are by default those handed over, with the replans accepted until then.
    """
    day = day_of(project, now or last_ping(pings))
    pings = of_the_day(project, pings, day)
    clock = ((now or last_ping(pings)) - pd.Timestamp(day)) / timedelta(minutes=1)
    if not -DAY / 2 <= clock <= 2 * DAY:
        raise InputError(f"The plan is for {day_text(day)}. Give a time on that day.")
    pings = pings[minutes_into(day, pings["timestamp"]) <= clock]
    problem, rules = problem_of(project.set(day=day)), project.settings.visit_rules
    if routes is None:
        driven = routes_at(project, clock)
        routes = list(map(PlannedRoute, route_names(problem, driven), driven))
    seen = sightings(pings, day, clock, rules)
    progress = follow(problem, routes, seen, clock, rules)
    due = {each.stop: each.due for each in project.promises if each.due is not None}
    ahead = forecast(problem, progress, clock, due, project.settings.options.seed)
    driving = {each.sighting.vehicle for each in progress if each.sighting}
    idle = tuple(each.vehicle for each in seen if each.vehicle not in driving)
    return Today(day, pings, ahead, {each.stop: each for each in project.promises}, idle)


def routes_at(project: Project, clock: float) -> list[Route]:
    """The routes that the drivers have at that time, without stops taken off the list since."""
    if project.handed_over is None:
        raise InputError("No plan has been handed over for this day. Hand one over first.")
    accepted = [each.routes for each in project.tracking.replans if each.at <= clock]
    routes, listed = [project.handed_over.plan.routes, *accepted][-1], set(project.days_stops.ids)
    return [replace(each, stops=tuple(s for s in each.stops if s in listed)) for each in routes]


def rerouted_at(project: Project, clock: float) -> list[float | None]:
    """For each route, when a replan last changed it, up to that time."""
    before = routes_at(project, -math.inf)
    times: list[float | None] = [None] * len(before)
    for at in (each.at for each in project.tracking.replans if each.at <= clock):
        after = routes_at(project, at)
        changes = zip(times, before, after, strict=True)
        times, before = [time if old == new else at for time, old, new in changes], after
    return times


def with_replan(project: Project, day: date, proposal: Proposal) -> Project:
    """The project with the new routes in force from the time at which they were made."""
    at = proposal.before.now
    earlier = (each for each in project.tracking.replans if each.at < at)
    replans = (*earlier, Replan(at, proposal.routes))
    return replace(project, tracking=replace(project.tracking, day=day, replans=replans))


def _first_start(project: Project) -> float:
    fleet, start = project.settings.fleet, project.settings.start
    shifts = (kind.shift_start for kind in fleet.types) if fleet else [start]
    return min(start if each is None else each for each in shifts)
