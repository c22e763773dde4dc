"""The demo's day in progress: its vans drive the plan on a slow day, and one of them is held up."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from itt_core.gps.generated.timetabled import Timetable, pings_along
from itt_core.model.arrays import Floats, Ints
from itt_core.model.errors import InputError
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.project.derived import problem_of
from itt_core.project.memory import remembered
from itt_core.project.state import Project
from itt_core.project.today import routes_at
from itt_core.schedule.evaluate import drive
from itt_core.schedule.violations import route_names

_SLOWDOWN, _HELD_UP_MIN, _SHORTEST_STAY_MIN = 1.15, 40.0, 3.5
# The generated day is the middle one of this many, by how long the plan takes on them.
_DAYS, _SEED = 9, 2**31


@dataclass(frozen=True, eq=False)
class _SlowDay(Scenarios):
    """`stays` holds each row's planned minutes, and `delays` what is added to them."""

    usual: Scenarios
    stays: Floats
    delays: Floats
    count: int = _DAYS

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        return _SLOWDOWN * self.usual.minutes(origin, destination, departure)

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        minutes = np.maximum(
            self.stays[row] * self.usual.stay_factor(row, start), _SHORTEST_STAY_MIN
        )
        return (minutes + self.delays[row]) / self.stays[row]


def generated_date(project: Project) -> date:
    """The project's date, or else the working day after its log."""
    assert project.dataset.legs is not None
    after = project.dataset.legs["departure"].max() + pd.offsets.BDay()
    return project.settings.day or project.tracking.day or after.date()


def generated_pings(project: Project, clock: float) -> pd.DataFrame:
    """The whole day's pings, if the vans keep to the routes that they have at that time."""
    day, zone = generated_date(project), project.dataset.origin.timezone or "UTC"
    first, routes = (tuple(routes_at(project, each)) for each in (0, clock))
    return _pings(problem_of(project.set(day=day)), first, routes, day, zone)


@remembered(4)
def _pings(
    problem: Problem, first: tuple[Route, ...], routes: tuple[Route, ...], day: date, zone: str
) -> pd.DataFrame:
    stops = problem.stops
    orders = max((stops.customers_among(route.stops) for route in first), key=len, default=())
    if not orders:
        raise InputError("The plan serves no stop, so there is no day to follow.")
    delays = _HELD_UP_MIN * (np.array(stops.ids) == orders[len(orders) // 5])
    stays = np.maximum(stops.column("service_min", 0) + stops.column("parking_min"), 0.1)
    days = _SlowDay(problem.traffic.draw(_DAYS, _SEED), stays, delays)
    schedules = {route: drive(problem, route, days) for route in {*first, *routes}}
    middle = np.argsort(sum(schedules[route].duration for route in first))[_DAYS // 2]

    timetables = {}
    for name, route in zip(route_names(problem, routes), routes, strict=True):
        driven = schedules[route]
        came, driving = driven.arrival[:, middle], driven.travel[:, middle]
        timetables[name] = Timetable(driven.origins, driven.rows, came - driving, came)
    return pings_along(stops, timetables, day, zone)
