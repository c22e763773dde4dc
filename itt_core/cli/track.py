"""`itt track`"""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from itt_core.advice import today as advice
from itt_core.cli.flags import with_flags
from itt_core.cli.printing import print_json, print_table
from itt_core.cli.project_flags import Json, project_flags
from itt_core.cli.reading import load_log, reading_flags, tell
from itt_core.cli.travel_flags import parse_start
from itt_core.evaluation.given_plans import given_plan
from itt_core.evaluation.promises import check_level
from itt_core.evaluation.today import replanning
from itt_core.evaluation.today.forecast import Forecast, StopStatus
from itt_core.evaluation.today.progress import PlannedRoute
from itt_core.figures.today_tables import changes_table, gain_table, stops_table, vehicles_table
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.project import today as tracking
from itt_core.project.derived import problem_of
from itt_core.project.state import Project
from itt_core.readers import ReadOptions
from itt_core.readers.tables.plans import read_named_routes
from itt_core.schedule.evaluate import on_mean_times
from itt_core.schedule.violations import route_names


@with_flags(project=project_flags, reading=reading_flags)
def track(
    pings: Annotated[list[Path], typer.Argument(help="The day's pings so far: files or folders.")],
    project: Project,
    reading: ReadOptions,
    plan: Annotated[Path, typer.Option(help="The routes: a table with vehicle and stop.")],
    now: Annotated[
        str | None, typer.Option(help='Local time, as "2026-03-02 11:30". Else the last ping.')
    ] = None,
    replan: Annotated[bool, typer.Option("--replan", help="Plan the rest again.")] = False,
    level: Annotated[float, typer.Option(help="The share of days on which a window holds.")] = 0.9,
    as_json: Json = False,
) -> None:
    """Show which stops are served, skipped or ahead, with new windows, and replan the rest."""
    check_level(level)
    seen = tracking.pings_in(load_log(pings, reading, project.stops))
    moment = _moment(project, now, seen)
    day = tracking.day_of(project, moment or tracking.last_ping(seen))
    project, routes = _with_routes(project.set(confidence=level, day=day), plan)
    today = tracking.track(project, seen, moment, routes)
    ahead, settings = today.forecast, project.settings
    notes = [*advice.warnings(today), *advice.notes(project, today), *ahead.problem.notes]
    proposal = replanning.replan(ahead, settings.options) if replan else None
    notes += proposal.notes if proposal else ()
    for note in notes:
        tell(note)
    if as_json:
        document = {"date": day, "now": ahead.now, "notes": notes}
        document["stops"] = [_stop_document(ahead, each, level) for each in ahead.stops]
        print_json(document | (_replan_document(proposal, level) if proposal else {}))
        return
    print(advice.headline(today))
    print_table("Vehicles", vehicles_table(ahead))
    print_table("Stops", stops_table(today, ahead.stops, level))
    if proposal:
        print(f"\n{advice.describe_replan(today, proposal, settings.currency)}")
    if proposal and proposal.changed:
        print_table("What to expect, simulated", gain_table(today, proposal, settings))
        print_table("What changes", changes_table(proposal))


def _moment(project: Project, text: str | None, pings: pd.DataFrame) -> datetime | None:
    """A time with no date is on the day of the plan, or else of the last ping."""
    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        day, minutes = parse_start(text)
        day = day or tracking.day_of(project, tracking.last_ping(pings))
        return datetime.combine(day, datetime.min.time()) + timedelta(minutes=minutes)
    local = moment.astimezone(pings["timestamp"].dt.tz) if moment.tzinfo else moment
    return local.replace(tzinfo=None)


def _with_routes(project: Project, path: Path) -> tuple[Project, list[PlannedRoute]]:
    """The plan's routes, and the project with a vehicle for each if it has no fleet."""
    named = read_named_routes(path, fleet=project.settings.fleet, stops=project.stops, on_note=tell)
    if project.settings.fleet is None and len(named) > 1:
        tell(f"No fleet was given, so the plan is driven by {len(named)} vans with no limits.")
        project = project.set(fleet=Fleet((VehicleType(count=len(named), reload=True),)))
        named = [(name, replace(route, vehicle=None)) for name, route in named]
    problem = problem_of(project)
    ids, stops = problem.stops.ids, problem.stops
    named = [
        (name, replace(route, stops=tuple(ids[stops.index(each)] for each in route.stops)))
        for name, route in named
        if stops.customers_among(route.stops)
    ]
    if not named:
        raise InputError("The routes serve no stop. List the ids of the stops in driving order.")
    routes = given_plan(problem, [route for _, route in named]).routes
    return project, [
        PlannedRoute(name or usual, route, timed=not math.isnan(given.departure))
        for (name, given), route, usual in zip(
            named, routes, route_names(problem, routes), strict=True
        )
    ]


def _stop_document(day: Forecast, stop: StopStatus, level: float) -> dict[str, object]:
    document = {"stop": stop.stop, "status": stop.status, "route": day.routes[stop.route].name}
    if stop.status == "ahead":
        window = dict(zip(("earliest", "expected", "latest"), stop.window(level), strict=True))
        return {**document, **window, "on_time": stop.on_time}
    return {**document, "arrival": stop.arrival} if stop.status == "served" else {**document}


def _replan_document(proposal: replanning.Proposal, level: float) -> dict[str, object]:
    day, routes = proposal.after, []
    for number, progress in enumerate(day.routes):
        visits = []
        if day.rest and number in day.schedules:
            mean = on_mean_times(day.rest.problem, day.schedules[number].route)
            ahead = {s.stop: _stop_document(day, s, level) for s in day.stops if s.route == number}
            times = zip(
                mean.arrival[:, 0], mean.service_start[:, 0], mean.leaving[:, 0], strict=True
            )
            visits = [
                {
                    **ahead.get(stop, {"stop": stop}),
                    "arrival": came,
                    "start": start,
                    "departure": left,
                }
                for stop, (came, start, left) in zip(mean.route.stops, times, strict=False)
            ]
        routes.append(
            {
                "name": progress.name,
                "vehicle": progress.route.vehicle,
                "tracker": progress.sighting and progress.sighting.vehicle,
                "changed": number in proposal.changed,
                "stops": [visit["stop"] for visit in visits],
                "visits": visits,
            }
        )
    before, after = map(replanning.prospect, (proposal.before, day))
    return {"routes": routes, "before": before, "after": after}
