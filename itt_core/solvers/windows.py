"""The schedule's rules over arrays, for solvers that weigh many tours at once."""

from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.problem import Problem


class Windows(NamedTuple):
    """An entry per stop, in a form that compiled code accepts. The depot only has a deadline."""

    start: float
    opens: Floats
    closes: Floats
    service: Floats
    waiting_factor: Floats
    lateness_factor: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Windows":
        columns = ("opens", "closes", "service_min", "waiting_factor", "lateness_factor")
        windows = cls(float(problem.start), *(problem.stops.column(name, 0) for name in columns))
        windows.opens[0], windows.service[0] = -np.inf, 0
        return windows

    @classmethod
    def always_open(cls, size: int) -> "Windows":
        return cls(0.0, *(np.full(size, value) for value in (-np.inf, np.inf, 0.0, 1.0, 1.0)))

    def serve(self, stop: Ints | int, arrival: Floats) -> tuple[Floats, Floats]:
        """When vehicles that reach `stop` leave again, and what their waiting and lateness cost."""
        start = np.maximum(arrival, self.opens[stop])
        waiting = self.waiting_factor[stop] * (start - arrival)
        return start + self.service[stop], waiting + self.lateness(stop, arrival)

    def lateness(self, stop: Ints | int, arrival: Floats) -> Floats:
        return self.lateness_factor[stop] * np.maximum(arrival - self.closes[stop], 0)
