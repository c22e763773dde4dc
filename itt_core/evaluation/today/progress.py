"""Which vehicle drives which route, and how far it has come."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from itt_core.evaluation.today.alignment import Alignment, Located, locate
from itt_core.gps.rules import VisitRules
from itt_core.gps.sightings import Sighting
from itt_core.model.errors import InputError
from itt_core.model.fleet import ANYWHERE
from itt_core.model.geo import distance_m
from itt_core.model.ids import loose_id
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import path_of

# A route's name counts as much as this many served stops when trackers are given their routes.
_NAME_WEIGHT = 1.5
# A vehicle at its start within this long of the planned time sets out on the route then.
_PUNCTUAL_MIN = 20.0
# Otherwise, what it did more than this long before that time was other work.
_MOST_EARLY_MIN = 120.0
# A driver is hasty if brief halts show so many more orders than the stays, and over twice as many.
_HASTY_ORDERS = 2


@dataclass(frozen=True)
class PlannedRoute:
    """A route under the name of its vehicle. Unless it is `timed`, its departure is a guess."""

    name: str
    route: Route
    timed: bool = True


@dataclass(frozen=True)
class RealVisit:
    """A visit to some `rows` of the stop list, or to a place off the route if there are none."""

    rows: tuple[int, ...]
    arrival: float
    departure: float


@dataclass(frozen=True)
class RouteProgress:
    """A route with the `sighting` of its vehicle, if there is one, and the `visits` made so far.

    `skipped` and `ahead` are places in the route's stops. A reload may be ahead too.
    """

    planned: PlannedRoute
    sighting: Sighting | None
    visits: tuple[RealVisit, ...]
    skipped: tuple[int, ...]
    ahead: tuple[int, ...]
    has_left: bool

    @property
    def name(self) -> str:
        return self.planned.name

    @property
    def route(self) -> Route:
        return self.planned.route

    @property
    def stops_ahead(self) -> tuple[str, ...]:
        return tuple(self.route.stops[at] for at in self.ahead)

    @property
    def current(self) -> RealVisit | None:
        """The visit that is going on."""
        return self.visits[-1] if self.visits and self.sighting and self.sighting.standing else None


def follow(
    problem: Problem,
    routes: Sequence[PlannedRoute],
    sightings: Sequence[Sighting],
    now: float,
    rules: VisitRules,
) -> list[RouteProgress]:
    """Each route's progress. A route goes to the vehicle that has served most of it."""
    if not problem.stops.has_positions:
        raise InputError("Pings are matched to stops by position. Give every stop lat and lon.")
    located = [
        [locate(s, problem.stops, rules, hasty) for hasty in (False, True)] for s in sightings
    ]
    found = [
        RouteProgress(each, None, (), (), tuple(range(len(each.route.stops))), False)
        for each in routes
    ]
    tried, evidence = {}, np.zeros((len(routes), len(located)))
    for number, planned in enumerate(routes):
        path = _path(problem, planned.route)
        orders = [row for row in path if problem.stops.is_customer[row]]
        for vehicle, (usual, hasty) in enumerate(located):
            seen = _as_driven(usual, hasty, orders)
            is_named = loose_id(seen.sighting.vehicle) == loose_id(planned.name)
            if is_named or evidence.size == 1 or np.isfinite(seen.metres[:, orders]).any():
                aligned = Alignment(problem, path, seen, _first_stay(planned, seen, path[0]))
                progress = tried[number, vehicle] = _progress(problem, planned, aligned, now, rules)
                served = len({*orders} & {row for each in progress.visits for row in each.rows})
                evidence[number, vehicle] = served + _NAME_WEIGHT * (is_named or evidence.size == 1)
    from scipy.optimize import linear_sum_assignment  # slow to import, and the first page waits

    for number, vehicle in zip(*linear_sum_assignment(evidence, maximize=True), strict=True):
        if evidence[number, vehicle]:
            found[number] = tried[number, vehicle]
    return found


def _as_driven(usual: Located, hasty: Located, orders: list[int]) -> Located:
    """One brief halt at an order may be traffic. If most are brief, the driver is hasty."""
    few, many = (
        len({row.argmin() for row in each.metres[:, orders] if np.isfinite(row).any()})
        for each in (usual, hasty)
    )
    return hasty if many - few >= _HASTY_ORDERS and many > 2 * few else usual


def _path(problem: Problem, route: Route) -> list[int]:
    is_open = problem.fleet is not None and problem.fleet[route.vehicle].end == ANYWHERE
    return path_of(problem, route).tolist()[: -1 if is_open else None]


def _first_stay(planned: PlannedRoute, seen: Located, start: int) -> int:
    """The number of the first stay that can belong to the route."""
    if not planned.timed:
        return 0
    stays, leaves = seen.sighting.stays, planned.route.departure
    for number, stay in enumerate(stays):
        punctual = stay.arrival - _PUNCTUAL_MIN <= leaves <= stay.departure + _PUNCTUAL_MIN
        if punctual and np.isfinite(seen.metres[number, start]):
            return number
    return sum(stay.departure < leaves - _MOST_EARLY_MIN for stay in stays)


def _progress(
    problem: Problem, planned: PlannedRoute, aligned: Alignment, now: float, rules: VisitRules
) -> RouteProgress:
    path, sighting = aligned.path, aligned.seen.sighting
    passed = {at for place in aligned.places[: aligned.reached] for at in place}
    at_stay = _with_neighbours(problem, aligned, passed, rules)
    done = {at for place in at_stay.values() for at in place}
    left = [at for at in range(1, len(planned.route.stops) + 1) if at not in done]
    skipped = tuple(at - 1 for at in left if at in passed and problem.stops.is_customer[path[at]])
    ahead = tuple(at - 1 for at in left if at not in passed)

    visits = _visits(aligned, at_stay)
    starts = [each for each in visits if each.rows == (path[0],)]
    is_loading = bool(starts) and not done and starts[-1] is visits[-1] and sighting.standing
    has_moved = not sighting.standing or sighting.stays[-1].arrival > sighting.first + 1
    if not planned.timed and has_moved:
        planned = _leaving_at(planned, min(planned.route.departure, now))
    has_left = not is_loading and bool(done or starts or now >= planned.route.departure)
    if has_left and not planned.timed:
        departure = visits[0].departure if visits and visits[0] in starts else sighting.first
        planned = _leaving_at(planned, departure)
    return RouteProgress(planned, sighting, visits, skipped, ahead, has_left)


def _leaving_at(planned: PlannedRoute, departure: float) -> PlannedRoute:
    return replace(planned, route=replace(planned.route, departure=departure))


def _with_neighbours(
    problem: Problem, aligned: Alignment, passed: set[int], rules: VisitRules
) -> dict[int, list[int]]:
    """The positions in the path that each stay served.

    A driver serves neighbours from one parking place. So an order that close to a stay is served
    by it, once the vehicle has gone on: to a later stop, or away from this next one.
    """
    path, seen, stops = aligned.path, aligned.seen, problem.stops
    places = [list(place) for place in aligned.places]
    done = {at for place in aligned.places_of.values() for at in places[place]}
    for at in (at for at in range(1, len(path)) if at not in done):
        stop, here = stops.items[path[at]], seen.sighting
        near = [n for n in aligned.places_of if seen.metres[n, path[at]] <= rules.stay_radius_m]
        is_away = (
            distance_m(here.lat, here.lon, stop.lat or 0, stop.lon or 0) > rules.match_radius_m
        )
        is_next = is_away and max(aligned.places_of, default=None) in near
        if near and stops.is_customer[path[at]] and (at in passed or is_next):
            places[aligned.places_of[max(near)]].append(at)
        elif at not in passed:
            break
    return {stay: places[place] for stay, place in aligned.places_of.items()}


def _visits(aligned: Alignment, at_stay: Mapping[int, list[int]]) -> tuple[RealVisit, ...]:
    """The stays since the route began, with those in a row at one stop joined."""
    path, seen, stays = aligned.path, aligned.seen, aligned.seen.sighting.stays

    def rows_at(stay: int) -> tuple[int, ...]:
        if stay in at_stay:
            return tuple(path[at] for at in at_stay[stay])
        is_start = stay < min(at_stay, default=math.inf) and seen.metres[stay, path[0]] < math.inf
        return (path[0],) if is_start else ()

    visits = []
    for rows, group in groupby(range(aligned.began, len(stays)), rows_at):
        numbers = list(group)
        spans = [(numbers[0], numbers[-1])] if rows else zip(numbers, numbers, strict=True)
        visits += [RealVisit(rows, stays[a].arrival, stays[b].departure) for a, b in spans]
    return tuple(visits)
