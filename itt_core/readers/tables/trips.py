"""The routes that a plan lists for one vehicle, joined into its day."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from itt_core.model.clock import format_clock
from itt_core.model.fleet import Fleet
from itt_core.model.plan import Route
from itt_core.model.stops import Stops
from itt_core.readers.report import listing
from itt_core.readers.vocabulary import cell_means


class Trip(NamedTuple):
    """A route as a plan lists it. Either name may be empty."""

    vehicle: str
    name: str
    route: Route


def by_vehicle(
    trips: Sequence[Trip], fleet: Fleet | None, stops: Stops | None, on_note: Callable[[str], None]
) -> list[tuple[str, Route]]:
    """A name and a route for each vehicle. It reloads between its trips, which needs `stops`."""
    days: dict[str | int, list[Trip]] = {}
    for number, trip in enumerate(trips):
        is_one = stops and _is_one_vehicle(trip.vehicle, trips, fleet)
        days.setdefault(trip.vehicle if is_one else number, []).append(trip)
    routes = []
    for day in days.values():
        if not any(math.isnan(trip.route.departure) for trip in day):
            day.sort(key=lambda trip: trip.route.departure)
        route = day[0].route
        if stops and len(day) > 1:
            route = _joined([trip.route for trip in day], fleet, stops)
            on_note(_note(day))
        routes.append((day[0].vehicle or day[0].name, route))
    return routes


def _is_one_vehicle(name: str, trips: Sequence[Trip], fleet: Fleet | None) -> bool:
    """Whether the name is one vehicle's, and not that of a kind, such as Van."""
    own = [trip.route for trip in trips if trip.vehicle == name]
    departures = [route.departure for route in own if not math.isnan(route.departure)]
    if not name or len(set(departures)) < len(departures):
        return False
    if counts := [kind.count for kind in (fleet.types if fleet else ()) if kind.is_among([name])]:
        return counts == [1]
    is_whole_fleet = fleet is not None and len(own) == len(trips) <= fleet.size
    return any(map(str.isdigit, name)) or not (is_whole_fleet or cell_means(name, "vehicle"))


def _joined(trips: Sequence[Route], fleet: Fleet | None, stops: Stops) -> Route:
    depots = [depot.id for depot in stops.depots]
    kinds = [k for k in fleet.types if k.name == trips[0].vehicle] if fleet else []
    own = (each for kind in kinds for each in (*kind.reload_at, kind.start) if each in depots)
    home, visits = next(own, None) or stops.depot.id, trips[0].stops
    for trip in trips[1:]:
        ends = (visits[-1], trip.stops[0])
        between = () if set(ends) & set(depots) else (home,)
        visits += between + trip.stops[ends[0] == ends[1] and not between :]
    break_at = next((trip.break_at for trip in trips if trip.break_at is not None), None)
    return replace(trips[0], stops=visits, break_at=break_at)


def _note(day: Sequence[Trip]) -> str:
    names = listing([trip.name or "a route with no name" for trip in day])
    note = f"{day[0].vehicle} drives {names} in that order, and reloads in between."
    if times := [format_clock(t.route.departure) for t in day[1:] if t.route.departure >= 0]:
        note += (
            f" It leaves again once it is loaded, not at {listing(times)} as the plan says. "
            "To hold it back, give those orders a time under ready."
        )
    return note
