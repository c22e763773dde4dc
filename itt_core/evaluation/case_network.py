"""The case study's city: an inner city, its suburbs, and unreliable arterials between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from itt_core.intervals.independent import IndependentTraffic
from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.bundle import DATA
from itt_core.model.intervals import Intervals, Quantiles
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops

OUR_LAYOUT = (
    "The paper publishes neither coordinates nor speeds, so this 13-customer layout is ours. "
    "Its figures cannot match the paper's; its pattern can be tested."
)
BORDER_KM = 4.0
SUBURBS_KM = (5.5, 8.5)
INNER_KMH, ARTERIAL_KMH, SUBURB_KMH = 18.0, 32.0, 40.0
# On an empty arterial a leg takes this share of its mean time; the gamma delay comes on top.
FREE_FLOW = 0.6
SUBURB_PLACES, INNER_PLACES = 6, 8


@dataclass(frozen=True, eq=False)
class Network:
    """A city, given by positions in km from its centre: the depot first, then the customers."""

    xy_km: Floats

    @cached_property
    def inner(self) -> Bools:
        """For each place, whether it lies in the inner city."""
        return np.hypot(*self.xy_km.T) < BORDER_KM

    @cached_property
    def arterial(self) -> Bools:
        """For each leg, whether it crosses the city border and so takes an arterial road."""
        return self.inner[:, None] != self.inner

    @cached_property
    def mean(self) -> Floats:
        """Each leg's mean travel time in minutes."""
        km = np.linalg.norm(self.xy_km[:, None] - self.xy_km, axis=-1)
        within = np.where(self.inner, INNER_KMH, SUBURB_KMH)
        return 60 * km / np.where(self.arterial, ARTERIAL_KMH, within)

    def crossings(self, route: Route) -> int:
        """How often a route crosses the city border."""
        rows = [0, *map(int, route.stops), 0]
        return int(self.arterial[rows[:-1], rows[1:]].sum())


@dataclass(frozen=True, eq=False)
class GammaTimes:
    """A city's true travel times, which vary on arterials and are constant elsewhere.

    An arterial's time is a shifted gamma, with a standard deviation of `spread` times its mean.
    """

    network: Network
    spread: float

    @property
    def shape(self) -> float:
        """The gamma's shape parameter that gives this spread."""
        return ((1 - FREE_FLOW) / self.spread) ** 2

    def quantile(self, origin: Ints, destination: Ints, levels: Floats) -> Floats:
        """The legs' travel times at the given quantile levels."""
        return self._minutes(origin, destination, gammaincinv(self.shape, levels))

    def sample(self, count: int, seed: int) -> Floats:
        """`count` observations of every leg, on the last axis; both directions share them."""
        size = len(self.network.mean)
        gamma = np.random.default_rng(seed).gamma(self.shape, size=(size, size, count))
        origin, destination = np.indices((size, size))
        gamma = gamma[np.minimum(origin, destination), np.maximum(origin, destination)]
        return self._minutes(origin[..., None], destination[..., None], gamma)

    def _minutes(self, origin: Ints, destination: Ints, gamma: Floats) -> Floats:
        factor = FREE_FLOW + (1 - FREE_FLOW) * gamma / self.shape
        varies = self.network.arterial[origin, destination]
        return self.network.mean[origin, destination] * np.where(varies, factor, 1)


def our_network() -> Network:
    """The bundled city of 13 customers, on which Table 3 is computed."""
    table = pd.read_csv(DATA / "case-study" / "network.csv")
    return Network(table[["x_km", "y_km"]].to_numpy())


def random_network(seed: int) -> Network:
    """A city with as many places as ours, spread at random over suburbs and inner city."""
    rng = np.random.default_rng(seed)
    squares = np.r_[
        rng.uniform(SUBURBS_KM[0] ** 2, SUBURBS_KM[1] ** 2, SUBURB_PLACES),
        rng.uniform(0, BORDER_KM**2, INNER_PLACES),
    ]
    angle = rng.uniform(0, 2 * np.pi, len(squares))
    return Network(np.sqrt(squares)[:, None] * np.c_[np.cos(angle), np.sin(angle)])


def case_problem(
    network: Network, spread: float, samples: int, margin: float, seed: int
) -> Problem:
    """A city as a problem: intervals from sampled times, and scenarios from the true ones."""
    times, levels = GammaTimes(network, spread), Quantiles()
    observed = times.sample(samples, seed)
    lower, upper = np.quantile(observed, [levels.lower, levels.upper], axis=-1)
    stops = Stops(tuple(Stop(id=str(row)) for row in range(len(lower))))
    intervals = Intervals.given(stops.ids, lower, upper, observed.mean(axis=-1))
    return Problem(stops, intervals, IndependentTraffic(times.quantile, True), margin=margin)
