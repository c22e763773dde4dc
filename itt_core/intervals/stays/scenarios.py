"""Scenarios of whole days: drives, halts and stays, with a pace that each route shares."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from itt_core.intervals.stays.by_time import NO_EFFECTS, TimeEffects
from itt_core.intervals.stays.pace import DRIVES, STAYS, Pace
from itt_core.intervals.stays.pauses import Halts
from itt_core.intervals.stays.quantiles import at_scores
from itt_core.model.arrays import Floats, Ints
from itt_core.model.scenarios import Scenarios, Traffic, uniform_draws

# Added to the seed, so that halts and stays do not share their luck with drives.
_HALT_SALT, _STAY_SALT = 0x5851F42D4C957F2D, 0x14057B7EF767814F


@dataclass(frozen=True, eq=False)
class DayTraffic:
    """Traffic that adds the rest of the day to some `drives`.

    `site` is the first row of the stop list at each row's position. `stays` holds the quantiles
    of each row's stay as a multiple of its planning stay, or None if stays do not vary. Each
    leg is multiplied by its entry in `scale`. `day_variance` is the variance of log time that the
    drives of one day share already.
    """

    drives: Traffic
    site: Ints
    stays: Floats | None = None
    effects: TimeEffects = NO_EFFECTS
    halts: Halts = field(default_factory=Halts)
    pace: Pace = field(default_factory=Pace)
    scale: Floats | None = None
    day_variance: float = 0.0

    def draw(self, count: int, seed: int) -> "WholeDays":
        return WholeDays(self, self.drives.draw(count, seed), count, seed)

    @property
    def mean_factor(self) -> Floats | float:
        """Each leg's mean time in these scenarios over its mean time in `drives`."""
        return (1.0 if self.scale is None else self.scale) * (1 + self.halts.share)


@dataclass(frozen=True, eq=False)
class WholeDays(Scenarios):
    traffic: DayTraffic
    drives: Scenarios
    count: int
    seed: int
    key: int = -1

    @cached_property
    def _pace(self) -> Floats:
        rng = np.random.default_rng([self.seed % 2**64, self.key % 2**64])
        return self.traffic.pace.draw(self.count, rng)

    def on_route(self, key: int) -> "WholeDays":
        return replace(self, key=key)

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        traffic = self.traffic
        minutes = self.drives.minutes(origin, destination, departure) * self._pace[DRIVES]
        if traffic.scale is not None:
            minutes *= np.asarray(traffic.scale[origin, destination])[..., None]
        if traffic.halts.rate:
            luck = uniform_draws(self.seed + _HALT_SALT, origin, destination, self.count)
            minutes += traffic.halts.during(minutes, luck)
        return minutes

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        traffic = self.traffic
        if traffic.stays is None:
            return self.drives.stay_factor(row, start)
        site = traffic.site[row] if np.ndim(row) else int(traffic.site[row])
        scores = ndtri(uniform_draws(self.seed + _STAY_SALT, site, site, self.count))
        factor = at_scores(traffic.stays, np.asarray(row)[..., None], scores) * self._pace[STAYS]
        return factor * traffic.effects.at_clock(start) if traffic.effects.vary_by_hour else factor
