"""Learning from a log how its vehicles spend the day around their drives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from itt_core.gps.activities import NIGHT_MIN, with_activities
from itt_core.gps.driven import passages
from itt_core.intervals.stays.calibration import Calibration, Forecasts, calibrate
from itt_core.intervals.stays.model import StayModel, fit_stays
from itt_core.intervals.stays.pace import Pace
from itt_core.intervals.stays.pauses import Breaks, Halts
from itt_core.intervals.stays.quantiles import SCORES, WEIGHTS
from itt_core.model.arrays import Floats

# Only the latest passages of a long log are used for halts and calibration.
_MOST_PASSAGES = 20_000


@dataclass(frozen=True, eq=False)
class Habits:
    """`stays` is None where the log shows none, and `breaks` where they are no habit.

    `yards` are the named places where vehicles mostly stay for the night. `shifts` counts the
    working days of single vehicles that the calibration rests on. `errands` is how often in a shift
    they make an errand, such as to a tip, at a place that is not on the list.
    """

    stays: StayModel | None = None
    halts: Halts = field(default_factory=Halts)
    breaks: Breaks | None = None
    calibration: Calibration = field(default_factory=lambda: Calibration(Pace()))
    yards: frozenset[str] = frozenset()
    shifts: int = 0
    errands: float = 0.0


def learn_habits(
    visits: pd.DataFrame,
    openings: Mapping[str, float],
    forecast: Callable[[pd.DataFrame], Floats],
) -> Habits:
    """`forecast` gives a row of quantiles for each passage, made without that passage."""
    if visits.empty:
        return Habits()
    visits = with_activities(visits, openings)
    nights = (visits["stay_min"] >= NIGHT_MIN).groupby(visits["label"]).mean()
    yards = frozenset(nights.index[nights >= 0.5]) - {""}

    stays, stay_quantiles = None, np.zeros((len(visits), len(SCORES)))
    served = (visits["service_min"] > 0).to_numpy()
    if served.any():
        stays, stay_quantiles[served] = fit_stays(visits[served])

    driven = passages(visits)
    driven = driven.loc[driven["departure"].nlargest(_MOST_PASSAGES).index.sort_values()]
    if driven.empty:
        return Habits(stays, yards=yards)
    drive_quantiles = forecast(driven)
    halts = Halts.of(driven, np.maximum(drive_quantiles @ WEIGHTS, 1e-3))
    moving = driven["duration_s"] / 60 - driven["halt_min"] - driven["break_min"]
    forecasts = Forecasts(
        actual=np.array([moving, visits["service_min"].to_numpy()[driven["end"]]]),
        quantiles=np.array([drive_quantiles, stay_quantiles[driven["end"]]]),
        halted=driven["halt_min"].to_numpy(),
        run=driven["run"].to_numpy(),
        shift=driven["shift"].to_numpy(),
    )
    calibration = calibrate(forecasts, halts)
    shifts, unlisted = driven["shift"].nunique(), visits["errand"] & (visits["label"] == "")
    # Calls in a row, such as at a tip's weighbridge and at its pit, are one errand.
    first_calls = unlisted & ~visits["errand"].shift(fill_value=False)
    errands = first_calls.sum() / visits["shift"].nunique()
    return Habits(stays, halts, Breaks.of(visits), calibration, yards, shifts, errands)
