"""Each stop's status, and a new window for those that are ahead."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

import numpy as np

from itt_core.evaluation.arrivals import quantiles_of
from itt_core.evaluation.today.progress import RealVisit, RouteProgress
from itt_core.evaluation.today.rest_of_day import RestOfDay, rest_of_day
from itt_core.model.arrays import Floats
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.clock import Window, service_start
from itt_core.schedule.evaluate import Schedule, drive
from itt_core.schedule.punctuality import deadlines

DAYS = 2000


@dataclass(frozen=True, eq=False)
class StopStatus:
    """An order on the route at place `route` of the plan. `due` is infinite if none holds it.

    One that is served has its `arrival`. `starts` holds its start of service: the real one, or
    one for each scenario if it is ahead, or none if it was skipped.
    """

    stop: str
    route: int
    status: Literal["served", "ahead", "skipped"]
    due: float
    starts: Floats
    arrival: float | None = None

    def window(self, level: float) -> list[float]:
        """The earliest, the median and the latest start of service of the central share `level`."""
        return quantiles_of(self.starts[None], 0.5 + np.array([-level, 0, level]) / 2)[0].tolist()

    def chance_within(self, start: float, end: float) -> float:
        inside = (start - TOLERANCE <= self.starts) & (self.starts <= end + TOLERANCE)
        return float(inside.mean()) if len(inside) else 0.0

    @cached_property
    def on_time(self) -> float:
        return self.chance_within(-math.inf, self.due)


@dataclass(frozen=True, eq=False)
class Forecast:
    """The day as it stands at `now`. `schedules` are those of the `rest`, in its `days`."""

    problem: Problem
    now: float
    routes: tuple[RouteProgress, ...]
    stops: tuple[StopStatus, ...]
    rest: RestOfDay | None
    days: Scenarios | None
    schedules: Mapping[int, Schedule]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each order's place among its route's, from 1, as on the driver's sheet."""
        routes = (own for _, own in groupby(self.stops, lambda each: each.route))
        return {each.stop: number for own in routes for number, each in enumerate(own, 1)}

    def having(self, status: str) -> list[StopStatus]:
        return [each for each in self.stops if each.status == status]


def forecast(
    problem: Problem,
    routes: Sequence[RouteProgress],
    now: float,
    held_to: Mapping[str, float] | None = None,
    seed: int = 0,
) -> Forecast:
    """Drive what is ahead through simulated days.

    Without windows, a stop is due at its time in `held_to`, or else as its route has it.
    """
    rest = rest_of_day(problem, routes, now)
    days, schedules = None, {}
    if rest:
        days = rest.problem.traffic.draw(
            DAYS if len(rest.problem.stops) <= 250 else DAYS // 4, seed
        )
        schedules = {n: drive(rest.problem, route, days) for n, route in rest.routes.items()}
    due = {
        stop: float(time)
        for each in routes
        for stop, time in zip(each.route.stops, deadlines(problem, each.route), strict=True)
    }
    if held_to and not problem.stops.has_deadlines:
        due |= held_to
    stops = []
    for number, progress in enumerate(routes):
        # Of two visits to one stop, the first counts.
        served = {
            problem.stops.ids[row]: (visit.arrival, start)
            for visit in reversed(progress.visits)
            for row, start in _starts_served(problem, visit, now).items()
        }
        ahead = starts_ahead(schedules[number]) if number in schedules else {}
        for stop in problem.stops.customers_among(progress.route.stops):
            found = StopStatus(stop, number, "skipped", due[stop], np.empty(0))
            if stop in ahead:
                found = replace(found, status="ahead", starts=ahead[stop])
            elif stop in served:
                arrival, start = served[stop]
                found = replace(found, status="served", starts=np.array([start]), arrival=arrival)
            stops.append(found)
    return Forecast(problem, now, tuple(routes), tuple(stops), rest, days, schedules)


def starts_ahead(schedule: Schedule) -> dict[str, Floats]:
    return dict(zip(schedule.route.stops, schedule.service_start, strict=False))


def _starts_served(problem: Problem, visit: RealVisit, now: float) -> dict[int, float]:
    """When service began for each row of a visit, which the pings do not show.

    A vehicle that came early is taken to have waited for the window, unless it left before.
    Orders at one door follow each other by their service times.
    """
    starts, clock = {}, visit.arrival
    for row in visit.rows:
        stop = problem.stops.items[row]
        (opens, closes), (reopens, _) = stop.windows[0], stop.windows[-1]
        start = float(service_start(Window(opens, closes, reopens), clock))
        is_over = visit.departure < min(start, now)
        starts[row] = min(clock, visit.departure) if is_over else start
        clock = starts[row] + (stop.service_min or 0.0)
    return starts
