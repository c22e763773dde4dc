"""The stays of real later days, for a replay."""

import numpy as np
import pandas as pd

from itt_core.intervals.stays.planned import sites_of
from itt_core.model.arrays import Floats
from itt_core.model.scenarios import uniform_draws
from itt_core.model.stops import Stops


def stay_factors_on(days: pd.DatetimeIndex, visits: pd.DataFrame, stops: Stops) -> Floats:
    """Real stays as multiples of the planned ones, as stop x scenario. Each scenario has a day.

    A stop takes its own stay of that day, else one of its own from another day, else that of
    another stop. With no stays at all, every stop takes its planned one.
    """
    site, planned = sites_of(stops.items), _planned_at_sites(stops)
    served = visits[visits["service_min"] > 0]
    row = pd.Index(stops.ids).get_indexer(served["label"])
    known = (row >= 0) & (planned[site[row]] > 0) & stops.is_customer[row]
    seen_at, seen_on = site[row[known]], served["arrival"].dt.normalize().to_numpy()[known]
    seen = served["service_min"].to_numpy()[known] / planned[seen_at]

    factors = np.ones((len(stops), len(days)))
    luck = uniform_draws(1, site, site, len(days))
    for row_at in np.flatnonzero(stops.is_customer) if len(seen) else ():
        own = np.flatnonzero(seen_at == site[row_at])
        factors[row_at] = _pick(seen[own] if len(own) else seen, luck[row_at])
        for day in np.unique(seen_on[own]):
            on_day = days == day
            factors[row_at, on_day] = _pick(seen[own[seen_on[own] == day]], luck[row_at, on_day])
    return factors


def _planned_at_sites(stops: Stops) -> Floats:
    """The stay of one visit that serves every order at a position, in that position's first row."""
    site = sites_of(stops.items)
    return np.bincount(site, stops.column("service_min", 0), len(site)) + stops.column(
        "parking_min"
    )


def _pick(values: Floats, luck: Floats) -> Floats:
    return values[(luck * len(values)).astype(np.intp)]
