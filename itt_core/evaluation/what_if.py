"""The same day under other conditions."""

from dataclasses import dataclass, replace

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import format_clock
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios, Traffic
from itt_core.model.stops import Stop, Stops

# However variable traffic gets, no leg takes less than this share of its mean.
FLOOR = 0.1


@dataclass(frozen=True, kw_only=True)
class Change:
    """`slower` and `more_variable` are shares, so 0.1 is 10%. Windows widen half at each end."""

    slower: float = 0.0
    more_variable: float = 0.0
    extra_vehicles: int = 0
    start: float | None = None
    wider_windows_min: float = 0.0

    def describe(self) -> str:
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
        half = self.wider_windows_min / 2

        def widen(stop: Stop) -> Stop:
            return replace(
                stop,
                window_start=None if stop.window_start is None else max(stop.opens - half, 0),
                window_end=None if stop.window_end is None else stop.closes + half,
            )

        return Stops((stops.depot, *map(widen, stops.customers)))

    def on_fleet(self, fleet: Fleet | None, start: float) -> Fleet | None:
        """Vehicles come and go in the most numerous type; shifts move with the day's `start`."""
        if fleet is None:
            if self.extra_vehicles:
                raise InputError("One tour has one vehicle. Set up a fleet to vary its size.")
            return None
        largest = max(fleet.types, key=lambda kind: kind.count)
        shift = 0 if self.start is None else self.start - start
        return Fleet(
            tuple(
                replace(
                    kind,
                    count=kind.count + self.extra_vehicles * (kind is largest),
                    shift_start=None if kind.shift_start is None else kind.shift_start + shift,
                    shift_end=None if kind.shift_end is None else kind.shift_end + shift,
                )
                for kind in fleet.types
            )
        )

    def on_traffic(self, problem: Problem) -> Problem:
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
