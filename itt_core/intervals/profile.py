"""How travel times move over the day."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from itt_core.intervals.travel_times import USUAL_QUANTILES, TravelTimes
from itt_core.model.clock import Period
from itt_core.model.intervals import Quantiles
from itt_core.model.stops import Stops

# The legs among this many stops, spread over the list, stand for the average leg.
_MOST_STOPS = 40


def hourly_profile(
    travel_times: TravelTimes,
    stops: Stops,
    quantiles: Quantiles = USUAL_QUANTILES,
    day: date | None = None,
    leg: tuple[str, str] | None = None,
) -> pd.DataFrame:
    """`hour, lower, median, upper` in minutes, for departures in each hour of `day`.

    `leg` is an origin's and a destination's id; with none, the figures average over legs.
    """
    step = -(-len(stops) // _MOST_STOPS)
    chosen = [stops[each] for each in dict.fromkeys(leg)] if leg else stops.items[::step]
    stops = Stops(tuple(replace(stop, window_start=None, window_end=None) for stop in chosen))
    # A single stop has only the leg to itself, which takes no time.
    legs = ~np.eye(len(stops), dtype=bool) | (len(stops) == 1)
    if leg:
        legs[1:] = False

    rows = []
    for hour in range(24):
        period = Period(60 * hour, 60 * hour + 60, day)
        outer = travel_times.intervals(stops, quantiles, period)
        median = travel_times.intervals(stops, Quantiles(0.5, 0.5), period).midpoint
        rows.append([hour, *(each[legs].mean() for each in (outer.lower, median, outer.upper))])
    return pd.DataFrame(rows, columns=["hour", "lower", "median", "upper"])
