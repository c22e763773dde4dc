"""A day's problem cut down to some of its orders, on the same possible days."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.problem import Detours, Problem
from itt_core.model.scenarios import Scenarios, Traffic


def subproblem(problem: Problem, stop_ids: Iterable[str]) -> Problem:
    """The problem with only these orders, and all its depots and terminals."""
    stops = problem.stops.select(stop_ids)
    rows = np.array([problem.stops.index(stop_id) for stop_id in stops.ids])
    legs = np.ix_(rows, rows)
    return replace(
        problem,
        stops=stops,
        intervals=problem.intervals.select(stops.ids),
        traffic=_SomeTraffic(problem.traffic, rows),
        road_km=problem.km[legs],
        detours={
            name: Detours(each.slowdown[legs], each.km[legs])
            for name, each in problem.detours.items()
        },
    )


@dataclass(frozen=True, eq=False)
class _SomeTraffic:
    whole: Traffic
    rows: Ints

    def draw(self, count: int, seed: int) -> Scenarios:
        return _SomeScenarios(self.whole.draw(count, seed), self.rows)


class _SomeScenarios(Scenarios):
    """The scenarios of a longer stop list, in which `rows` are the rows of the shorter one."""

    def __init__(self, whole: Scenarios, rows: Ints) -> None:
        self.whole, self.rows, self.count = whole, rows, whole.count

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        return self.whole.minutes(self.rows[origin], self.rows[destination], departure)

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        return self.whole.stay_factor(self.rows[row], start)

    def on_route(self, key: int) -> Scenarios:
        return _SomeScenarios(self.whole.on_route(key), self.rows)
