"""What-ifs: the same day with other traffic, vehicles, starting time or windows."""

from dataclasses import dataclass, replace

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import format_clock, shift_end_after
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios, Traffic
from itt_core.model.stops import Stop, Stops

# However variable traffic gets, no leg takes less than this share of its mean.
FLOOR = 0.1


@dataclass(frozen=True, kw_only=True)
class Change:
    """What a what-if changes about the day.

    `slower` and `more_variable` are shares, so 0.1 is 10%. Windows widen by half of
    `wider_windows_min` at each end.
    """

    slower: float = 0.0
    more_variable: float = 0.0
    extra_vehicles: int = 0
    start: float | None = None
    wider_windows_min: float = 0.0

    def describe(self) -> str:
        """The change in words, such as `Traffic 10% slower, 1 vehicle fewer`."""
        vehicles = abs(self.extra_vehicles)
        parts = (
            (
                self.slower,
                f"traffic {abs(self.slower):.0%} {_side(self.slower, 'slower', 'faster')}",
            ),
            (
                self.more_variable,
                f"traffic {abs(self.more_variable):.0%} "
                f"{_side(self.more_variable, 'more', 'less')} variable",
            ),
            (
                vehicles,
                f"{vehicles} vehicle{'s' * (vehicles > 1)} "
                f"{_side(self.extra_vehicles, 'more', 'fewer')}",
            ),
            (self.start is not None, f"start at {format_clock(self.start)}"),
            (self.wider_windows_min, f"windows {self.wider_windows_min:g} minutes wider"),
        )
        return ", ".join(text for applies, text in parts if applies).capitalize() or "No change"

    def on_stops(self, stops: Stops) -> Stops:
        """The stops with the customers' windows widened. Depots keep their opening hours."""
        if not self.wider_windows_min:
            return stops
        half = self.wider_windows_min / 2
        rows = zip(stops, stops.is_customer, strict=True)
        return replace(
            stops, items=tuple(_widened(s, half) if is_order else s for s, is_order in rows)
        )

    def on_fleet(self, fleet: Fleet | None, start: float) -> Fleet | None:
        """The fleet with vehicles added or removed, and shifts moved along with the day's `start`.

        Vehicles come and go one at a time, each in the type that is most numerous at that point.
        """
        if fleet is None:
            if self.extra_vehicles:
                raise InputError("One tour has one vehicle. Set up a fleet to vary its size.")
            return None
        if fleet.size + self.extra_vehicles < 1:
            raise InputError(
                f"That leaves none of the fleet's {fleet.size} vehicles. Remove fewer."
            )
        counts = [kind.count for kind in fleet.types]
        for _ in range(abs(self.extra_vehicles)):
            counts[counts.index(max(counts))] += 1 if self.extra_vehicles > 0 else -1
        types = (replace(kind, count=n) for kind, n in zip(fleet.types, counts, strict=True))
        if self.start is not None:
            types = (_shifted(kind, start, self.start - start) for kind in types)
        return replace(fleet, types=tuple(types))

    def on_traffic(self, problem: Problem) -> Problem:
        """The problem with its intervals and scenarios changed. Stays are left as they are."""
        if not (self.slower or self.more_variable):
            return problem
        old = problem.intervals
        lower, upper, mean = (self.stretch(t, old.mean) for t in (old.lower, old.upper, old.mean))
        return replace(
            problem,
            intervals=replace(old, lower=lower, upper=upper, mean=mean),
            traffic=_ChangedTraffic(problem.traffic, old.mean, self),
        )

    def stretch(self, minutes: Floats, mean: Floats) -> Floats:
        """Times spread out about their leg's mean, then slowed."""
        spread = mean + (minutes - mean) * (1 + self.more_variable)
        return np.maximum(spread, np.minimum(FLOOR * mean, minutes)) * (1 + self.slower)


def _widened(stop: Stop, minutes: float) -> Stop:
    """The stop with each window longer by `minutes` at both ends. Two that meet become one."""

    def moved(time: float | None, by: float) -> float | None:
        return None if time is None else max(time + by, 0)

    opens, closes = moved(stop.window_start, -minutes), moved(stop.window_end, minutes)
    opens_2, closes_2 = moved(stop.window_start_2, -minutes), moved(stop.window_end_2, minutes)
    if closes is not None and opens_2 is not None and opens_2 <= closes:
        closes, opens_2, closes_2 = closes_2, None, None
    return replace(
        stop, window_start=opens, window_end=closes, window_start_2=opens_2, window_end_2=closes_2
    )


def _shifted(kind: VehicleType, days_start: float, minutes: float) -> VehicleType:
    """The vehicle type with its shift later by `minutes`."""
    start, end = kind.shift_start, kind.shift_end
    if end is not None:
        end = shift_end_after(days_start if start is None else start, end) + minutes
    return replace(kind, shift_start=None if start is None else start + minutes, shift_end=end)


def _side(amount: float, above: str, below: str) -> str:
    return above if amount > 0 else below


@dataclass(frozen=True, eq=False)
class _ChangedTraffic:
    traffic: Traffic
    mean: Floats
    change: Change

    def draw(self, count: int, seed: int) -> Scenarios:
        return _ChangedScenarios(self.traffic.draw(count, seed), self.mean, self.change, count)


@dataclass(frozen=True, eq=False)
class _ChangedScenarios(Scenarios):
    scenarios: Scenarios
    mean: Floats
    change: Change
    count: int

    def on_route(self, key: int) -> Scenarios:
        return replace(self, scenarios=self.scenarios.on_route(key))

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        return self.scenarios.stay_factor(row, start)

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        minutes = self.scenarios.minutes(origin, destination, departure)
        return self.change.stretch(minutes, np.asarray(self.mean[origin, destination])[..., None])
