"""Do the intervals hold? Claimed against real coverage on days the fit has not seen."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from itt_core.intervals import METHODS, LogFilter, TravelTimes, fit, split_legs
from itt_core.intervals.gaps import twin_notes
from itt_core.intervals.log import usable_legs
from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops

CLAIMS = (0.5, 0.8, 0.9, 0.95)

ENOUGH_DAYS = 5
_ENOUGH_FITTED_DAYS = 7
_ENOUGH_LEGS = 200
_RECENT_DAYS = 7
# A smaller change in travel times is not worth a planner's attention, however certain it is.
_NOTABLE_DRIFT = 0.05


@dataclass(frozen=True)
class CoverageRow:
    """The share of later drives inside a central interval; `score` and `width` are minutes."""

    method: str
    claimed: float
    real: float
    score: float
    width: float


@dataclass(frozen=True, kw_only=True)
class Coverage:
    """`drift` is how much slower the most recent days ran than fitted: 0.1 is 10% slower."""

    split: date
    rows: tuple[CoverageRow, ...]
    fitted_days: int
    fitted_legs: int
    later_days: int
    later_legs: int
    drift: float
    warnings: tuple[str, ...]

    def row(self, method: str, claimed: float = 0.9) -> CoverageRow:
        return {(row.method, row.claimed): row for row in self.rows}[method, claimed]


def default_split(legs: pd.DataFrame) -> date:
    """The day that leaves about the last 30% of drives for testing."""
    days = legs["departure"].dt.normalize().sort_values()
    if days.nunique() < 2:
        raise InputError(
            "A backtest learns on some days and tests on others, and the log has fewer than two. "
            "Load a log of two weeks or more."
        )
    return max(days.iloc[int(0.7 * len(days))], days[days > days.iloc[0]].iloc[0]).date()


def interval_score(lower: Floats, upper: Floats, actual: Floats, claimed: float) -> float:
    """Mean width plus 2 / (1 - claimed) times the miss. True quantiles score lowest."""
    miss = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return float(np.mean(upper - lower + 2 / (1 - claimed) * miss))


def check_coverage(
    legs: pd.DataFrame, stops: Stops, split: date, log_filter: LogFilter | None = None
) -> Coverage:
    """Fit every method on the days before `split` and test it on every drive from then on.

    Give the unfiltered legs with `log_filter`, so that later days cannot shape the outlier rule.
    """
    earlier, later = split_legs(usable_legs(legs), split, log_filter)
    if earlier.empty or later.empty:
        side, remedy = ("before", "a later") if earlier.empty else ("on or after", "an earlier")
        raise InputError(
            f"The log has no drives {side} {split}. Choose {remedy} split date or wider filters."
        )
    fitted = {method: fit(earlier, method) for method in METHODS}
    rows = [row for method in METHODS for row in _rows(method, fitted[method], stops, later)]

    usual, recent = (_daily_slowness(fitted["pooled"], stops, part) for part in (earlier, later))
    drift, certain = _drift(usual, recent[-_RECENT_DAYS:])
    warnings = _too_little(len(usual), len(recent), len(later))
    warnings += list(twin_notes(earlier)) or twin_notes(later)
    if certain and abs(drift) >= _NOTABLE_DRIFT:
        warnings.append(
            f"On the most recent days, drives took {abs(drift):.0%} "
            f"{'longer' if drift > 0 else 'less time'} than the earlier days would suggest. "
            "Traffic may have changed: consider learning from recent dates only."
        )
    return Coverage(
        split=split,
        rows=tuple(rows),
        fitted_days=len(usual),
        fitted_legs=len(earlier),
        later_days=len(recent),
        later_legs=len(later),
        drift=drift,
        warnings=tuple(warnings),
    )


def _rows(
    method: str, travel_times: TravelTimes, stops: Stops, later: pd.DataFrame
) -> list[CoverageRow]:
    actual = later["duration_s"].to_numpy(float) / 60
    levels = [(1 + side * claimed) / 2 for claimed in CLAIMS for side in (-1, 1)]
    bounds = travel_times.predict(stops, later, levels).T.reshape(len(CLAIMS), 2, -1)
    return [
        CoverageRow(
            method,
            claimed,
            real=float(np.mean((lower <= actual) & (actual <= upper))),
            score=interval_score(lower, upper, actual, claimed),
            width=float(np.mean(upper - lower)),
        )
        for claimed, (lower, upper) in zip(CLAIMS, bounds, strict=True)
    ]


def _daily_slowness(travel_times: TravelTimes, stops: Stops, legs: pd.DataFrame) -> Floats:
    """Per day in order, the median log ratio of real to fitted time."""
    ratio = legs["duration_s"] / 60 / travel_times.predict(stops, legs, [0.5])[:, 0]
    return np.log(ratio.groupby(legs["departure"].dt.normalize()).median().to_numpy())


def _drift(usual: Floats, recent: Floats) -> tuple[float, bool]:
    """The change in travel times, and whether it is more than days usually differ (a t-test).

    Days are the units, because the drives of one day share its weather and events.
    """
    change = recent.mean()
    freedom = len(usual) + len(recent) - 2
    if freedom < 1:
        return float(np.expm1(change)), False
    variance = (usual.var() * len(usual) + recent.var() * len(recent)) / freedom
    error = np.sqrt(variance * (1 / len(usual) + 1 / len(recent)))
    return float(np.expm1(change)), bool(abs(change) > stdtrit(freedom, 0.99) * error)


def _too_little(fitted_days: int, later_days: int, later_legs: int) -> list[str]:
    warnings = []
    if later_days < ENOUGH_DAYS or later_legs < _ENOUGH_LEGS:
        warnings.append(
            f"The test has {_counted(later_legs, 'drive')} on {_counted(later_days, 'day')}, too "
            f"few to conclude anything. It takes at least {_ENOUGH_LEGS} drives on {ENOUGH_DAYS} "
            "days: choose an earlier split date or load a longer log."
        )
    if fitted_days < _ENOUGH_FITTED_DAYS:
        warnings.append(
            f"The travel times were learned from only {_counted(fitted_days, 'day')}, too few to "
            "show how days differ. Choose a later split date or load a longer log."
        )
    return warnings


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
