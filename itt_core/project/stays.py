"""Questions about the time at stops, and about the places and the fleet that a log shows."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from itt_core.gps import Observations, VisitRules
from itt_core.gps.activities import respected_openings, with_activities
from itt_core.gps.places import regular_places
from itt_core.intervals.learned import Learned
from itt_core.intervals.planning import driving_period
from itt_core.intervals.stays.planned import sites_of
from itt_core.intervals.whole_day import habits_of
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.problem import Problem
from itt_core.project.dataset import Dataset
from itt_core.project.derived import problem_of, travel_times
from itt_core.project.memory import remembered
from itt_core.project.new_day import WORKING_DAY_H
from itt_core.project.state import Project

_DAYS = 1000
_NOON = np.array([720.0])


@dataclass(frozen=True)
class LoggedFleet:
    """The vehicles that the log shows on the road on a usual day, and the hours they work."""

    count: int
    hours: float


@remembered(2)
def stays_of(project: Project, problem: Problem) -> pd.DataFrame:
    """A row per place with a stay: `stop, mean, lower, upper, visits, given`, the widest first.

    `lower` and `upper` are at the project's quantiles. `given` says that the list gave the time.
    """
    stops, levels = problem.stops, project.settings.quantiles
    site = sites_of(stops.items)
    rows = np.flatnonzero(stops.is_customer)
    rows = rows[np.unique(site[rows], return_index=True)[1]]
    service = np.bincount(site, stops.column("service_min", 0) * stops.is_customer)
    mean = service[site[rows]] + stops.column("parking_min")[rows]
    drawn = mean[:, None] * problem.traffic.draw(_DAYS, 0).stay_factor(rows, _NOON)
    lower, upper = np.quantile(drawn, [levels.lower, levels.upper], axis=1)
    ids, seen, listed = [stops.ids[row] for row in rows], observed_stays(project), project.all_stops
    table = pd.DataFrame({"stop": ids, "mean": mean, "lower": lower, "upper": upper}).assign(
        visits=[len(seen.get(stop_id, ())) for stop_id in ids],
        given=[listed[stop_id].service_min is not None for stop_id in ids],
    )
    return table.iloc[np.argsort(lower - upper, kind="stable")].query("mean > 0")


def shows_stays(project: Project) -> bool:
    """Whether stays are learned from the log. With filters that leave no drive, they are not."""
    try:
        return habits_of(travel_times(project), project.all_stops).stays is not None
    except InputError:
        return False


def observed_stays(project: Project) -> dict[str, np.ndarray]:
    """The minutes of service that the log shows at each stop."""
    times = travel_times(project)
    if not isinstance(times, Learned) or times.visits.empty:
        return {}
    return _observed(times, tuple(respected_openings(times.visits, project.all_stops).items()))


@remembered(4)
def _observed(times: Learned, openings: tuple[tuple[str, float], ...]) -> dict[str, np.ndarray]:
    served = with_activities(times.visits, dict(openings)).query("service_min > 0")
    return {str(stop): each.to_numpy() for stop, each in served.groupby("label")["service_min"]}


def places_visited(project: Project) -> pd.DataFrame:
    """The log's `regular_places`, from which a stop list is proposed."""
    return _places(project.dataset, project.settings.visit_rules)


@remembered(2)
def _places(data: Dataset, rules: VisitRules) -> pd.DataFrame:
    if data.legs is None or data.visits is None:
        raise InputError("Stops are proposed from a log. Upload one first.")
    return regular_places(Observations(data.legs, data.visits, data.legs.head(0)), rules)


def logged_fleet(project: Project) -> LoggedFleet | None:
    """None unless the log follows whole days of more than one vehicle."""
    times = travel_times(project)
    if not isinstance(times, Learned) or times.visits.empty:
        return None
    left = times.legs["departure"]
    shifts = left.groupby([left.dt.normalize(), times.legs["vehicle"]]).agg(["min", "max"])
    count = int(shifts.groupby(level=0).size().quantile(0.5, interpolation="higher"))
    hours = np.ceil((shifts["max"] - shifts["min"]).median() / pd.Timedelta(hours=1))
    return LoggedFleet(count, float(np.clip(hours, 8, WORKING_DAY_H))) if count > 1 else None


def with_logged_fleet(project: Project) -> Project:
    """The project, planned for a fleet of the log's size that works the log's hours."""
    if (seen := logged_fleet(project)) is None:
        return project
    fleet = Fleet((VehicleType(count=seen.count, max_hours=seen.hours),))
    return project.set(fleet=None, parked_fleet=fleet).planning_a_fleet(True)


def with_fleet_for_a_long_day(project: Project) -> Project:
    """The log's fleet in place of a tour that, by the log's times, outlasts a working day.

    A project that has plans already, or whose planner has set a fleet aside, stays as it is.
    """
    settings = project.settings
    is_open = not (settings.fleet or settings.parked_fleet or project.results)
    if not is_open or project.stops is None or project.dataset.legs is None:
        return project
    try:
        if logged_fleet(project) is None:
            return project
        stops = problem_of(project).stops
        day = driving_period(stops, travel_times(project), start=settings.start, day=settings.day)
    except InputError:  # The page that needs the travel times says what is wrong with them.
        return project
    if day.end - day.start <= 60 * WORKING_DAY_H:
        return project
    note = "One tour would outlast a working day, so the fleet that the log shows was chosen."
    return replace(with_logged_fleet(project), day_notes=(*project.day_notes, note))
