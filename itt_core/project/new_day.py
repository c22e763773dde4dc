"""A list of orders taken into a project as a day of its own."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.geo import DETOUR
from itt_core.model.stops import Stops
from itt_core.project.customers import with_what_is_known
from itt_core.project.days import add_day, rename_day
from itt_core.project.state import Project

WORKING_DAY_H = 10.0
# The least work leaves out waiting and most of the driving, so a fleet is given room to spare.
_SPARE = 2.0
# A quick tour is a poor one, so it tells only if the list is long and it is often late.
_FEW_ORDERS, _MOST_LATE, _AS_URGENT = 15, 0.3, 15.0


def with_list(
    project: Project, stops: Stops, name: str, day: date | None = None, again: bool = False
) -> Project:
    """The project with `stops` as a new open day, or with `again` in place of the open day's.

    Known customers keep what the list leaves out, and a list that is too much for one tour is
    planned for a fleet. The day's `day_notes` say so.
    """
    without = replace(project, stops=None) if again else add_day(project)
    stops, notes = with_what_is_known(without, stops)
    project = (project if again else without).with_stops(stops)
    project = rename_day(project.set(day=day) if day else project, name)
    if project.settings.fleet is None and (reason := _why_a_fleet(project)):
        notes += (f"When this list was added, a fleet was chosen because {reason}.",)
        if project.settings.parked_fleet is None:
            count = max(math.ceil(_SPARE * _least_vehicles(project)), 3)
            project = project.set(parked_fleet=Fleet((_assumed_vans(count),)))
        project = project.planning_a_fleet(True)
    return replace(project, day_notes=notes)


def has_assumed_fleet(project: Project) -> bool:
    """Whether the vehicles are still those that a list was given for want of the planner's own."""
    fleet = project.settings.fleet
    is_unchanged = fleet is not None and fleet.types == (_assumed_vans(fleet.size),)
    return is_unchanged and not project.fleet_reading.file


def _assumed_vans(count: int) -> VehicleType:
    return VehicleType(count=count, max_hours=WORKING_DAY_H)


def _why_a_fleet(project: Project) -> str | None:
    stops = project.all_stops
    if len(stops.depots) > 1:
        return "the list has several depots"
    if any(stop.needs or stop.vehicles or stop.barred for stop in stops):
        return "some stops need certain vehicles"
    if _least_vehicles(project) > 1 or _late_share(project) > _MOST_LATE:
        return "one vehicle cannot serve all stops within their windows and a working day"
    return None


def _least_vehicles(project: Project) -> float:
    """The most work that falls into any span of the day, as a multiple of that span.

    A stop's work is its stay and the shortest drive to it.
    """
    stops, start = project.all_stops, project.settings.start
    orders = stops.is_customer
    work = (_stays(project) + _shortest_drives(project))[orders]
    if not len(work):
        return 0.0
    opens = np.maximum(stops.column("opens")[orders], start)
    closes = np.minimum(stops.column("closes")[orders], stops.depot.closes)
    most = work.sum() / (60 * WORKING_DAY_H)
    for first in np.unique(opens):
        later = np.flatnonzero((opens >= first) & (closes > first))
        later = later[np.argsort(closes[later])]
        if len(later):
            # The drive to a span's first stop and the stay at its last may lie outside it.
            span = closes[later] - first + 2 * np.maximum.accumulate(work[later])
            most = max(most, (np.cumsum(work[later]) / span).max())
    return float(most)


def _stays(project: Project) -> Floats:
    visits = project.dataset.visits
    usual = 0.0 if visits is None or visits.empty else float(visits["stay_min"].median())
    return project.all_stops.column("service_min", missing=usual)


def _late_share(project: Project) -> float:
    """The share of orders missed by a quick tour, which takes the nearest of the most urgent."""
    stops, clock, row = project.all_stops, project.settings.start, 0
    minutes, stays = np.nan_to_num(_drives(project)), _stays(project)
    opens, closes = stops.column("opens"), stops.column("closes")
    left, late = np.flatnonzero(stops.is_customer), []
    while len(left):
        urgent = left[closes[left] <= closes[left].min() + _AS_URGENT]
        starts = np.maximum(clock + minutes[row, urgent], opens[urgent])
        row, clock = urgent[starts.argmin()], starts.min()
        late.append(clock > closes[row])
        clock, left = clock + stays[row], left[left != row]
    return float(np.mean(late)) if len(late) >= _FEW_ORDERS else 0.0


def _drives(project: Project) -> Floats:
    stops, table = project.all_stops, project.dataset.table
    if table is not None:
        minutes = table.select(stops.ids).mean.copy()
    else:
        minutes = stops.distances_m() / 1000 * DETOUR / project.settings.speed_kmh * 60
    return minutes


def _shortest_drives(project: Project) -> Floats:
    minutes = _drives(project)
    np.fill_diagonal(minutes, np.nan)
    return np.nan_to_num(np.fmin.reduce(minutes, axis=0))
