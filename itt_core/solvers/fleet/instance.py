"""A problem on one matrix of planning times, as the arrays that the compiled search works on."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import NEVER, TOLERANCE
from itt_core.schedule.records import WELCOME, Records, kind_of, records_of, vehicle_types
from itt_core.schedule.retiming import as_route, roads_of

NEIGHBOURS = 100
SMALL_DAY = 100

# What the search keeps for each vehicle type: which matrices it drives on, its first vehicle and
# the first of the next type, whether it sets out with something to unload, and whether the
# screen knows every rule that applies to it.
TYPE = np.dtype([(n, np.int64) for n in ("roads", "first", "end", "carries", "screen_is_exact")])
# For each pair of a stop and another: the minutes and kilometres from the other and to it.
AROUND = np.dtype([(name, np.float32) for name in ("min_in", "km_in", "min_out", "km_out")])


class Instance(NamedTuple):
    """`kinds` gives each vehicle's type, and `types` has a TYPE record for each of those.

    `times`, `km` and `around` have a matrix for each set of roads. `around` repeats the other two
    so that all legs into and out of one stop lie together in memory.

    `near` lists for each order itself and then the orders best served just before or after it.
    `fits` says which types may carry which order, and `reload_at` where they would fetch it, or -1.
    Unless `loads_vary`, a vehicle is fullest as it sets out. Where no window closes, a stop is due
    `margin` minutes after its planned start of service.
    """

    records: Records
    kinds: Ints
    types: np.ndarray
    times: Floats
    km: Floats
    around: np.ndarray
    near: np.ndarray
    fits: Bools
    reload_at: Ints
    depots: Ints
    loads_vary: bool
    margin: float


class Itinerary(NamedTuple):
    """A route as its vehicle's number, its stops' rows, and its timing as in `Timed`."""

    vehicle: int
    rows: tuple[int, ...]
    departure: float
    put_off: float


def make_instance(problem: Problem, times: Floats, records: Records | None = None) -> Instance:
    """The problem on `times`, under its own rules or else those in `records`."""
    records = _with_prices(problem, records or records_of(problem))
    stops, vehicles = records.stops, records.vehicles
    orders = np.flatnonzero(stops["is_order"])
    counts = [min(kind.count, len(orders)) for kind in vehicle_types(problem)]

    # Types without detours share the matrices of the first of them.
    roads_by = [kind.name * (kind.name in problem.detours) for kind in vehicle_types(problem)]
    owners, roads = np.unique([roads_by.index(each) for each in roads_by], return_inverse=True)
    all_times, km = np.stack([roads_of(problem, kind, times) for kind in owners], axis=1)
    around = np.empty(km.shape, AROUND)
    around["min_out"], around["min_in"] = all_times, all_times.swapaxes(1, 2)
    around["km_out"], around["km_in"] = km, km.swapaxes(1, 2)

    types = np.zeros(len(vehicles), TYPE)
    types["roads"], types["end"] = roads, np.cumsum(counts)
    types["first"] = types["end"] - counts
    types["carries"] = records.carrying.any(axis=1)
    plain_stops = not (records.has_second_windows or stops["parking_min"].any())
    plain_stops &= stops["ready"].max() <= vehicles["earliest"].min() - vehicles["loading"].max()
    types["screen_is_exact"] = plain_stops & (vehicles["break_min"] == 0)

    heaviest = np.maximum(records.demand, records.pickup)[:, None]
    fits = (heaviest <= records.capacity + TOLERANCE).all(axis=2) & (records.refusal == WELCOME)
    depots = np.flatnonzero(stops["is_order"][:-1] == 0)
    there_and_back = (all_times[0][:, depots] + all_times[0][depots].T)[..., None]
    may_reload = records.refusal[depots] == WELCOME
    nearest = depots[np.where(may_reload, there_and_back, np.inf).argmin(axis=1)]
    return Instance(
        records,
        np.repeat(np.arange(len(counts)), counts),
        types,
        np.ascontiguousarray(all_times),
        np.ascontiguousarray(km),
        around,
        _neighbours(stops, all_times[0], orders),
        fits,
        np.where(may_reload.any(axis=0), nearest, -1),
        depots,
        bool(records.pickup.any() or may_reload.any()),
        NEVER if problem.stops.has_deadlines else float(problem.margin),
    )


def separation(stops: np.ndarray, times: Floats) -> Floats:
    """How badly one stop follows another: the drive, and the waiting or lateness it forces."""
    reached = stops["service_min"][:, None] + times
    waiting = np.maximum(stops["opens"] - stops["due"][:, None] - reached, 0)
    lateness = np.maximum(stops["opens"][:, None] + reached - stops["due"], 0)
    return times + 0.3 * waiting + lateness


def orders_of(instance: Instance) -> Ints:
    """The rows that are orders."""
    return np.flatnonzero(instance.records.stops["is_order"])


def unserved_rows(instance: Instance, itineraries: Iterable[Itinerary]) -> Ints:
    """The orders on none of the itineraries."""
    left_out = instance.records.stops["is_order"] > 0
    left_out[[row for each in itineraries for row in each.rows]] = False
    return np.flatnonzero(left_out)


def as_routes(
    problem: Problem, instance: Instance, itineraries: Iterable[Itinerary]
) -> tuple[Route, ...]:
    """The itineraries as routes, by vehicle type and then in order of departure."""
    ordered = sorted(
        (instance.kinds[e.vehicle], e.departure, e.rows, e.put_off) for e in itineraries
    )
    return tuple(
        as_route(problem, kind, rows, departure, put_off)
        for kind, departure, rows, put_off in ordered
    )


def as_itineraries(
    problem: Problem, instance: Instance, routes: Sequence[Route]
) -> list[Itinerary]:
    """Routes as a start for the search. Stops and vehicles that the problem lacks are skipped."""
    free, known, found = instance.types["first"].copy(), set(problem.stops.ids), []
    names = {None, *(kind.name for kind in vehicle_types(problem))}
    for route in (route for route in routes if route.vehicle in names):
        kind = kind_of(problem, route.vehicle)
        rows = tuple(problem.stops.index(stop) for stop in route.stops if stop in known)
        if (
            problem.stops.customers_among(known & set(route.stops))
            and free[kind] < instance.types["end"][kind]
        ):
            put_off = instance.records.vehicles["break_put_off"][kind]
            found.append(Itinerary(int(free[kind]), rows, route.departure, put_off))
            free[kind] += 1
    return found


def typical_leg_cost(instance: Instance) -> float:
    """What driving on to a nearby stop costs, which sets the scale of every price."""
    vehicles, rows = instance.records.vehicles[instance.kinds], orders_of(instance)
    legs = (0, rows[:, None], instance.near[rows, :10])
    cost = vehicles["cost_per_hour"].mean() / 60 * instance.times[legs].mean()
    cost += vehicles["cost_per_km"].mean() * instance.km[legs].mean()
    return float(cost or vehicles["cost_per_vehicle"].mean() / 10 or 1)


def smallness(instance: Instance) -> float:
    """1 for a day of up to SMALL_DAY orders, and ever less for larger ones."""
    return min(SMALL_DAY / len(orders_of(instance)), 1.0)


def _with_prices(problem: Problem, records: Records) -> Records:
    """Where driving is free, as on the single tour, minutes decide which order is best."""
    vehicles = records.vehicles.copy()
    if not vehicles["cost_per_hour"].any() and not (
        vehicles["cost_per_km"].any() and problem.km.any()
    ):
        vehicles["cost_per_hour"] = 0.06 if problem.fleet else 60
    return records._replace(vehicles=vehicles)


def _neighbours(stops: np.ndarray, times: Floats, orders: Ints) -> np.ndarray:
    apart = separation(stops, times)
    apart = np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    nearest = np.argsort(apart[:, orders], axis=1, kind="stable")[:, :NEIGHBOURS]
    return np.ascontiguousarray(orders[nearest], np.int32)
