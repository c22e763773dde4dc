"""Generated fleet days, and an independent audit of a plan."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np
from scipy.special import ndtri

from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes, Scenarios, uniform_draws
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.evaluate import drive


@dataclass(frozen=True, eq=False)
class Lognormal(Scenarios):
    """Traffic and its scenarios: noisy legs, slow days, and a rush hour around 09:00."""

    mean: np.ndarray
    spread: np.ndarray
    rush: float = 0.0
    stay_spread: float = 0.0
    count: int = 0
    seed: int = 0

    def draw(self, count, seed):
        return replace(self, count=count, seed=seed)

    def stay_factor(self, row, start):
        luck = ndtri(uniform_draws(self.seed, row, row, self.count))
        return np.exp(self.stay_spread * luck - self.stay_spread**2 / 2)

    def minutes(self, origin, destination, departure):
        own = ndtri(uniform_draws(self.seed, origin, destination, self.count))
        shared = ndtri(uniform_draws(self.seed, 0, 0, self.count))
        spread = self.spread[origin, destination][..., None]
        noise = np.exp(spread * (0.96 * own + 0.28 * shared) - spread**2 / 2)
        rush = 1 + self.rush * np.maximum(1 - np.abs(departure - 540) / 60, 0)
        return self.mean[origin, destination][..., None] * noise * rush


def problem_of(stops, mean, fleet, spread=0.3, rush=0.0, km=None, **settings):
    stops, mean = Stops(tuple(stops)), np.array(mean, dtype=float)
    spread = np.broadcast_to(spread, mean.shape)
    lower, upper = (mean * np.exp(z * spread - spread**2 / 2) for z in (-1.645, 1.645))
    intervals = Intervals.given(stops.ids, lower, upper, mean, km)
    return Problem(stops, intervals, Lognormal(mean, spread, rush), fleet=fleet, **settings)


def city(rng, size):
    """Distances in km, and directed times that need not keep the triangle inequality."""
    places = rng.uniform(0, 8, (size, 2))
    km = np.linalg.norm(places[:, None] - places, axis=2)
    return km, (km * 2.5 + 2) * rng.uniform(0.8, 1.25, km.shape) * (km > 0)


def windowed_day(customers, vans, seed=0, hours=3, **settings):
    """One-hour soft windows that open on the half hour."""
    rng = np.random.default_rng(seed)
    km, mean = city(rng, customers + 1)
    opens = 480 + 30 * rng.integers(0, 2 * hours - 1, customers)
    stops = [
        Stop(id=f"s{at}", window_start=start, window_end=start + 60, service_min=5, demand=1)
        for at, start in enumerate(opens.tolist())
    ]
    fleet = Fleet((VehicleType(count=vans),)) if vans else None
    spread = rng.uniform(0.15, 0.5, km.shape)
    return problem_of([Stop(id="depot"), *stops], mean, fleet, spread, km=km, **settings)


def awkward_day(customers, seed):
    """Two vehicle types, breaks, shifts, hard windows and priorities."""
    rng = np.random.default_rng(seed)
    km, mean = city(rng, customers + 1)
    stops = [Stop(id="depot", window_end=rng.choice([None, 640]))]
    for at in range(customers):
        opens = rng.uniform(460, 590)
        stop = Stop(
            id=f"s{at}",
            window_start=rng.choice([None, opens, opens]),
            window_end=rng.choice([None, opens + rng.uniform(5, 60)], p=[0.2, 0.8]),
            hard_window=rng.random() < 0.3,
            service_min=rng.choice([None, 4, 9.5]),
            demand=rng.choice([0, 1, 2.5, 4]),
            priority=int(rng.integers(1, 4)),
            lateness_factor=rng.choice([1, 3]),
        )
        stops.append(stop)
    count = max(customers // 8, 1)
    small = VehicleType(name="Bike", count=count, capacity=5, shift_end=600, cost_per_vehicle=5)
    large = VehicleType(
        name="Truck", count=count, capacity=9, shift_start=490, break_min=15, break_from=540
    )
    return problem_of(stops, mean, Fleet((small, large)), rush=0.4, km=km)


def rich_day(customers, seed):
    """Two depots, a home and two vehicle types, with each further rule on about every third day."""
    rng = np.random.default_rng(seed)
    km, mean = city(rng, customers + 3)

    def sometimes(chance=0.33, **fields):
        return fields if rng.random() < chance else {}

    pickups, second_windows, ready, skills, parking = rng.random(5) < 0.4
    stops = [
        Stop(id="depot", **sometimes(service_min=10), **sometimes(window_end=760)),
        Stop(id="yard", depot=True, **sometimes(window_start=510)),
        Stop(id="home"),
    ]
    for at in range(customers):
        opens = int(rng.integers(480, 640))
        window = {"window_start": opens, "window_end": opens + 40, "hard_window": at % 3 > 0}
        window |= sometimes(
            0.5 * second_windows, window_start_2=opens + 80, window_end_2=opens + 99
        )
        stops.append(
            Stop(
                id=f"s{at}",
                service_min=int(rng.integers(12)),
                parking_min=3 * parking,
                demands={"kg": rng.integers(5), "m3": rng.integers(3)},
                priority=int(rng.integers(1, 3)),
                **sometimes(0.6, **window),
                **sometimes(0.5 * pickups, pickups={"kg": rng.integers(6)}),
                **sometimes(0.4 * ready, ready=int(rng.integers(480, 580))),
                **sometimes(0.3 * skills, needs="lift"),
                **sometimes(0.2 * skills, barred="Truck"),
            )
        )
    if parking and customers > 1:
        for matrix in (km, mean):
            matrix[4], matrix[:, 4] = matrix[3], matrix[:, 3]
    rests = [
        {},
        {},
        {"break_from": 540},
        {"break_from": 530, "break_until": 620},
        {"break_after_hours": 1.5},
    ]
    types = (
        VehicleType(
            name=name,
            count=max(customers // 10, 1),
            capacities={"kg": size, "m3": size / 2},
            cost_per_vehicle=3 * size,
            **where,
            **sometimes(0.5, reload=True, reload_min=5),
            **sometimes(max_hours=2.5),
            **sometimes(max_stops=4),
            **sometimes(shift_end=700),
            **sometimes(speed_factor=0.8),
            **(rest and {"break_min": 15, **rest}),
        )
        for name, size, where, rest in (
            (
                "Van",
                7,
                {"start": "home", "end": rng.choice(["home", "depot", "anywhere"])},
                rng.choice(rests),
            ),
            (
                "Truck",
                12,
                {"start": rng.choice(["depot", "yard"]), "has": "lift"},
                rng.choice(rests),
            ),
        )
    )
    return problem_of(stops, mean, Fleet(tuple(types)), km=km)


def breaks_a_rule(problem, route, times):
    """The rules again in the plainest way. Only the minutes of rest come from the evaluator."""
    stops, van = problem.stops, problem.fleet[route.vehicle]
    start = stops[van.start or stops.depot.id]
    end = [] if van.end == "anywhere" else [stops[van.end] if van.end else start]
    visits = [*(stops[each] for each in route.stops), *end]
    resting = drive(problem, route, FixedTimes(times)).resting[:, 0]
    began = route.departure - (start.service_min or 0)
    lawful = began >= max(van.shift_start or problem.start, start.opens)
    lawful &= len(stops.customers_among(route.stops)) <= (van.max_stops or np.inf)
    clock, loaded, here, trips = route.departure, began, stops.index(start.id), [[]]
    for at, stop in enumerate(visits):
        row = stops.index(stop.id)
        clock += times[here, row] / van.speed_factor + resting[at]
        here, order = row, stop in stops.customers
        if at < len(route.stops):
            clock = max(
                clock, next((a for a, b in stop.windows if clock <= b + 1e-6), stop.windows[-1][0])
            )
        if order:
            trips[-1].append(stop)
            lawful &= (stop.ready or 0) <= loaded and van.name not in stop.barred
            lawful &= set(stop.needs) <= set(van.has)
            lawful &= not stop.hard_window or clock <= stop.closes + 1e-6
            stays_put = at + 1 < len(route.stops) and not times[row, stops.index(visits[at + 1].id)]
            clock += (stop.service_min or 0) + stop.parking_min * (not stays_put)
            continue
        if at < len(route.stops):
            trip = takewhile(lambda each: each in stops.customers, visits[at + 1 :])
            clock = loaded = max(clock, *(each.ready or 0 for each in trip), 0)
            lawful &= van.reload and stop in stops.depots
            trips.append([])
        lawful &= clock <= stop.closes + 1e-6
        clock += (van.reload_min or 0) * (at < len(route.stops))
    clock += resting[len(visits) :].sum()
    lawful &= clock <= min(van.shift_end or np.inf, began + 60 * (van.max_hours or np.inf)) + 1e-6
    for trip in trips:
        for unit, limit in van.limits.items():
            for done in range(len(trip) + 1):
                load = sum(stop.collected.get(unit, 0) for stop in trip[:done])
                lawful &= load + sum(stop.delivered.get(unit, 0) for stop in trip[done:]) <= limit
    return not lawful


def audit(problem, plan, times):
    listed = [stop for route in plan.routes for stop in problem.stops.customers_among(route.stops)]
    listed += [each.stop for each in plan.unserved]
    assert sorted(listed) == sorted(stop.id for stop in problem.stops.customers)
    for name, used in Counter(route.vehicle for route in plan.routes).items():
        assert name is not None and used <= problem.fleet[name].count
    for route in plan.routes:
        assert route.stops
        assert route.departure == round(route.departure)
        assert not breaks_a_rule(problem, route, times)


def effort(work=0.02, **options):
    """Options in which the counted work alone ends the solve."""
    return SolveOptions(seconds=25, work=work, **options)


def ten_minutes_apart(*customers, **vehicle):
    """A day to check by hand: every leg takes 10 minutes on average, and 10 km."""
    legs = 10 * (1 - np.eye(len(customers) + 1))
    fleet = Fleet((VehicleType(**vehicle),))
    return problem_of([Stop(id="depot"), *customers], legs, fleet, km=legs)


def served(plan):
    return {stop for route in plan.routes for stop in route.stops}
