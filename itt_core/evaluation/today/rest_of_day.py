"""What is left of a day, as a problem of its own that the evaluator and the solver take as any.

Each vehicle becomes a type of its own, which starts at a new row where the vehicle is. The drives
from there include what is left of its stay, and its stops take on its pace.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from itt_core.evaluation.today.pace import pace_so_far
from itt_core.evaluation.today.progress import RouteProgress
from itt_core.evaluation.today.vehicles import minutes_to_wait, under_way
from itt_core.intervals.stays.pace import DRIVES, STAYS, Pace
from itt_core.intervals.stays.scenarios import DayTraffic
from itt_core.model.arrays import Floats, Ints
from itt_core.model.fleet import ANYWHERE, Fleet
from itt_core.model.geo import distance_m
from itt_core.model.intervals import Intervals
from itt_core.model.plan import Route
from itt_core.model.problem import Detours, Problem
from itt_core.model.scenarios import Scenarios, Traffic
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.evaluate import path_of

_DAYS = 400
# Half the way takes more than half the time, since parking is still to come.
_WAY_POWER = 0.8
# A leg stands in for a vehicle's way if the way is no more than this many times as long.
_MOST_STRETCH = 1.5
# How long the way from between two stops takes is less certain than a leg, by this spread.
_WAY_SPREAD = 0.35


@dataclass(frozen=True, eq=False)
class RestOfDay:
    """The `routes` still to drive, by the place of each vehicle's route in the plan.

    `slowdown` is the factor by which that vehicle's times are expected to exceed the usual ones.
    """

    problem: Problem
    routes: dict[int, Route]
    slowdown: dict[int, float]


@dataclass(frozen=True, eq=False)
class _TrafficFromHere:
    """A leg takes `scale` x the whole day's leg from its entry in `origins` to that in `rows`.

    `owner` is the number of each row's vehicle, or -1. The last rows are where the vehicles are,
    each with its equally likely `waits`, and whether it is `between` two stops.
    """

    whole: Traffic
    rows: Ints
    origins: Ints
    scale: Floats
    owner: Ints
    paces: Sequence[Pace]
    waits: Floats
    between: Floats

    def draw(self, count: int, seed: int) -> Scenarios:
        rng, vehicles = np.random.default_rng(seed % 2**64), len(self.paces)
        paces = np.array([*(pace.draw(count, rng) for pace in self.paces), np.ones((2, count))])
        waits, luck = np.zeros((vehicles + 1, count)), np.ones((vehicles + 1, count))
        picks = rng.integers(self.waits.shape[1], size=(vehicles, count))
        waits[:-1] = np.take_along_axis(self.waits, picks, axis=1)
        luck[:-1] = rng.lognormal(0, _WAY_SPREAD * self.between[:, None], (vehicles, count))
        return _DaysFromHere(self, self.whole.draw(count, seed), paces, waits, luck, count)


@dataclass(frozen=True, eq=False)
class _DaysFromHere(Scenarios):
    traffic: _TrafficFromHere
    whole: Scenarios
    paces: Floats
    waits: Floats
    luck: Floats
    count: int

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        traffic = self.traffic
        setting_out = np.maximum(origin - (len(traffic.rows) - len(traffic.paces)), -1)
        owner = np.where(
            traffic.owner[origin] < 0, traffic.owner[destination], traffic.owner[origin]
        )
        wait, leg = self.waits[setting_out], (origin, destination)
        usual = self.whole.minutes(
            traffic.origins[leg], traffic.rows[destination], departure + wait
        )
        scale = np.asarray(traffic.scale[leg])[..., None] * self.luck[setting_out]
        return np.maximum(wait + usual * scale * self.paces[owner, DRIVES], 0)

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        pace = self.paces[self.traffic.owner[row], STAYS]
        return self.whole.stay_factor(self.traffic.rows[row], start) * pace


def rest_of_day(problem: Problem, routes: Sequence[RouteProgress], now: float) -> RestOfDay | None:
    """The orders that are ahead and their vehicles; None if there are none."""
    stops, days = problem.stops, problem.traffic.draw(_DAYS, 0)
    going = {n: each for n, each in enumerate(routes) if stops.customers_among(each.stops_ahead)}
    if not going:
        return None
    apart_m = stops.distances_m()
    kinds, starts, paces, waits, ways, left = [], [], [], [], [], {}
    for number, progress in going.items():
        kind, name = under_way(problem, progress, now), f"{number + 1}: {progress.name}"
        departure = now if progress.has_left else max(progress.route.departure, now)
        row, lat, lon = _whereabouts(problem, progress)
        starts.append(Stop(id=f"now at {name}", lat=lat, lon=lon, window_start=departure))
        kinds.append(replace(kind, name=name, start=starts[-1].id))
        paces.append(pace_so_far(problem, days, progress.visits, now, kind.speed_factor))
        wait = minutes_to_wait(problem, days, progress, now, np.exp(paces[-1].shift[STAYS]))
        waits.append(wait * kind.speed_factor)  # the evaluator divides every drive by it
        ways.append(_ways_on(problem, progress, (lat, lon), row, apart_m))
        left[number] = Route(progress.stops_ahead, departure, name, progress.route.break_at)

    owners = {
        s: at for at, route in enumerate(left.values()) for s in stops.customers_among(route.stops)
    }
    wanted = {*owners, *(depot.id for depot in stops.depots), *(k.end for k in kinds)} - {ANYWHERE}
    kept = [row for row, stop_id in enumerate(stops.ids) if stop_id in wanted]
    rows = np.array([*kept, *[0] * len(starts)])
    origins = np.vstack(
        [np.repeat(rows[: len(kept), None], len(rows), 1), [w[0][rows] for w in ways]]
    )
    scale = np.vstack([np.ones((len(kept), len(rows))), [w[1][rows] for w in ways]])
    scale *= (origins != rows) * (1 - np.eye(len(rows)))
    owner = np.array([*(owners.get(stops.ids[row], -1) for row in kept), *range(len(starts))])
    between = np.array([w[2] for w in ways], float)

    whole = problem.traffic
    if isinstance(whole, DayTraffic):
        whole = replace(whole, pace=Pace())
    traffic = _TrafficFromHere(whole, rows, origins, scale, owner, paces, np.array(waits), between)
    listed = Stops(
        (*(replace(stops.items[row], vehicles=(), barred=(), needs=()) for row in kept), *starts)
    )
    detours = {
        kind.name: Detours(own.slowdown[origins, rows], own.km[origins, rows] * scale)
        for kind, progress in zip(kinds, going.values(), strict=True)
        if (own := problem.detours.get(progress.route.vehicle or ""))
    }
    rest = Problem(
        listed,
        _intervals(problem, listed, traffic),
        traffic,
        start=min(problem.start, now),
        fleet=Fleet(tuple(kinds)),
        margin=problem.margin,
        detours=detours,
    )
    slowdown = {n: float(np.exp(pace.shift.mean())) for n, pace in zip(going, paces, strict=True)}
    return RestOfDay(rest, left, slowdown)


def _whereabouts(problem: Problem, progress: RouteProgress) -> tuple[int | None, float, float]:
    """The row at which the vehicle stands, if any, and its position."""
    if not progress.has_left:
        row = int(path_of(problem, progress.route)[0])
    elif progress.current and progress.current.rows:
        row = progress.current.rows[0]
    else:
        assert progress.sighting
        return None, progress.sighting.lat, progress.sighting.lon
    return row, problem.stops.column("lat")[row], problem.stops.column("lon")[row]


def _ways_on(
    problem: Problem,
    progress: RouteProgress,
    here: tuple[float, float],
    row: int | None,
    apart_m: Floats,
) -> tuple[Ints, Floats, bool]:
    """For each row, the origin of the leg that stands in for the way there, and that way's share.

    That is the stop that the vehicle came from, unless the way is much longer than from there.
    """
    stops, size = problem.stops, len(problem.stops)
    if row is not None:
        return np.full(size, row), np.ones(size), False
    to_go_m = distance_m(*here, stops.column("lat"), stops.column("lon"))
    came_from = [path_of(problem, progress.route)[0], *(r for v in progress.visits for r in v.rows)]
    preference = np.where(np.arange(size) == came_from[-1], -1.0, to_go_m)
    fits = _MOST_STRETCH * apart_m > to_go_m
    origin = np.where(fits, preference[:, None], np.inf).argmin(axis=0)
    origin = np.where(fits.any(axis=0), origin, apart_m.argmax(axis=0))
    share = to_go_m / np.maximum(apart_m[origin, np.arange(size)], 1)
    return origin, np.where(share < 1, share**_WAY_POWER, share), True


def _intervals(problem: Problem, stops: Stops, traffic: _TrafficFromHere) -> Intervals:
    legs, whole, vehicles = (traffic.origins, traffic.rows), problem.intervals, len(traffic.paces)
    pace = np.exp([*(each.shift[DRIVES] for each in traffic.paces), 0])[traffic.owner]
    scale = traffic.scale * np.where(traffic.owner[:, None] < 0, pace, pace[:, None])
    wait = np.append(np.zeros(len(stops) - vehicles), traffic.waits.mean(axis=1))[:, None]
    lower, upper, mean = (
        np.maximum(wait + times[legs] * scale, 0) * (1 - np.eye(len(stops)))
        for times in (whole.lower, whole.upper, whole.mean)
    )
    return Intervals.given(stops.ids, lower, upper, mean, problem.km[legs] * traffic.scale)
