"""The paper's method: each leg's own quantiles, or distance times pace where it has too few."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.intervals.independent import IndependentTraffic, at_any_hour
from itt_core.intervals.places import Pairs, Places, number_ends
from itt_core.intervals.travel_times import (
    ENOUGH_OBSERVATIONS,
    USUAL_QUANTILES,
    WORKING_DAY,
    Predictor,
    checked_levels,
    every_leg,
)
from itt_core.model.arrays import Floats, Ints
from itt_core.model.clock import Period
from itt_core.model.intervals import Basis, Intervals, Quantiles
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stops

# A shorter drive is mostly pulling out and parking, which says nothing about pace.
_SHORTEST_PACED_M = 100.0


def fit_empirical(legs: pd.DataFrame) -> "Empirical":
    places, origin, destination = number_ends(legs)
    pairs, pair = Pairs.among(len(places), origin, destination)
    minutes = legs["duration_s"].to_numpy(float) / 60
    metres = places.metres(origin, destination)
    paced = metres >= _SHORTEST_PACED_M

    by_leg = minutes[np.lexsort((minutes, pair))]
    values = np.concatenate([by_leg, np.sort(minutes[paced] / metres[paced]), np.sort(minutes)])
    sizes = np.append(np.bincount(pair), [paced.sum(), len(minutes)])
    firsts = np.cumsum(sizes) - sizes
    means = np.add.reduceat(values, firsts) / np.maximum(sizes, 1)
    return Empirical(places, pairs, values, firsts, sizes, means)


@dataclass(frozen=True, eq=False)
class Empirical:
    """Sorted samples laid end to end in `values`.

    There is one of times for each of `pairs`, then one of all paces in minutes per metre, then
    one of all times, for legs whose distance is unknown.
    """

    places: Places
    pairs: Pairs
    values: Floats
    firsts: Ints
    sizes: Ints
    means: Floats

    def intervals(
        self, stops: Stops, quantiles: Quantiles = USUAL_QUANTILES, period: Period = WORKING_DAY
    ) -> Intervals:
        places, legs = Places.of_stops(stops), every_leg(len(stops))
        sample, factor = self._choose(places, *legs)
        lower, upper = (factor * self._quantile(sample, at) for at in quantiles.per_leg(stops))
        basis = np.select([sample >= 0, sample == -2], [Basis.OBSERVED, Basis.PACE], Basis.ASSUMED)
        _, seen = self._observed(places, *legs)
        return Intervals(stops.ids, lower, upper, factor * self.means[sample], basis, seen)

    def predict(self, stops: Stops, trips: pd.DataFrame, levels: ArrayLike) -> Floats:
        places, origin, destination = number_ends(trips)
        places = places.located_by(Places.of_stops(stops))
        return self._predict(places, origin[:, None], destination[:, None], checked_levels(levels))

    def predictor(self, stops: Stops) -> Predictor:
        return at_any_hour(partial(self._predict, Places.of_stops(stops)))

    def traffic(self, stops: Stops, day: date | None = None) -> Traffic:
        chosen = self._choose(Places.of_stops(stops), *every_leg(len(stops)))
        return IndependentTraffic(partial(self._resample, *chosen))

    def _predict(self, places: Places, origin: Ints, destination: Ints, levels: Floats) -> Floats:
        sample, factor = self._choose(places, origin, destination)
        return factor * self._quantile(sample, levels)

    def _observed(self, places: Places, origin: Ints, destination: Ints) -> tuple[Ints, Ints]:
        """Each leg's own sample, and how many drives it holds."""
        known = places.rows_in(self.places)
        pair = self.pairs.find(known[origin], known[destination])
        return pair, np.where(pair >= 0, self.sizes[pair], 0)

    def _choose(self, places: Places, origin: Ints, destination: Ints) -> tuple[Ints, Floats]:
        """The sample each leg rests on, and the factor that turns its values into minutes."""
        pair, seen = self._observed(places, origin, destination)
        metres = places.located_by(self.places).metres(origin, destination)
        paced = (seen < ENOUGH_OBSERVATIONS) & np.isfinite(metres) & (self.sizes[-2] > 0)
        # With no distance to go by, a leg's few drives still beat those of unrelated legs.
        sample = np.where(paced, -2, pair)
        return sample, np.where(paced, metres, 1.0) * (origin != destination)

    def _quantile(self, sample: Ints, levels: Floats) -> Floats:
        last = self.sizes[sample] - 1
        below, share = np.divmod(levels * last, 1)
        rank = below.astype(np.int64)
        low = self.values[self.firsts[sample] + rank]
        high = self.values[self.firsts[sample] + np.minimum(rank + 1, last)]
        return low + share * (high - low)

    def _resample(
        self, samples: Ints, factors: Floats, origin: Ints, destination: Ints, luck: Floats
    ) -> Floats:
        sample = samples[origin, destination]
        picked = self.firsts[sample] + (luck * self.sizes[sample]).astype(np.int64)
        return factors[origin, destination] * self.values[picked]
