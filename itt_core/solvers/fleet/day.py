"""A problem as the arrays that PyVRP and the compiled search work on."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.fleet import VehicleType
from itt_core.model.plan import Route
from itt_core.model.problem import Problem

# Stands in for infinity, which compiled arithmetic must not meet.
NEVER = 1e7
NEIGHBOURS = 100
SMALL_DAY = 100

STOP = np.dtype(
    [(field, float) for field in ("opens", "due", "deadline", "service", "demand", "factor")]
    + [("rank", np.int64)]
)
VAN = np.dtype(
    [("kind", np.int64)]
    + [(field, float) for field in ("capacity", "start", "last_start", "end")]
    + [(field, float) for field in ("break_min", "break_from", "fixed", "per_min", "per_km")]
)


class Day(NamedTuple):
    """Stops and vans as records, and the times on which the hard rules must hold.

    Passing a stop's `due` costs; passing its `deadline` or a van's `end` is not allowed. `rank`
    counts priorities from 0, the highest. Vans of one `kind` are adjacent. `near` lists for each
    stop itself and then the customers that would best be served just before or after it.
    Where no window closes, a stop is due `margin` minutes after its planned start of service.
    """

    stops: np.ndarray
    vans: np.ndarray
    times: Floats
    km: Floats
    near: np.ndarray
    margin: float


class Trip(NamedTuple):
    """A route by position: its van in `Day.vans` and its stops' rows."""

    van: int
    rows: tuple[int, ...]
    departure: float


def make_day(problem: Problem, times: Floats) -> Day:
    """Without a fleet there is one van that leaves at the start, and no rule is hard."""
    stops = _stop_records(problem)
    times = np.array(times, dtype=float, order="C")
    km = np.array(problem.km, dtype=float, order="C")
    apart = separation(stops, times)
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    near = 1 + np.argsort(apart[:, 1:], axis=1, kind="stable")[:, :NEIGHBOURS]
    margin = NEVER if problem.stops.has_deadlines else float(problem.margin)
    return Day(stops, _van_records(problem), times, km, near.astype(np.int32, order="C"), margin)


def separation(stops: np.ndarray, times: Floats) -> Floats:
    """How badly one stop follows another: the drive, and the waiting or lateness it forces."""
    reached = stops["service"][:, None] + times
    waiting = np.maximum(stops["opens"] - stops["due"][:, None] - reached, 0)
    lateness = np.maximum(stops["opens"][:, None] + reached - stops["due"], 0)
    return times + 0.3 * waiting + lateness


def _shift_start(problem: Problem, vehicle: VehicleType) -> float:
    start = problem.start if vehicle.shift_start is None else vehicle.shift_start
    return max(start, problem.stops.depot.opens)


def as_routes(problem: Problem, day: Day, trips: Iterable[Trip]) -> tuple[Route, ...]:
    """The trips in the model's terms, by vehicle type and then in order of departure."""
    kinds = day.vans["kind"]
    return tuple(
        Route(
            tuple(problem.stops.ids[row] for row in trip.rows),
            float(trip.departure),
            problem.fleet.types[kinds[trip.van]].name if problem.fleet else None,
        )
        for trip in sorted(trips, key=lambda trip: (kinds[trip.van], trip.departure, trip.rows))
    )


def unserved_rows(day: Day, trips: Iterable[Trip]) -> Ints:
    left_out = np.arange(len(day.stops)) > 0
    left_out[[row for trip in trips for row in trip.rows]] = False
    return np.flatnonzero(left_out)


def count_missing(day: Day, trips: Iterable[Trip]) -> tuple[int, ...]:
    """The stops on no trip by rank, so that the plan with the lesser tuple serves better."""
    rank = day.stops["rank"]
    return tuple(np.bincount(rank[unserved_rows(day, trips)], minlength=rank.max() + 1).tolist())


def typical_leg_cost(day: Day) -> float:
    """What driving on to a nearby stop costs, which sets the scale of every price."""
    rows, near = np.arange(len(day.stops))[:, None], day.near[:, :10]
    cost = day.vans["per_min"].mean() * day.times[rows, near].mean()
    cost += day.vans["per_km"].mean() * day.km[rows, near].mean()
    return float(cost or day.vans["fixed"].mean() / 10 or 1)


def smallness(day: Day) -> float:
    """1 for a day of up to SMALL_DAY customers, and ever less for larger ones."""
    return min(SMALL_DAY / (len(day.stops) - 1), 1.0)


def _stop_records(problem: Problem) -> np.ndarray:
    column = problem.stops.column
    stops = np.zeros(len(problem.stops), STOP)
    stops["opens"] = column("window_start", -NEVER)
    stops["due"] = column("window_end", NEVER)
    hard = (column("hard_window") > 0) & (problem.fleet is not None)
    stops["deadline"] = np.where(hard, stops["due"], NEVER)
    stops["service"][1:] = column("service_min", 0)[1:]
    stops["demand"][1:] = column("demand")[1:]
    stops["factor"] = column("lateness_factor")
    stops["rank"] = np.unique(-column("priority"), return_inverse=True)[1]
    return stops


def _van_records(problem: Problem) -> np.ndarray:
    if problem.fleet is None:
        return np.array([(0, np.inf, problem.start, problem.start, NEVER, 0, 0, 0, 1, 0)], VAN)
    vans = []
    for kind, vehicle in enumerate(problem.fleet.types):
        capacity = np.inf if vehicle.capacity is None else vehicle.capacity
        end = min(vehicle.shift_end or NEVER, problem.stops.depot.closes)
        shift = (_shift_start(problem, vehicle), NEVER, end, vehicle.break_min, vehicle.break_from)
        costs = (vehicle.cost_per_vehicle, vehicle.cost_per_hour / 60, vehicle.cost_per_km)
        vans += [(kind, capacity, *shift, *costs)] * min(vehicle.count, len(problem.stops))
    records = np.array(vans, VAN)
    if not records["per_min"].any() and not (records["per_km"].any() and problem.km.any()):
        # Where driving is free every order costs the same, so let time break the tie.
        records["per_min"] = 1e-3
    return records
