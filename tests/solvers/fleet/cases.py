"""Generated fleet days, and an independent audit of a plan."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Intervals
from itt_core.model.options import SolveOptions
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes, uniform_draws
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.evaluate import drive


@dataclass(frozen=True, eq=False)
class Lognormal:
    """Traffic and its scenarios: noisy legs, slow days, and a rush hour around 09:00."""

    mean: np.ndarray
    spread: np.ndarray
    rush: float = 0.0
    count: int = 0
    seed: int = 0

    def draw(self, count, seed):
        return Lognormal(self.mean, self.spread, self.rush, count, seed)

    def minutes(self, origin, destination, departure):
        own = ndtri(uniform_draws(self.seed, origin, destination, self.count))
        shared = ndtri(uniform_draws(self.seed, 0, 0, self.count))
        spread = self.spread[origin, destination][..., None]
        noise = np.exp(spread * (0.96 * own + 0.28 * shared) - spread**2 / 2)
        rush = 1 + self.rush * np.maximum(1 - np.abs(departure - 540) / 60, 0)
        return self.mean[origin, destination][..., None] * noise * rush


def problem_of(stops, mean, fleet, spread=0.3, rush=0.0, **settings):
    stops, mean = Stops(tuple(stops)), np.array(mean, dtype=float)
    spread = np.broadcast_to(spread, mean.shape)
    lower, upper = (mean * np.exp(z * spread - spread**2 / 2) for z in (-1.645, 1.645))
    intervals = Intervals.given(stops.ids, lower, upper, mean)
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
    return problem_of([Stop(id="depot"), *stops], mean, fleet, spread, road_km=km, **settings)


def awkward_day(customers, seed):
    """Every rule at once: two vehicle types, breaks, shifts, hard windows and priorities."""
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
    return problem_of(stops, mean, Fleet((small, large)), rush=0.4, road_km=km)


def breaks_a_rule(problem, route, times):
    vehicle, stops = problem.fleet[route.vehicle], [problem.stops[each] for each in route.stops]
    arrival = drive(problem, route, FixedTimes(times)).arrival[:, 0] - 1e-6
    return (
        sum(stop.demand for stop in stops) > (vehicle.capacity or np.inf)
        or route.departure < (vehicle.shift_start or problem.start)
        or arrival[-1] > min(vehicle.shift_end or np.inf, problem.stops.depot.closes)
        or any(
            stop.hard_window and at > stop.closes for stop, at in zip(stops, arrival, strict=False)
        )
    )


def audit(problem, plan, times):
    listed = [stop for route in plan.routes for stop in route.stops]
    listed += [each.stop for each in plan.unserved]
    assert sorted(listed) == sorted(problem.stops.ids[1:])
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
    return problem_of([Stop(id="depot"), *customers], legs, fleet, road_km=legs)


def served(plan):
    return {stop for route in plan.routes for stop in route.stops}
