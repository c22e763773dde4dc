"""Which stops count towards the service level, and when they are on time."""

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import Schedule, on_mean_times


def deadlines(problem: Problem, route: Route) -> Floats:
    """The time that each of a route's stops is held to, or infinity if it does not count.

    That is the end of its last window. Where no order has one, it is the start of service on mean
    times plus the problem's margin. A reload never counts.
    """
    stops = problem.stops
    rows = [stops.index(stop_id) for stop_id in route.stops]
    if stops.has_deadlines:
        due = stops.column("closes")[rows]
    else:
        due = on_mean_times(problem, route).service_start[:-1, 0] + problem.margin
    return np.where(stops.is_customer[rows], due, np.inf)


def on_time(problem: Problem, schedule: Schedule) -> Floats:
    """1 or 0 per stop of the route and scenario; NaN for stops that are held to no time."""
    due = deadlines(problem, schedule.route)[:, None]
    return np.where(np.isfinite(due), schedule.service_start[:-1] <= due + TOLERANCE, np.nan)
