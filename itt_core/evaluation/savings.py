"""What would it have saved? Trips as they were driven, beside the order we would have chosen."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from itt_core.evaluation.driven import later_visits, stops_visited
from itt_core.evaluation.estimates import Estimate, ratio_of
from itt_core.gps.activities import HALT, SERVICE
from itt_core.intervals import from_table, make_problem
from itt_core.intervals.learned import Learned
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.evaluate import on_mean_times
from itt_core.solvers import solve

_MOST_TRIPS = 80
# A trip with fewer stops has no order to choose, and one with more is no day's work.
_FEWEST_STOPS, _MOST_STOPS = 2, 300
_OPTIONS = SolveOptions(seconds=2, work=0.05)
_FIGURES = ["stops", "driven_min", "planned_min", "driven_km", "planned_km"]


@dataclass(frozen=True, eq=False)
class Savings:
    """`days` has `day, trips, stops, driven_min, planned_min, driven_km, planned_km`.

    Minutes are working time on mean times, stays included. `trips_found` counts all later trips,
    of which an even sample is compared if they are many.
    """

    days: pd.DataFrame
    trips_found: int

    @property
    def share(self) -> Estimate:
        """The share of working time saved, with its confidence interval over days."""
        driven, planned = (self.days[name].to_numpy() for name in ("driven_min", "planned_min"))
        return ratio_of(driven - planned, driven)


def compare_with_driven(times: Learned, later: pd.DataFrame, stops: Stops) -> Savings:
    """Order the stops of each trip in the legs `later` anew, from `times` of the days before.

    A trip ends at a depot, a night's parking, or an errand such as a tip. It keeps its vehicle,
    its stops, its departure and its two ends, so that its load is the same whatever the order.
    """
    visits = later_visits(times, later, {})
    trips = list(_trips(visits, stops)) if len(visits) else []
    trips.sort(key=lambda trip: trip[0])
    rows = []
    for departure, path in trips[:: -(-len(trips) // _MOST_TRIPS) or 1]:
        problem = _as_tour(times, path, departure)
        driven = Route(problem.stops.ids[1:], problem.start)
        (planned,) = solve(problem, "mean", _OPTIONS).routes
        before, after = (on_mean_times(problem, route) for route in (driven, planned))
        minutes = before.duration[0], after.duration[0]
        rows.append((departure.date(), 1, len(driven.stops), *minutes, before.km, after.km))
    table = pd.DataFrame(rows, columns=["day", "trips", *_FIGURES])
    return Savings(table.groupby("day", as_index=False).sum(), len(trips))


def _trips(visits: pd.DataFrame, stops: Stops) -> Iterator[tuple[pd.Timestamp, list[Stop]]]:
    """Each trip's departure and its places from start to end. A stop is on it only once."""
    holes = (visits["leg"] < 0).cumsum()
    visits = visits[visits["activity"] != HALT]
    stop_at = stops_visited(visits, stops, {})
    at_depot = visits["label"].isin([depot.id for depot in stops.depots])
    ends_trip = at_depot | visits["errand"] | (visits["activity"] != SERVICE)
    for _, run in ends_trip.groupby(holes[visits.index]):
        cuts = np.union1d(np.flatnonzero(run), [0, len(run) - 1])
        for first, last in pairwise(cuts):
            start, *between, end = (stop_at[row] for row in run.index[first : last + 1])
            served = [stop for stop in dict.fromkeys(between) if stop not in (start, end)]
            if _FEWEST_STOPS <= len(served) <= _MOST_STOPS:
                yield visits["departure"][run.index[first]], [start, *served, end]


def _as_tour(times: Learned, path: list[Stop], departure: pd.Timestamp) -> Problem:
    """The trip as a single tour on mean times, whose legs back to the start lead to its end."""
    bare = tuple(
        Stop(id=s.id, lat=s.lat, lon=s.lon, service_min=s.service_min, parking_min=s.parking_min)
        for s in dict.fromkeys(path)
    )
    start = 60.0 * departure.hour + departure.minute
    whole = make_problem(Stops(bare), times, start=start, day=departure.date())
    origins = np.arange(len(path) - 1)
    legs = np.ix_(origins, np.append(whole.stops.index(path[-1].id), origins[1:]))
    minutes, km = (
        table[legs] * (origins[:, None] != origins) for table in (whole.intervals.mean, whole.km)
    )
    first, *served = whole.stops.items[: len(origins)]
    stops = Stops((replace(first, service_min=None), *served))
    table = Intervals.given(stops.ids, minutes, minutes, km=km)
    return make_problem(stops, from_table(table), start=start)
