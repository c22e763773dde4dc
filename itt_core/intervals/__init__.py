"""Observed legs to intervals and scenarios."""

from itt_core.intervals.assumed import assume
from itt_core.intervals.given import from_table
from itt_core.intervals.log import LogFilter, filter_legs, logged_period, split_legs
from itt_core.intervals.methods import METHODS, fit
from itt_core.intervals.planning import driving_period, make_problem
from itt_core.intervals.profile import hourly_profile
from itt_core.intervals.travel_times import TravelTimes, trip_intervals

__all__ = [
    "METHODS",
    "LogFilter",
    "TravelTimes",
    "assume",
    "driving_period",
    "filter_legs",
    "fit",
    "from_table",
    "hourly_profile",
    "logged_period",
    "make_problem",
    "split_legs",
    "trip_intervals",
]
