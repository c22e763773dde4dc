"""Simulating when service starts along routes that may begin at any stop and any time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from itt_core.intervals import TravelTimes
from itt_core.intervals.allowance import Allowance
from itt_core.intervals.stays.habits import Habits
from itt_core.intervals.stays.planned import sites_of
from itt_core.intervals.whole_day import habits_of, whole_day_traffic, with_stays_planned
from itt_core.model.arrays import Floats
from itt_core.model.clock import DAY, Period
from itt_core.model.day import is_tomorrow
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.clock import Window, service_start

# Routes are simulated together while they have no more than this many stops or routes in all.
_STOPS_AT_ONCE, _ROUTES_AT_ONCE = 120, 50


@dataclass(frozen=True)
class PromisedRoute:
    """A vehicle leaves the first of `stops` at `departure`, and serves the others in order."""

    stops: tuple[Stop, ...]
    departure: pd.Timestamp

    @property
    def clock(self) -> float:
        """The departure in minutes after midnight."""
        return (self.departure - self.departure.normalize()) / pd.Timedelta(minutes=1)


@dataclass(frozen=True, eq=False)
class ArrivalModel:
    """What arrivals are simulated from. `days` is the number of scenarios.

    Routes may call at places that are not among `stops`.
    """

    stops: Stops
    times: TravelTimes
    stay_spread: float | None = None
    days: int = 5000
    seed: int = 0

    @cached_property
    def habits(self) -> Habits:
        return habits_of(self.times, self.stops)

    @cached_property
    def _allowance(self) -> Allowance:
        return Allowance.of(self.times, self.stops)

    def starts(self, routes: Sequence[PromisedRoute]) -> Iterator[tuple[int, Floats]]:
        """Each route's place in `routes`, with its starts of service as stop x scenario.

        Times are minutes after the midnight before the route's departure.
        """
        for batch in _batches(routes):
            yield from zip(batch, self._drive(list(batch.values())), strict=True)

    def _drive(self, routes: Sequence[PromisedRoute]) -> list[Floats]:
        listed = Stops(tuple({stop.id: stop for each in routes for stop in each.stops}.values()))
        period = Period(day=routes[0].departure.date())
        times, habits = self.times, self.habits
        allowance = self._allowance.factors(times.intervals(listed).mean)
        traffic = whole_day_traffic(listed, times, habits, period, self.stay_spread, allowance)
        stops = with_stays_planned(listed, listed.items, times, habits, period)
        # Each weekday has luck of its own, so that the noise of the simulation averages out.
        scenarios = traffic.draw(self.days, 7 * self.seed + routes[0].departure.day_of_week)
        service, parking = stops.column("service_min", 0), stops.column("parking_min")
        site = sites_of(stops.items)

        lengths = np.array([len(route.stops) for route in routes])
        rows = np.zeros((len(routes), lengths.max() + 1), np.int64)
        for row, route in zip(rows, routes, strict=True):
            row[: len(route.stops)] = [stops.index(stop.id) for stop in route.stops]
        left = np.array([route.clock for route in routes])
        clock = np.repeat(left[:, None], self.days, axis=1)
        break_due, break_min = self._breaks(left)

        starts: list[list[Floats]] = [[] for _ in routes]
        for at in range(1, lengths.max()):
            on = np.flatnonzero(lengths > at)
            before, here, after = rows[on, at - 1 : at + 2].T
            arrival = clock[on] + scenarios.minutes(before, here, clock[on])
            for number, row, reached in zip(on, here, arrival, strict=True):
                starts[number].append(_start_of_service(stops.items[row], reached, left[number]))
            start = np.array([starts[number][-1] for number in on])
            stay = service[here] + parking[here] * (site[here] != site[after])
            done = start + stay[:, None] * scenarios.stay_factor(here, start)
            rests = done >= break_due[on]
            clock[on] = done + rests * break_min
            break_due[on] = np.where(rests, np.inf, break_due[on])
        return [np.reshape(each, (-1, self.days)) for each in starts]

    def _breaks(self, left: Floats) -> tuple[Floats, Floats]:
        """When each route's break is due in each scenario, and how long it lasts.

        A break that was due before the route left is taken to be over.
        """
        breaks = self.habits.breaks
        if breaks is None:
            return np.full((len(left), self.days), np.inf), np.zeros(self.days)
        shift = np.random.default_rng(self.seed % 2**64).integers(len(breaks.due), size=self.days)
        return left[:, None] + (breaks.due[shift] - left[:, None]) % DAY, breaks.minutes[shift]


def quantiles_of(starts: Floats, levels: Floats) -> Floats:
    """Each stop's quantiles, placed so that a new day falls below them as often as they claim."""
    ranks = np.clip(np.rint(levels * (starts.shape[1] + 1)) - 1, 0, starts.shape[1] - 1)
    return np.sort(starts)[:, ranks.astype(np.intp)]


def _start_of_service(stop: Stop, arrival: Floats, left: float) -> Floats:
    """A route may meet a window of the evening before it left, or of the small hours after."""
    earlier = DAY if left + DAY <= stop.closes < np.inf else 0
    earlier -= DAY * is_tomorrow(stop.closes, left)
    (opens, closes), (reopens, _) = stop.windows[0], stop.windows[-1]
    return service_start(Window(opens - earlier, closes - earlier, reopens - earlier), arrival)


def _batches(routes: Sequence[PromisedRoute]) -> Iterator[Mapping[int, PromisedRoute]]:
    """The routes by their places in the list, in groups that share a weekday."""
    for weekday in range(7):
        batch: dict[int, PromisedRoute] = {}
        ids: set[str] = set()
        for number, route in enumerate(routes):
            if route.departure.day_of_week != weekday:
                continue
            if len(ids) > _STOPS_AT_ONCE or len(batch) >= _ROUTES_AT_ONCE:
                yield batch
                batch, ids = {}, set()
            batch[number] = route
            ids.update(stop.id for stop in route.stops)
        if batch:
            yield batch
