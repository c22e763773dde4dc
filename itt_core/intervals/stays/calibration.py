"""Calibrating on whole driven routes, so that a window holds at the tenth stop as at the first.

Every drive and stay of the log has a forecast that was made without it. These are added up along
the routes really driven. If real arrivals scatter more than the sums do, the pace that a route
shares is made to vary more. If they scatter less, as when drivers make up for lost time, stays
are drawn closer to their means.
"""

from dataclasses import dataclass

import numpy as np

from itt_core.gps.driven import driven_routes
from itt_core.intervals.stays.pace import DRIVES, STAYS, Pace, fit_pace, own_share
from itt_core.intervals.stays.pauses import Halts
from itt_core.intervals.stays.quantiles import MIDDLE, WEIGHTS, at_scores, spread_of
from itt_core.model.arrays import Floats, Ints

_CLAIMS = np.array([0.5, 0.8, 0.9, 0.95])
_MOST_ROUTES, _LONGEST_ROUTE, _DRAWS = 300, 20, 100
# The settings tried, from the narrowest to the widest, as a factor on the scatter of stays and
# a spread added to the pace.
_STRETCHES = np.array([0.6, 0.8, 1.0, 1.0, 1.0, 1.0, 1.0])
_EXTRA_PACES = np.array([0.0, 0.0, 0.0, 0.05, 0.1, 0.16, 0.25])
_NEUTRAL = 2
# What the routes suggest counts for half at this many shifts.
_SHIFTS_FOR_TRUST = 15.0


@dataclass(frozen=True, eq=False)
class Forecasts:
    """For each passage, its drive and the stay that follows: what happened and what was forecast.

    `actual` is kind x passage, and NaN for a stay that is unknown. `quantiles` has a further axis.
    """

    actual: Floats
    quantiles: Floats
    halted: Floats
    run: Ints
    shift: Ints


@dataclass(frozen=True, eq=False)
class Calibration:
    """`stretch` multiplies how far each stay lies from its mean."""

    pace: Pace
    stretch: float = 1.0


def calibrate(forecasts: Forecasts, halts: Halts) -> Calibration:
    spread = spread_of(forecasts.quantiles)
    kind, at = np.nonzero(forecasts.actual > 0)
    miss = np.log(forecasts.actual[kind, at] / forecasts.quantiles[kind, at, MIDDLE].clip(1e-3))
    pace = fit_pace(kind, miss, spread[kind, at], forecasts.shift[at])

    excess = _excess_coverage(forecasts, spread, pace, halts)
    steps = np.arange(len(excess))
    # The tiny slope settles ties, such as among stretches of stays that the log does not show.
    best = np.interp(0, np.maximum.accumulate(excess) + 1e-6 * (steps - _NEUTRAL), steps)
    shifts = len(np.unique(forecasts.shift))
    best = _NEUTRAL + (best - _NEUTRAL) * shifts / (shifts + _SHIFTS_FOR_TRUST)
    extra = np.interp(best, steps, _EXTRA_PACES**2)
    return Calibration(Pace(pace.covariance + extra), float(np.interp(best, steps, _STRETCHES)))


def _excess_coverage(forecasts: Forecasts, spread: Floats, pace: Pace, halts: Halts) -> Floats:
    """For each setting, by how much windows hold more often than they claim, in standard errors."""
    routes = driven_routes(forecasts.run, _MOST_ROUTES)
    first, end = np.array([(route.start, route.stop) for route in routes]).T[..., None]
    rows = first + np.arange(min((end - first).max(), _LONGEST_ROUTE))
    on_route, rows = rows < end, np.minimum(rows, end - 1)
    drove, stood = np.nan_to_num(forecasts.actual[:, rows])
    real = np.cumsum(drove + forecasts.halted[rows] + stood, axis=1) - stood

    rng = np.random.default_rng(0)
    shape = (*rows.shape, _DRAWS)
    own = own_share(spread, pace.covariance.diagonal()[:, None])
    drives, stays = (
        at_scores(
            forecasts.quantiles[kind],
            rows[..., None],
            own[kind, rows, None] * rng.standard_normal(shape),
        )
        for kind in (DRIVES, STAYS)
    )
    drives += halts.during(drives, rng.random(shape))
    usual = np.broadcast_to((forecasts.quantiles[STAYS] @ WEIGHTS)[rows, None], shape)
    driving = np.cumsum(drives, axis=1)
    planned, strayed = (np.cumsum(each, axis=1) - each for each in (usual, stays - usual))
    scores = rng.standard_normal((2, len(rows), 1, _DRAWS))

    excess = []
    for stretch, extra in zip(_STRETCHES, _EXTRA_PACES, strict=True):
        slower = Pace(pace.covariance + extra**2).factors(scores)
        arrival = slower[DRIVES] * driving + slower[STAYS] * (planned + stretch * strayed)
        rank = (arrival < real[..., None]).sum(axis=2)[on_route] + rng.random(on_route.sum())
        held = np.abs(2 * rank / (_DRAWS + 1) - 1)[:, None] <= _CLAIMS
        excess.append(np.mean((held.mean(axis=0) - _CLAIMS) / np.sqrt(_CLAIMS * (1 - _CLAIMS))))
    return np.array(excess)
