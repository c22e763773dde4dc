from datetime import date

import numpy as np
import pandas as pd
import pytest

from itt_core.evaluation.replay import LegCounts, replay
from itt_core.intervals import assume, fit, make_problem
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from itt_core.model.plan import Route
from itt_core.schedule.evaluate import drive
from tests.intervals.rounds import Rounds
from tests.intervals.town import STOPS, Town, drives_of, on_leg, slowed

MORNING = Period(8 * 60, 10 * 60)
ASSUMED = assume(speed_kmh=20, spread=0.3)
TWO_DAYS = drives_of(
    ("s0", "s1", "2026-03-02 07:30", 11),
    ("s0", "s1", "2026-03-02 08:10", 12),
    ("s1", "s0", "2026-03-02 08:00", 21),
    ("s1", "s0", "2026-03-02 08:20", 22),
    ("s0", "s1", "2026-03-03 08:50", 13),
    ("s1", "s0", "2026-03-03 15:00", 23),
)
WEEK = Town().log(3000, days=7, seed=1, first_day=28)


@pytest.fixture(scope="module")
def times():
    return fit(Town().log(3000))


def test_a_route_meets_the_drives_nearest_in_time_and_counts_the_rest_as_filled():
    later = replay(TWO_DAYS, STOPS, ASSUMED, MORNING)
    schedule = drive(make_problem(STOPS, ASSUMED), Route(("s1",), 8 * 60), later)
    assert later.days == (date(2026, 3, 2), date(2026, 3, 3))
    assert schedule.travel[:, 0].tolist() == [12, 22]
    assert schedule.travel[0, 1] == 13
    assert later.count_legs(schedule) == LegCounts(real=3, filled=1)


def test_offsets_replay_each_day_earlier_and_later():
    later = replay(TWO_DAYS, STOPS, ASSUMED, MORNING, offsets=(-25, 0))
    assert later.minutes(0, 1, np.array([480.0]))[[0, 1, 3]].tolist() == [11, 12, 13]


def test_real_legs_equal_a_search_through_the_log(times):
    later, checked = replay(WEEK, STOPS, times, MORNING), 0
    for origin, destination in zip(range(11), range(1, 12), strict=True):
        drives = WEEK[on_leg(WEEK, f"s{origin}", f"s{destination}")]
        replayed = later.minutes(origin, destination, np.array([540.0]))
        for day, minutes in zip(later.days, replayed, strict=True):
            apart = (drives["departure"] - pd.Timestamp(f"{day} 09:00")).abs()
            if apart.min() <= pd.Timedelta(hours=1):
                assert minutes == drives.loc[apart.idxmin(), "duration_s"] / 60
                checked += 1
    assert checked > 10


@pytest.mark.parametrize("drives", [300, 3000], ids=["from other legs", "from the same leg"])
def test_filled_legs_feel_a_slow_day_that_the_model_never_saw(times, drives):
    log = WEEK.head(drives)
    log = slowed(log, 1.5, log["departure"].dt.day_of_week == 2)
    later = replay(log, STOPS, times, Period(), tolerance=0)
    legs = np.nonzero(1 - np.eye(len(STOPS)))
    slowness = later.minutes(*legs, np.array([780.0])) / Town().median(*legs)[:, None]
    assert slowness.mean(axis=0) == pytest.approx([1, 1, 1.5, 1, 1], rel=0.17)


def test_a_filled_leg_keeps_the_models_error_on_that_leg(times):
    road_works = slowed(WEEK, 2, on_leg(WEEK, "s1", "s2"))
    later = replay(road_works, STOPS, times, MORNING, offsets=range(0, 100, 5), tolerance=0)
    filled = later.minutes(1, 2, np.array([480.0]))
    assert filled.mean() / Town().median(1, 2) == pytest.approx(2, rel=0.12)


def test_only_whole_days_of_the_planned_kind_are_replayed(times):
    cut_short = WEEK[~WEEK["departure"].between("2026-04-03 11:00", "2026-04-04")]
    weekdays = replay(cut_short, STOPS, times, Period()).days
    weekend = replay(cut_short, STOPS, times, Period(day=date(2026, 5, 2))).days
    assert [day.weekday() for day in weekdays] == [0, 1, 2, 3]
    assert [day.weekday() for day in weekend] == [5, 6]


def test_a_night_shift_meets_the_drives_after_midnight():
    night = drives_of(("s0", "s1", "2026-03-06 23:10", 11), ("s1", "s0", "2026-03-07 00:40", 12))
    later = replay(night, STOPS, ASSUMED, Period(23 * 60, 25 * 60))
    assert later.minutes(1, 0, np.array([24.5 * 60])).tolist() == [12]


@pytest.mark.parametrize("log", [WEEK, WEEK.head(0)], ids=["other hours", "no drives"])
def test_hours_that_nobody_drove_cannot_be_replayed(log):
    with pytest.raises(InputError, match="no later weekday with drives from 01:00 to 04:00"):
        replay(log, STOPS, ASSUMED, Period(60, 240))


def test_a_stop_takes_its_real_stay_of_that_day_and_a_halt_stays_in_its_leg():
    fleet = Rounds(halt_chance=0.1)
    times, later = fit(fleet.log(days=5)), fleet.log(days=4, vans=1, first_day=7, seed=1)
    stops = make_problem(fleet.stops, times).stops
    days = replay(later, stops, times, Period(7 * 60, 12 * 60))
    arrival = later["departure"] + pd.to_timedelta(later["duration_s"], "s")
    stay_min = (later["departure"].shift(-1) - arrival).dt.total_seconds() / 60
    for at in later.index[later["destination"] == "s9"]:
        replayed = stops["s9"].service_min * days.stay_factor(9, np.zeros(4))
        assert replayed[days.days.index(arrival[at].date())] == pytest.approx(stay_min[at], abs=0.1)

    at = later.index[later["destination"] == ""][0]
    left, ends = later["departure"][at], (later["origin"][at], later["destination"][at + 1])
    minutes = days.minutes(*map(stops.index, ends), np.array([60.0 * left.hour + left.minute]))
    took = (arrival[at + 1] - left).total_seconds() / 60
    assert minutes[days.days.index(left.date())] == pytest.approx(took, abs=0.1)
