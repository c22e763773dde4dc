"""From a project's data and settings to the problem to solve.

Each step is remembered by exactly what it depends on, so moving a quantile refits nothing.
"""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from itt_core.evaluation.coverage import default_split
from itt_core.evaluation.what_if import Change
from itt_core.gps import VisitRules, match_legs, with_stays
from itt_core.intervals import (
    LogFilter,
    TravelTimes,
    assume,
    filter_legs,
    fit,
    from_table,
    make_problem,
    split_legs,
)
from itt_core.intervals.on_roads import OnRoads
from itt_core.intervals.pooled.prior import RoadPrior
from itt_core.intervals.road_prior import RoadTest, try_roads
from itt_core.model.errors import InputError
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.project.dataset import Dataset
from itt_core.project.lengths import Lengths
from itt_core.project.memory import remembered
from itt_core.project.orders import reading_notes
from itt_core.project.roads import network_of
from itt_core.project.state import Project
from itt_core.roads.network import Network

NO_CHANGE = Change()

_given = remembered(8)(from_table)
_assumed = remembered(8)(assume)


@dataclass(frozen=True)
class LogInputs:
    """All that the observed legs depend on."""

    dataset: Dataset
    places: Stops
    rules: VisitRules
    kept: LogFilter

    @property
    def matched(self) -> pd.DataFrame:
        """All legs of the log, with the ends that are stops named by their ids."""
        return _matched(self.dataset, self.places, self.rules)


def log_inputs(project: Project) -> LogInputs:
    settings, places = project.settings, _places(project.all_stops)
    return LogInputs(project.dataset, places, settings.visit_rules, settings.log_filter)


def observed_legs(project: Project) -> pd.DataFrame:
    """The legs that the model learns from."""
    return _filtered(log_inputs(project), None)


def split_of(project: Project) -> date:
    """The first day that a backtest tests on. It learns from the days before."""
    return project.settings.split or default_split(observed_legs(project))


def travel_times(project: Project, split: date | None = None) -> TravelTimes:
    """The project's model; with `split`, one that knows only the days before it."""
    settings = project.settings
    if project.dataset.table is not None:
        return _given(project.dataset.table)
    if project.dataset.legs is not None:
        test = road_test(project, split)
        return _fitted(log_inputs(project), split, settings.method, test.prior if test else None)
    if network := network_of(project):
        return OnRoads(network, settings.road_factor, settings.speed_kmh, settings.spread)
    return _assumed(settings.speed_kmh, settings.spread)


def road_test(project: Project, split: date | None = None) -> RoadTest | None:
    """Whether the project's roads help its pooled model; None if it lacks one of the two."""
    pooled = project.dataset.legs is not None and project.settings.method == "pooled"
    network = network_of(project) if pooled else None
    return _road_test(log_inputs(project), split, network) if network else None


def problem_of(
    project: Project, change: Change | None = None, split: date | None = None
) -> Problem:
    settings, change = project.settings, change or NO_CHANGE
    times, test = travel_times(project, split), road_test(project, split)
    on_roads = times.assumption if isinstance(times, OnRoads) else test.note if test else ""
    return _problem(
        times,
        Lengths.of(project, *reading_notes(project), *filter(None, [on_roads])),
        change.on_stops(project.days_stops),
        change,
        quantiles=settings.quantiles,
        start=settings.start if change.start is None else change.start,
        day=settings.day,
        fleet=change.on_fleet(settings.fleet, settings.start),
        two_way=settings.two_way,
        margin=settings.margin,
        stay_spread=settings.stay_spread,
    )


@remembered(16)
def _places(stops: Stops) -> Stops:
    """Only what matching looks at, so that editing a window or a demand refits nothing."""
    return Stops(
        tuple(Stop(id=s.id, name=s.name, lat=s.lat, lon=s.lon, radius_m=s.radius_m) for s in stops)
    )


@remembered(8)
def _matched(dataset: Dataset, places: Stops, rules: VisitRules) -> pd.DataFrame:
    if dataset.legs is None:
        raise InputError("This needs a log of past drives. Add one on the Data page.")
    return match_legs(with_stays(dataset.legs, dataset.visits), places, rules)


@remembered(16)
def _filtered(log: LogInputs, split: date | None) -> pd.DataFrame:
    if split is None:
        return filter_legs(log.matched, log.kept)
    return split_legs(log.matched, split, log.kept)[0]


@remembered(16)
def _fitted(
    log: LogInputs, split: date | None, method: str, prior: RoadPrior | None
) -> TravelTimes:
    return fit(_filtered(log, split), method, prior)


@remembered(4)
def _road_test(log: LogInputs, split: date | None, network: Network) -> RoadTest:
    return try_roads(_filtered(log, split), log.places, network)


@remembered(32)
def _problem(
    times: TravelTimes, lengths: Lengths, stops: Stops, change: Change, **settings: Any
) -> Problem:
    return change.on_traffic(lengths.added_to(make_problem(stops, times, **settings)))
