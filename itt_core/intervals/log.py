"""Choosing the drives to learn from."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from itt_core.intervals.places import ENDS, Pairs, number_ends
from itt_core.model.arrays import Bools
from itt_core.model.clock import Period
from itt_core.model.errors import InputError

# An outlier is this many robust standard deviations from its leg's usual log time. Ordinary jams
# stay, since they are what an upper time is for; a forgotten tracker or a lunch on the way goes.
_OUTLIER_DEVIATIONS = 4.0
_OUTLIER_LEAST_RATIO = 3.0
_DRIVES_FOR_A_MEDIAN = 5
_NEARLY_ALL = 0.98


@dataclass(frozen=True, kw_only=True)
class LogFilter:
    """Which drives count, going by their departure. None leaves everything in.

    Both days are included. `weekdays` run from 0 for Monday. `hours` is (from, until), so (7, 10)
    is 07:00 to 09:59 and (22, 6) is the night.
    """

    first_day: date | None = None
    last_day: date | None = None
    weekdays: tuple[int, ...] | None = None
    hours: tuple[float, float] | None = None
    vehicles: tuple[str, ...] | None = None
    drop_outliers: bool = False

    def __post_init__(self) -> None:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise InputError(
                f"The last day, {self.last_day}, is before the first, {self.first_day}. Swap them."
            )
        if not set(self.weekdays or ()) <= set(range(7)):
            raise InputError("A weekday is out of range. Give 0 for Monday up to 6 for Sunday.")
        if not all(0 <= hour <= 24 for hour in self.hours or ()):
            raise InputError("An hour is out of range. Give two hours from 0 to 24, such as 7 19.")


def filter_legs(legs: pd.DataFrame, log_filter: LogFilter) -> pd.DataFrame:
    """The rows of `legs` that pass. Outliers are judged among the drives that pass the rest."""
    when = legs["departure"].dt
    keep = np.ones(len(legs), dtype=bool)
    if log_filter.first_day:
        keep &= when.normalize() >= pd.Timestamp(log_filter.first_day)
    if log_filter.last_day:
        keep &= when.normalize() <= pd.Timestamp(log_filter.last_day)
    if log_filter.weekdays is not None:
        keep &= when.day_of_week.isin(log_filter.weekdays)
    if log_filter.hours is not None:
        first, until = log_filter.hours
        hour = when.hour + when.minute / 60
        after, before = hour >= first, hour < until
        keep &= after & before if first <= until else after | before
    if log_filter.vehicles is not None:
        keep &= legs["vehicle"].isin(log_filter.vehicles)
    legs = legs[keep]
    return legs[~_outliers(legs)] if log_filter.drop_outliers and len(legs) else legs


def split_legs(
    legs: pd.DataFrame, split: date, log_filter: LogFilter | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The drives before the day `split`, to learn from, and the rest, to be tested on.

    Outliers leave the earlier part only, judged by that part alone: a test on days cleared of
    their worst drives would flatter every method.
    """
    log_filter = log_filter or LogFilter()
    before = legs["departure"] < pd.Timestamp(split)
    earlier = filter_legs(legs[before], log_filter)
    return earlier, filter_legs(legs[~before], replace(log_filter, drop_outliers=False))


def logged_period(legs: pd.DataFrame) -> Period:
    """The fewest whole hours in a row that hold nearly all drives, on the log's kind of day."""
    when = legs["departure"].dt
    before = np.cumsum([0, *np.tile(np.bincount(when.hour, minlength=24), 2)])
    ends = np.searchsorted(before, before[:24] + _NEARLY_ALL * len(legs))
    first = int(np.argmin(ends - np.arange(24)))
    weekend = legs["departure"][when.day_of_week >= 5]
    day = weekend.max().date() if len(weekend) > len(legs) / 2 else None
    return Period(60.0 * first, 60.0 * int(ends[first]), day)


def usable_legs(legs: pd.DataFrame) -> pd.DataFrame:
    """The drives that take some time from one known place to another."""
    keep = np.isfinite(legs["duration_s"]) & (legs["duration_s"] > 0) & legs["departure"].notna()
    for end in ENDS:
        located = legs.reindex(columns=[f"{end}_lat", f"{end}_lon"]).notna().all(axis=1)
        keep &= (legs[end] != "") | located
    _, origin, destination = number_ends(legs)
    return legs[keep & (origin != destination)]


def _outliers(legs: pd.DataFrame) -> Bools:
    """Drives far from their leg's median time or, on thin legs, from that of their distance."""
    places, origin, destination = number_ends(legs)
    _, pair = Pairs.among(len(places), origin, destination)
    log_time = pd.Series(np.log(legs["duration_s"].clip(lower=1).to_numpy(float)))
    distance_band = np.floor(2 * np.log(places.metres(origin, destination) + 1))

    usual = pd.Series(np.nan, index=log_time.index)
    for groups in (pair, distance_band):
        alike = log_time.groupby(groups)
        enough = alike.transform("size") >= _DRIVES_FOR_A_MEDIAN
        usual = usual.fillna(alike.transform("median").where(enough))
    miss = (log_time - usual).abs()
    deviation = 1.4826 * miss.dropna().median()
    return (miss > max(np.log(_OUTLIER_LEAST_RATIO), _OUTLIER_DEVIATIONS * deviation)).to_numpy()
