"""The trips still to drive, as a problem in which each is a vehicle of its own.

That tells the solver which goods are where. A parcel stays on its van, goods at a depot may go on
any trip that has yet to load there, and a pickup may go on any trip at all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from itt_core.evaluation.today.forecast import Forecast
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop
from itt_core.schedule.evaluate import Schedule, on_mean_times, path_of
from itt_core.schedule.records import WELCOME, kind_of, records_of

# A vehicle that leaves within this long is being loaded.
_LOADING_MIN = 45.0


@dataclass(frozen=True)
class Trip:
    """Part of the route at place `number` of the plan, from the `reload` if it begins with one.

    `loads_at` is the depot at which it has yet to load, if any. `missed` are its orders that are
    late on mean times.
    """

    number: int
    route: Route
    kind: VehicleType
    reload: str | None
    loads_at: str | None
    back: float
    missed: frozenset[str]


def trips_ahead(day: Forecast) -> list[Trip]:
    assert day.rest
    rest = day.rest.problem
    means = ((number, on_mean_times(rest, route)) for number, route in day.rest.routes.items())
    return [trip for number, mean in means for trip in _trips(day, rest, number, mean)]


def _trips(day: Forecast, rest: Problem, number: int, mean: Schedule) -> Iterator[Trip]:
    """A limit that a trip breaks already is eased, so that it is not kept by dropping parcels."""
    assert rest.fleet
    route, progress, first = mean.route, day.routes[number], 0
    own = rest.fleet[route.vehicle]
    for last in (at for at, serves in enumerate(mean.serves) if not serves):
        orders, reload = route.stops[first:last], route.stops[first - 1] if first else None
        leaves = float(mean.leaving[first - 1, 0]) if first else route.departure
        back = float(mean.arrival[last, 0]) + 1
        kind = replace(
            own,
            name=f"{own.name}, from stop {first + 1}",
            end=route.stops[last] if last < len(route.stops) else own.end,
            reload=False,
            shift_end=own.shift_end and max(own.shift_end, back),
            max_hours=own.max_hours and max(own.max_hours, (back - leaves) / 60),
            max_stops=None if own.max_stops is None else max(own.max_stops, len(orders)),
        )
        loads_at = reload
        if reload:
            loading = rest.stops[reload].service_min or 0.0
            kind = replace(
                kind, start=reload, shift_start=leaves - loading, carrying=(), max_hours=None
            )
        elif not progress.has_left and leaves - day.now > _LOADING_MIN:
            loads_at = day.problem.stops.ids[path_of(day.problem, progress.route)[0]]
        if mean.excess[last].any():
            kind = replace(kind, capacity=None, capacities=())
        missed = frozenset(
            s for s, late in zip(orders, mean.lateness[first:, 0], strict=False) if late
        )
        yield Trip(number, Route(orders, leaves, kind.name), kind, reload, loads_at, back, missed)
        first = last + 1


def problem_of_trips(day: Forecast, trips: Sequence[Trip]) -> Problem:
    """Each order allows only the trips that can have its goods on board."""
    assert day.rest
    rest = day.rest.problem
    items = {stop.id: stop for stop in rest.stops}
    for trip in trips:
        if (end := items.get(trip.kind.end or "")) and end.closes < trip.back:
            items[end.id] = replace(
                end, window_end=trip.back, window_start_2=None, window_end_2=None
            )
        # A vehicle with no order left would seem to cost nothing, but must still drive home.
        anchor = _anchor(day, [each for each in trips if each.number == trip.number])
        for stop in (items[stop_id] for stop_id in trip.route.stops):
            others = (
                [] if stop.id == anchor else [t for t in trips if _may_take(day, t, stop, trip)]
            )
            items[stop.id] = replace(
                stop,
                vehicles=tuple(dict.fromkeys(each.kind.name for each in (trip, *others))),
                hard_window=stop.hard_window and stop.id not in trip.missed,
                ready=stop.ready if trip.loads_at else None,
            )
    detours = {
        trip.kind.name: own
        for trip in trips
        if (own := rest.detours.get(day.rest.routes[trip.number].vehicle or ""))
    }
    stops, fleet = (
        replace(rest.stops, items=tuple(items.values())),
        Fleet(tuple(t.kind for t in trips)),
    )
    problem = replace(rest, stops=stops, fleet=fleet, detours=detours)
    return problem.select(stop for trip in trips for stop in trip.route.stops)


def _is_pickup(stop: Stop) -> bool:
    return any(stop.collected.values()) and not any(stop.delivered.values())


def _anchor(day: Forecast, own: Sequence[Trip]) -> str:
    """An order that stays with the vehicle of these trips: a parcel on board, or else its last."""
    orders = [(stop, trip) for trip in own for stop in trip.route.stops]
    held = (s for s, trip in orders if not (trip.loads_at or _is_pickup(day.problem.stops[s])))
    return next(held, orders[-1][0])


def _may_take(day: Forecast, trip: Trip, stop: Stop, present: Trip) -> bool:
    """Whether `trip` may take over an order from its `present` one."""
    problem, progress = day.problem, day.routes[trip.number]
    if not (_is_pickup(stop) or (present.loads_at and present.loads_at == trip.loads_at)):
        return False
    kind = kind_of(problem, progress.route.vehicle)
    is_known = progress.sighting is not None or progress.route.departure > day.now
    return is_known and records_of(problem).refusal[problem.stops.index(stop.id), kind] == WELCOME
