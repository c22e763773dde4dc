"""A generated fleet whose true stays, halts, breaks and paces are known."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from itt_core.model.stops import Stops
from tests.intervals.town import MONDAY, legs_table, scattered_stops

STOPS = scattered_stops(21)
MEAN_STAYS = dict(zip(STOPS.ids, np.geomspace(4, 20, len(STOPS)), strict=True))


@dataclass(frozen=True)
class Rounds:
    """Vans that leave s0 at 07:00 for 16 stops in any order. Spreads are those of log times."""

    stops: Stops = STOPS
    mean_stays: dict = field(default_factory=MEAN_STAYS.copy)
    stay_spread: float = 0.4
    pace_spread: float = 0.0
    halt_chance: float = 0.0
    lunch_min: float = 0.0
    afternoon: float = 1.0

    def log(self, days=20, vans=3, first_day=0, seed=0):
        rng, rows = np.random.default_rng(seed), []
        for day, van in np.ndindex(days, vans):
            drives = self._shift(rng)
            rows += [(*drive, 1440 * (first_day + day), f"van {van}") for drive in drives]
        origin, destination, clock, minutes, midnight, vans = map(np.array, zip(*rows, strict=True))
        departure = MONDAY + pd.to_timedelta(np.round(60 * (midnight + clock)), "s")
        legs = legs_table(self.stops, origin, destination, departure, minutes).assign(vehicle=vans)
        # A halt has no name, and lies near the middle of its leg.
        at = np.flatnonzero(destination == "")
        start = legs.loc[at, ["origin_lat", "origin_lon"]].to_numpy()
        end = legs.loc[at + 1, ["destination_lat", "destination_lon"]].to_numpy()
        position = rng.normal((start + end) / 2, 0.002)
        legs.loc[at, ["destination_lat", "destination_lon"]] = position
        legs.loc[at + 1, ["origin_lat", "origin_lon"]] = position
        return legs

    def _shift(self, rng):
        def factor(spread):
            return rng.lognormal(-(spread**2) / 2, spread)

        km = self.stops.distances_m() / 1000
        pace, clock, here, lunch = factor(self.pace_spread), 420.0, 0, self.lunch_min
        for there in [*rng.permutation(np.arange(1, len(self.stops)))[:16], 0]:
            origin, stop = self.stops.ids[here], self.stops.items[there]
            minutes = (2 + 3 * km[here, there]) * pace * factor(0.15)
            if rng.random() < self.halt_chance:
                minutes /= 2
                yield origin, "", clock, minutes
                origin, clock = "", clock + minutes + 10
            yield origin, stop.id, clock, minutes
            clock = max(clock + minutes, stop.opens)
            slower = self.afternoon if clock >= 660 else 1
            clock += self.mean_stays[stop.id] * slower * pace * factor(self.stay_spread)
            if clock >= 660:
                clock, lunch = clock + lunch, 0
            here = there
