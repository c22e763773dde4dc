from datetime import date

import pandas as pd
import pytest

from itt_core.intervals import LogFilter, filter_legs, logged_period, split_legs
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from tests.intervals.town import Town, drives_of, slowed


def leaving_at(*departures):
    return drives_of(*(("s1", "s2", each, 10) for each in departures))


WEEK = leaving_at(
    "2026-03-02 07:00", "2026-03-03 09:59", "2026-03-04 10:00", "2026-03-07 23:30"
).assign(vehicle=["a", "b", "a", "b"])


@pytest.mark.parametrize(
    ("wanted", "rows"),
    [
        ({}, [0, 1, 2, 3]),
        ({"first_day": date(2026, 3, 3), "last_day": date(2026, 3, 4)}, [1, 2]),
        ({"weekdays": (0, 5)}, [0, 3]),
        ({"hours": (7, 10)}, [0, 1]),
        ({"hours": (22, 8)}, [0, 3]),
        ({"vehicles": ("a",), "hours": (8, 24)}, [2]),
        ({"vehicles": (), "drop_outliers": True}, []),
    ],
)
def test_a_filter_keeps_the_drives_it_names(wanted, rows):
    assert filter_legs(WEEK, LogFilter(**wanted)).index.tolist() == rows


@pytest.mark.parametrize(
    ("wanted", "message"),
    [
        ({"first_day": date(2026, 3, 4), "last_day": date(2026, 3, 3)}, "Swap them"),
        ({"weekdays": (7,)}, "weekday is out of range"),
        ({"hours": (8, 25)}, "hour is out of range"),
    ],
)
def test_an_impossible_filter_is_refused(wanted, message):
    with pytest.raises(InputError, match=message):
        LogFilter(**wanted)


@pytest.mark.parametrize("drives", [150, 3000], ids=["thin legs", "busy legs"])
def test_a_forgotten_tracker_is_an_outlier_and_a_jam_is_not(drives):
    log = Town().log(drives)
    log = slowed(slowed(log, 12, log.index == 0), 2, log.index == 1)
    kept = filter_legs(log, LogFilter(drop_outliers=True))
    assert log.index.difference(kept.index).tolist() == [0]


def test_the_split_day_is_tested_on_and_later_days_keep_their_outliers():
    log = Town().log(1000, days=4).sort_values("departure", ignore_index=True)
    log = slowed(log, 20, log.index.isin([0, 999]))
    earlier, later = split_legs(log, date(2026, 3, 4), LogFilter(drop_outliers=True))
    assert earlier["departure"].max() < pd.Timestamp("2026-03-04") <= later["departure"].min()
    assert [*earlier.index, *later.index] == list(range(1, 1000))


def test_a_log_tells_its_hours_and_its_kind_of_day():
    assert logged_period(Town().log(1000)) == Period(6 * 60, 20 * 60)
    saturday_night = leaving_at("2026-03-07 22:10", "2026-03-08 01:20")
    assert logged_period(saturday_night) == Period(22 * 60, 26 * 60, date(2026, 3, 8))
