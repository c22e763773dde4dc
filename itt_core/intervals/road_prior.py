"""Road minutes and kilometres as inputs of the pooled model, where the log shows that they help."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from itt_core.intervals.log import usable_legs
from itt_core.intervals.places import Pairs, Places, number_ends
from itt_core.intervals.pooled.fitting import fit_pooled
from itt_core.intervals.pooled.prior import RoadPrior
from itt_core.intervals.travel_times import every_leg
from itt_core.model.arrays import Floats
from itt_core.model.stops import Stops
from itt_core.roads.network import Network
from itt_core.roads.tables import FAR_M, gaps_m

# Besides the stops, so many of the log's busiest places are put on the roads.
_MOST_OTHER_PLACES = 400
# The test learns from the log's first days, and is scored on the last share of them.
_TESTED_SHARE, _MOST_DRIVES, _FEWEST_TESTED = 0.25, 20_000, 40
# Most legs of a plan were never driven, so the test hides every third leg from what it learns.
_HIDDEN_EVERY = 3
_LEVELS = np.array([0.05, 0.5, 0.95])
_LEAST_GAIN = 0.005
# Pulling in and out takes time on the shortest leg, which keeps logarithms of its length sane.
_LEAST_MINUTES, _LEAST_KM = 0.5, 0.2
_MOST_LOG_FACTOR = 1.5


@dataclass(frozen=True, eq=False)
class RoadTest:
    """The prior to fit with, if any, and by what share it lowered the error on `tested` drives."""

    prior: RoadPrior | None
    gain: float = 0.0
    tested: int = 0

    @property
    def note(self) -> str:
        if not self.tested:
            return (
                "The log has too few drives on these roads to test them, so travel times come from "
                "the log alone. The roads give kilometres and maps."
            )
        drives = f"{self.tested:,} drives of the log's last days"
        if self.prior:
            gain = f"cut the error on {drives} by {self.gain:.1%}"
            return f"Road times and kilometres are inputs of the travel times: they {gain}."
        return (
            f"Roads did not clearly improve the forecast of {drives}, so travel times come from "
            "the log alone. The roads give kilometres and maps."
        )


def try_roads(legs: pd.DataFrame, stops: Stops, network: Network) -> RoadTest:
    """Fit with and without the roads on the log's earlier days, and compare on its later ones.

    The error is the pinball loss at the 5%, 50% and 95% quantiles. The roads are kept if they
    lower it by more than its standard error.
    """
    legs = usable_legs(legs)
    places = _places_on_roads(legs, stops, network)
    if len(places) < 2 or legs.empty:
        return RoadTest(None)
    measures = _Measures(places, network)
    sample = legs.sample(min(len(legs), _MOST_DRIVES), random_state=0)
    ends, origin, destination = number_ends(sample)
    rows = measures.blank.rows_of(ends)
    day = sample["departure"].dt.normalize()
    days = np.sort(day.unique())
    later = (day >= days[int(len(days) * (1 - _TESTED_SHARE))]).to_numpy()
    earlier = sample[~later & ((origin + destination) % _HIDDEN_EVERY != 0)]
    on_test = later & (rows[origin] >= 0) & (rows[destination] >= 0)
    tested = sample[on_test]
    if min(len(earlier), len(tested)) < _FEWEST_TESTED:
        return RoadTest(None)

    without, with_roads = (
        _pinball(fit_pooled(earlier, prior).predict(stops, tested, _LEVELS), tested)
        for prior in (None, measures.prior(earlier))
    )
    saved = without - with_roads
    # Drives of one leg err alike, so the standard error is taken over legs.
    _, leg = Pairs.among(len(ends), origin[on_test], destination[on_test])
    error = np.linalg.norm(np.bincount(leg, saved - saved.mean())) / len(saved)
    gain = float(saved.mean() / without.mean())
    helps = gain > _LEAST_GAIN and saved.mean() > error
    return RoadTest(measures.prior(legs) if helps else None, gain, len(tested))


class _Measures:
    """The logarithms of straight km, road minutes and road km among some places."""

    def __init__(self, places: Places, network: Network) -> None:
        minutes, km = network.table(np.column_stack([places.lat, places.lon]))
        straight = places.metres(*every_leg(len(places))) / 1000
        self._routed = np.isfinite(minutes)
        self._straight = np.log(_LEAST_KM + straight)
        roads = np.stack([_LEAST_MINUTES + minutes, _LEAST_KM + km], axis=-1)
        self._roads = np.log(np.where(self._routed[..., None], roads, 1))
        self.blank = RoadPrior(places, np.zeros_like(straight))

    def prior(self, legs: pd.DataFrame) -> RoadPrior:
        """Weigh what road minutes and km say beyond the straight line, by least squares."""
        ends, *numbered = number_ends(legs)
        origin, destination = self.blank.rows_of(ends)[np.array(numbered)]
        known = (origin >= 0) & (destination >= 0) & self._routed[origin, destination]
        if not known.any():
            return self.blank
        pairs, leg = Pairs.among(len(self._routed), origin[known], destination[known])
        times = np.log(legs["duration_s"][known]).groupby(leg).median().to_numpy()
        weight = np.sqrt(np.minimum(np.bincount(leg), 4))[:, None]

        line = np.column_stack([np.ones(len(times)), self._straight[pairs.ends]]) * weight
        both = np.column_stack([self._roads[pairs.ends], times]) * weight
        usual = np.linalg.lstsq(line, both)[0]
        beyond = both - line @ usual
        from scipy.optimize import nnls  # slow to import, and needed only with roads

        weights = nnls(beyond[:, :2], beyond[:, 2])[0]
        excess = (self._roads - usual[0, :2] - self._straight[..., None] * usual[1, :2]) @ weights
        limited = np.clip(excess, -_MOST_LOG_FACTOR, _MOST_LOG_FACTOR) * self._routed
        return replace(self.blank, log_factor=limited.astype(np.float32))


def _places_on_roads(legs: pd.DataFrame, stops: Stops, network: Network) -> Places:
    """The stops and then the log's busiest other places, as far as they lie by a road."""
    listed, (ends, origin, destination) = Places.of_stops(stops), number_ends(legs)
    busiest = np.argsort(-np.bincount(np.append(origin, destination)), kind="stable")
    others = busiest[ends.rows_in(listed)[busiest] < 0][:_MOST_OTHER_PLACES]
    points = np.column_stack(
        [np.append(listed.lat, ends.lat[others]), np.append(listed.lon, ends.lon[others])]
    )
    near = np.isfinite(points.sum(axis=1))
    if near.any():
        near[near] = gaps_m(network, points[near]) <= FAR_M
    return Places(listed.names[near[: len(listed)]], *points[near].T)


def _pinball(quantiles: Floats, trips: pd.DataFrame) -> Floats:
    miss = trips["duration_s"].to_numpy(float)[:, None] / 60 - quantiles
    return np.maximum(_LEVELS * miss, (_LEVELS - 1) * miss).sum(axis=1)
