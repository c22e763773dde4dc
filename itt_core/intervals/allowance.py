"""An allowance on the legs that look quickest.

Good routes are made of the quickest legs, and some of those only look quick: their times were
learned too low, or they hide rare long delays. Such legs ran slower than forecast on days that
the model had not seen, while other legs did not.
"""

from dataclasses import dataclass

import numpy as np

from itt_core.intervals.learned import Learned
from itt_core.intervals.travel_times import TravelTimes
from itt_core.model.arrays import Floats
from itt_core.model.stops import Stop, Stops

# The allowance is whole for the quickest tenth of a list's legs, and gone at the second share.
ALLOWANCE, _QUICK_SHARES = 0.03, (0.1, 0.3)
# The legs among this many stops, spread over the list, stand for all its legs.
_MOST_STOPS = 60


@dataclass(frozen=True)
class Allowance:
    """`share` is added to legs of up to `quick` mean minutes, fading to nothing at `usual`."""

    share: float = 0.0
    quick: float = 0.0
    usual: float = 0.0

    @classmethod
    def of(cls, times: TravelTimes, stops: Stops) -> "Allowance":
        """Times that a planner has stated are taken at their word, and get none."""
        if not isinstance(times, Learned):
            return cls()
        chosen = stops.items[:: -(-len(stops) // _MOST_STOPS)]
        sample = Stops(tuple(Stop(id=stop.id, lat=stop.lat, lon=stop.lon) for stop in chosen))
        mean = times.intervals(sample).mean
        return cls(ALLOWANCE, *np.quantile(mean[mean > 0], _QUICK_SHARES)) if mean.any() else cls()

    def factors(self, mean: Floats) -> Floats:
        """What each leg of these mean minutes is multiplied by."""
        return np.interp(mean, [self.quick, self.usual], [1 + self.share, 1])
