"""What a log cannot tell about the day that is planned."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from itt_core.intervals.learned import Learned
from itt_core.intervals.travel_times import TravelTimes
from itt_core.model.clock import Period, format_clock

_FEWEST_DAYS = 5
_NOTABLE_TWINS = 0.2


def gap_notes(times: TravelTimes, period: Period) -> Iterator[str]:
    """Days and hours that the log lacks, and drives that it has twice."""
    if not isinstance(times, Learned) or times.legs.empty:
        return
    when = times.legs["departure"].dt
    logged = when.hour[(when.day_of_week >= 5) == period.is_weekend].unique()
    hours = np.arange(period.start // 60, np.ceil(period.end / 60)) % 24
    if np.isin(hours, logged).mean() < 0.5:
        span = f" in most hours from {format_clock(period.start)} to {format_clock(period.end)}"
        yield (
            f"The log has no drives on {'weekends' if period.is_weekend else 'weekdays'}"
            f"{span * bool(len(logged))}. Times are carried over from other days or hours, so "
            "promises may hold less often than shown."
        )
    if (days := when.normalize().nunique()) < _FEWEST_DAYS:
        yield (
            f"The log covers {'one day' if days == 1 else f'{days} days'}, which says little about "
            "how days differ. Two weeks or more make promises surer."
        )
    yield from twin_notes(times.legs)


def twin_notes(legs: pd.DataFrame) -> Iterator[str]:
    """A warning if one vehicle seems to be logged under two names."""
    if twins := _twin_vehicles(legs):
        yield (
            f"{' and '.join(twins)} have the very same drives. If they are one vehicle in two "
            "exports, keep one: drives that count twice make windows too narrow."
        )


def _twin_vehicles(legs: pd.DataFrame) -> list[str]:
    """Two vehicles that share drives to the second, if many of the log's drives are such."""
    if "vehicle" not in legs:
        return []
    drive = [name for name in legs if name.startswith(("origin", "destination", "dep", "dur"))]
    timed = legs[legs.duplicated(["departure", "duration_s"], keep=False)]
    own = timed.drop_duplicates([*drive, "vehicle"])
    shared = own[own.duplicated(drive, keep=False)]
    if len(shared) < _NOTABLE_TWINS * len(legs):
        return []
    return [str(name) for name in shared.sort_values(drive, kind="stable")["vehicle"].iloc[:2]]
