from datetime import date

import numpy as np
import pandas as pd
import pytest

from itt_core.evaluation.coverage import CLAIMS, check_coverage, default_split, interval_score
from itt_core.intervals import LogFilter
from itt_core.model.errors import InputError
from tests.intervals.town import MONDAY, STOPS, Town, drives_of, slowed

LOG = Town(day_spread=0.02).log(4000)
SPLIT = date(2026, 3, 23)
LATER = LOG["departure"].dt.date >= SPLIT


@pytest.fixture(scope="module")
def steady():
    return check_coverage(LOG, STOPS, SPLIT)


def test_the_score_is_the_width_plus_twenty_times_the_miss_at_ninety_percent():
    score = interval_score(np.full(3, 10.0), np.full(3, 14.0), np.array([9.0, 12, 16]), 0.9)
    assert score == pytest.approx(4 + 20 * (1 + 0 + 2) / 3)


def test_coverage_equals_a_count_by_hand():
    earlier = [("s1", "s2", "2026-03-02", minutes) for minutes in range(10, 31)]
    later = [("s1", "s2", "2026-03-23", minutes) for minutes in (10, 12, 20, 28)]
    coverage = check_coverage(drives_of(*earlier, *later), STOPS, SPLIT)
    assert [coverage.row("empirical", claimed).real for claimed in (0.5, 0.9)] == [0.25, 0.75]
    assert coverage.row("empirical").score == pytest.approx((29 - 11) + 20 * 1 / 4)
    assert "4 drives on 1 day, too few to conclude" in coverage.warnings[0]
    assert "learned from only 1 day" in coverage.warnings[1]


def test_steady_traffic_holds_at_every_level_without_a_warning(steady):
    assert [steady.row("pooled", each).real for each in CLAIMS] == pytest.approx(CLAIMS, abs=0.04)
    assert (steady.fitted_days, steady.later_days, steady.later_legs) == (21, 7, LATER.sum())
    assert steady.warnings == ()


def test_nothing_later_shapes_the_intervals_or_the_outlier_rule():
    kept = LogFilter(drop_outliers=True)
    usual, wild = (check_coverage(slowed(LOG, by, LATER), STOPS, SPLIT, kept) for by in (1, 10))
    assert [row.width for row in wild.rows] == [row.width for row in usual.rows]
    assert wild.row("pooled").real == 0


@pytest.mark.parametrize(("factor", "words"), [(1.2, "% longer"), (0.8, "% less time")])
def test_drift_is_measured_and_warned_of(factor, words):
    coverage = check_coverage(slowed(LOG, factor, LATER), STOPS, SPLIT)
    assert coverage.drift == pytest.approx(factor - 1, abs=0.03)
    assert words in coverage.warnings[0]


def test_one_slow_day_is_no_drift():
    storm = LOG["departure"].dt.date == date(2026, 3, 25)
    coverage = check_coverage(slowed(LOG, 1.8, storm), STOPS, SPLIT)
    assert coverage.drift > 0.05
    assert coverage.warnings == ()


@pytest.mark.parametrize(
    ("split", "remedy"), [(date(2026, 3, 2), "a later"), (date(2027, 1, 1), "an earlier")]
)
def test_a_split_outside_the_log_says_which_way_to_move(split, remedy):
    with pytest.raises(InputError, match=f"Choose {remedy} split date"):
        check_coverage(LOG, STOPS, split)


def test_the_default_split_leaves_drives_on_both_sides():
    assert default_split(LOG) == date(2026, 3, 21)
    first_day = [("s1", "s2", "2026-03-02", 10)] * 9
    assert default_split(drives_of(*first_day, ("s1", "s2", "2026-03-05", 10))) == date(2026, 3, 5)
    with pytest.raises(InputError, match="fewer than two"):
        default_split(LOG.assign(departure=MONDAY))


@pytest.mark.parametrize("day", ["2026-03-02", "2026-03-23"])
def test_a_vehicle_under_two_names_is_named_on_either_side_of_the_split(day):
    drives = [("s1", "s2", on, n) for on in ("2026-03-02", "2026-03-23") for n in range(10, 20)]
    legs = drives_of(*drives).assign(vehicle="van")
    copies = legs[legs["departure"].dt.date == date.fromisoformat(day)].assign(vehicle="AB 1")
    warnings = check_coverage(pd.concat([legs, copies], ignore_index=True), STOPS, SPLIT).warnings
    assert sum("van and AB 1 have the very same drives" in each for each in warnings) == 1
