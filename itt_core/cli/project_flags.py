"""The inputs that `plan`, `evaluate`, `backtest` and `report` share, gathered into a project."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from itt_core.cli.flags import options_under, with_flags
from itt_core.cli.reading import load_log, progress_printer, reading_flags, stops_flags
from itt_core.cli.road_flags import RoadChoice, road_flags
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
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Quantiles
from itt_core.model.options import SolveOptions
from itt_core.model.stops import Stops
from itt_core.project.dataset import dataset_from_log
from itt_core.project.settings import Settings, usual_strategies
from itt_core.project.state import Project
from itt_core.readers import ReadOptions, parse_clock, read_intervals

Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")]


_fleet = options_under("Fleet")
_solving = options_under("Solving")


def fleet_flags(
    vehicles: Annotated[int, _fleet("One with no other fleet flag is the paper's tour.")] = 1,
    capacity: Annotated[float | None, _fleet("Each vehicle's, in units of demand.")] = None,
    shift_end: Annotated[str | None, _fleet("When vehicles must be back.")] = None,
    break_min: Annotated[float, _fleet("Minutes of rest, from noon on.")] = 0.0,
    costs: Annotated[
        tuple[float, float, float] | None, _fleet("Per vehicle, hour and km; else 40 30 0.3.")
    ] = None,
) -> Fleet | None:
    van = VehicleType(
        count=vehicles,
        capacity=capacity,
        shift_end=parse_clock(shift_end) if shift_end else None,
        break_min=break_min,
    )
    if costs:
        van = replace(van, cost_per_vehicle=costs[0], cost_per_hour=costs[1], cost_per_km=costs[2])
    return None if van == VehicleType() else Fleet((van,))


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
    fleet=fleet_flags,
    options=solve_flags,
)
def settings_flags(
    levels: Quantiles,
    log_filter: LogFilter,
    rules: VisitRules,
    fleet: Fleet | None,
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
        fleet=fleet,
        two_way=two_way,
        strategies=usual_strategies(fleet),
        options=options,
        margin=margin,
    )


@with_flags(
    stop_list=stops_flags, reading=reading_flags, settings=settings_flags, on_roads=road_flags
)
def project_flags(
    stop_list: Stops | None,
    reading: ReadOptions,
    settings: Settings,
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
        project = Project(stops=stop_list, settings=settings).with_table(table, intervals.name)
    else:
        project = project_from_log(log or (), stop_list, reading, settings)
    if not (log or intervals):
        project = project.set(
            speed_kmh=settings.speed_kmh if speed is None else speed, spread=spread
        )
    return on_roads.apply(project, timed_by_roads=not sources)


def project_from_log(
    paths: Sequence[Path], stops: Stops | None, reading: ReadOptions, settings: Settings
) -> Project:
    if stops is None:
        raise InputError("There is no stop list. Give one with --stops.")
    project = Project(stops=stops, settings=settings)
    if not paths:
        return project
    log = load_log(paths, reading, stops)
    return replace(project, dataset=dataset_from_log(log, settings.visit_rules, progress_printer()))


def split_ids(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))
