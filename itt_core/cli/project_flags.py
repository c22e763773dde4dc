"""The inputs that `plan`, `evaluate`, `backtest` and `report` share, gathered into a project."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from itt_core.cli.flags import options_under, with_flags
from itt_core.cli.fleet_flags import fleet_flags
from itt_core.cli.reading import load_log, progress_printer, reading_flags
from itt_core.cli.road_flags import RoadChoice, road_flags
from itt_core.cli.stop_flags import Orders, order_flags
from itt_core.cli.travel_flags import (
    Method,
    Start,
    StaySpread,
    filter_flags,
    parse_start,
    quantile_flags,
    travel_option,
)
from itt_core.cli.visit_flags import visit_flags
from itt_core.gps import VisitRules
from itt_core.intervals import LogFilter
from itt_core.model.errors import InputError
from itt_core.model.intervals import Quantiles
from itt_core.model.options import SolveOptions
from itt_core.model.stops import Stops
from itt_core.project.dataset import dataset_from_log
from itt_core.project.settings import Settings, usual_strategies
from itt_core.project.state import Project
from itt_core.readers import ReadOptions, read_intervals
from itt_core.readers.tables.fleets import FleetList

Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")]


_solving = options_under("Solving")


def solve_flags(
    buffer: Annotated[float, _solving("The factor of the buffer strategy.")] = 1.2,
    pessimism: Annotated[float, _solving("From 0, optimistic, to 1, the worst case.")] = 0.7,
    budget: Annotated[int | None, _solving("Pessimism as: this many legs go wrong.")] = None,
    target: Annotated[float, _solving("The share of stops to serve on time.")] = 0.95,
    seconds: Annotated[float, _solving("Time limit of each solve.")] = 10.0,
    work: Annotated[float | None, _solving("Limit on counted work; follows --seconds.")] = None,
    seed: Annotated[int, _solving("The same seed and work give the same plan.")] = 0,
) -> SolveOptions:
    return SolveOptions(
        buffer=buffer,
        pessimism=pessimism,
        budget=budget,
        target=target,
        seconds=seconds,
        work=work,
        seed=seed,
    )


@with_flags(
    levels=quantile_flags,
    log_filter=filter_flags,
    rules=visit_flags,
    options=solve_flags,
)
def settings_flags(
    levels: Quantiles,
    log_filter: LogFilter,
    rules: VisitRules,
    options: SolveOptions,
    method: Method = "pooled",
    stay_spread: StaySpread = None,
    start: Start = "08:00",
    only: Annotated[str | None, typer.Option(help="Plan only these stop ids: 3,7,12.")] = None,
    margin: Annotated[float, _solving("Without windows: minutes added to each promise.")] = 10.0,
    two_way: Annotated[
        bool | None, _solving("Whether a slow leg is slow both ways.", "--two-way/--one-way")
    ] = None,
) -> Settings:
    day, minutes = parse_start(start)
    return Settings(
        visit_rules=rules,
        log_filter=log_filter,
        method=method,
        stay_spread=stay_spread,
        quantiles=levels,
        stop_ids=split_ids(only) if only else None,
        start=minutes,
        day=day,
        two_way=two_way,
        options=options,
        margin=margin,
    )


@with_flags(orders=order_flags, fleet=fleet_flags, settings=settings_flags)
def day_flags(orders: Orders, fleet: FleetList | None, settings: Settings) -> Project:
    """The day's stops, fleet and settings, still without travel times."""
    project = orders.read_into(Project(settings=settings))
    if fleet:
        project = project.set(fleet=fleet.fleet, strategies=usual_strategies(fleet.fleet))
        project = replace(project, fleet_reading=fleet.reading)
    return project


@with_flags(project=day_flags, reading=reading_flags, on_roads=road_flags)
def project_flags(
    project: Project,
    reading: ReadOptions,
    on_roads: RoadChoice,
    log: Annotated[list[Path] | None, typer.Option(help="Pings, trips or legs. Repeat.")] = None,
    intervals: Annotated[Path | None, typer.Option(help="A table in place of a log.")] = None,
    speed: Annotated[float | None, travel_option("With neither: assume these km/h.")] = None,
    spread: Annotated[float, travel_option("The assumed deviation, a share of the mean.")] = 0.3,
) -> Project:
    sources = [bool(log), intervals is not None, speed is not None].count(True)
    if sources > 1 or not (sources or on_roads.source):
        raise InputError(
            "Travel times need one source. Give --log, --intervals or --speed, or --roads alone."
        )
    if intervals:
        table = read_intervals(intervals, reading)
        project = project.with_table(table, intervals.name)
    else:
        project = with_log(project, log or (), reading)
    if not (log or intervals):
        project = project.set(
            speed_kmh=project.settings.speed_kmh if speed is None else speed, spread=spread
        )
    return on_roads.apply(project, timed_by_roads=not sources)


def project_from_log(
    paths: Sequence[Path], stops: Stops | None, reading: ReadOptions, settings: Settings
) -> Project:
    return with_log(Project(stops=stops, settings=settings), paths, reading)


def with_log(project: Project, paths: Sequence[Path], reading: ReadOptions) -> Project:
    if project.stops is None:
        raise InputError("There is no stop list. Give one with --stops.")
    if not paths:
        return project
    log, rules = load_log(paths, reading, project.stops), project.settings.visit_rules
    return replace(project, dataset=dataset_from_log(log, rules, progress_printer()))


def split_ids(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))
