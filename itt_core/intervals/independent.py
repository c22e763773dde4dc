"""Scenarios for sources that know neither the clock nor slow days."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from itt_core.intervals.travel_times import Predictor
from itt_core.model.arrays import Floats, Ints
from itt_core.model.scenarios import Scenarios, uniform_draws

# Turns origins, destinations and uniform numbers into minutes. The arguments broadcast.
Sampler = Callable[[Ints, Ints, Floats], Floats]


def at_any_hour(quantile: Sampler) -> Predictor:
    return lambda origin, destination, _, levels: quantile(
        origin[:, None], destination[:, None], levels
    )


@dataclass(frozen=True, eq=False)
class IndependentTraffic:
    """Each leg is drawn on its own; if `two_way`, its two directions share the draw."""

    sample: Sampler
    two_way: bool = False

    def draw(self, count: int, seed: int) -> "IndependentDays":
        return IndependentDays(self, count, seed)


@dataclass(frozen=True, eq=False)
class IndependentDays(Scenarios):
    traffic: IndependentTraffic
    count: int
    seed: int

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        first, second = np.asarray(origin), np.asarray(destination)
        if self.traffic.two_way:
            first, second = np.minimum(first, second), np.maximum(first, second)
        luck = uniform_draws(self.seed, first, second, self.count)
        return self.traffic.sample(first[..., None], second[..., None], luck)
