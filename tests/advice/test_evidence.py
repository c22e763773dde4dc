from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from itt_core.advice.evidence import evidence
from itt_core.advice.proof import describe_driven
from itt_core.evaluation.driven import DrivenTest
from itt_core.project.tasks import backtesting
from tests.cases import solved, town_legs, town_project, town_stops

SPLIT = date(2026, 3, 16)


def backtested(later_slower_by=1.0, split=SPLIT):
    legs = town_legs(town_stops())
    legs.loc[legs["departure"] >= pd.Timestamp(split), "duration_s"] *= later_slower_by
    project = town_project(legs=legs, split=split, strategies=("mean",))
    return evidence(solved(project, partial(backtesting, split=split)))


def test_promises_hold_when_later_days_are_like_earlier_ones():
    found = backtested()
    ((_, trial),) = found.trials
    assert trial.days == 10
    assert trial.tour_time.low < trial.promised.tour_time.value < trial.tour_time.high
    assert trial.legs.real + trial.legs.filled == 10 * 3 * 8
    assert found.warnings == ()


def test_later_days_change_what_was_kept_and_nothing_that_was_promised():
    usual, slow = backtested(), backtested(later_slower_by=2)
    before, after = usual.trials[0][1], slow.trials[0][1]
    assert np.array_equal(before.promised.daily_minutes, after.promised.daily_minutes)
    assert after.time_kept(0.9) < 0.1 < 0.7 < before.time_kept(0.9)
    assert any("longer" in warning for warning in slow.warnings)


def test_too_few_later_days_are_said_to_prove_nothing():
    assert any("too few" in each for each in backtested(split=date(2026, 3, 26)).warnings)


def test_driven_routes_are_reported_as_measured_and_too_few_as_untested():
    """Of 120 arrivals, every fourth comes 10 minutes after a window that is 20 wide."""
    number = np.arange(120)
    arrivals = pd.DataFrame({"route": number, "position": 1 + number % 8, "day": number // 20})
    arrivals = arrivals.assign(visit=number, mean=0.0, real=20.0 * (number % 4 == 3))
    bounds = np.broadcast_to([-10.0, 10.0], (120, 4, 2))
    said = describe_driven(DrivenTest(arrivals, bounds))
    assert "held 75% of the time" in said
    assert "20 min wide on average. That is less often than promised" in said
    assert "untested" in describe_driven(DrivenTest(arrivals[:80], bounds[:80]))
    promised_twice = describe_driven(DrivenTest(arrivals.assign(visit=number // 2), bounds))
    assert "untested: the log has 60 arrivals" in promised_twice
