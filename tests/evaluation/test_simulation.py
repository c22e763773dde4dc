from dataclasses import dataclass

import numpy as np
import pytest

from itt_core import InputError, simulate
from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.evaluation.simulation import score
from itt_core.evaluation.timetable import itineraries
from itt_core.model.scenarios import FixedTimes, Scenarios
from tests.cases import line_problem, plan_of


@dataclass
class Days(Scenarios):
    """Every leg takes the same time on a day."""

    each_leg: np.ndarray

    @property
    def count(self):
        return len(self.each_leg)

    def minutes(self, origin, destination, departure):
        return self.each_leg


def test_figures_follow_from_days_that_can_be_checked_by_hand():
    problem = line_problem({"window_end": 492}, {"window_end": 500})
    outcome = score(problem, plan_of("ab"), Days(np.array([8.0, 10, 12, 14])))
    assert outcome.tour_time.value == 33
    assert outcome.daily_lateness.tolist() == [0, 0, 4, 2 + 8]
    assert outcome.service_level.value == 5 / 8
    assert {s: e.value for s, e in outcome.service_level_per_stop.items()} == {"a": 0.75, "b": 0.5}
    assert outcome.on_time_by_margin(np.array([0, 2, 4, 8])).tolist() == [5 / 8, 6 / 8, 7 / 8, 1]


def test_plans_meet_the_same_days_and_another_seed_gives_others():
    problem = line_problem({}, {}, {}, lower=5, upper=15)

    def first_leg(order, seed):
        return simulate(problem, plan_of(order), days=50, seed=seed).schedules[0].travel[0]

    assert np.array_equal(first_leg("abc", 1), first_leg("acb", 1))
    assert not np.array_equal(first_leg("abc", 1), first_leg("abc", 2))


def test_the_simulated_tour_time_holds_the_sum_of_the_means():
    found = simulate(line_problem({}, {}, lower=5, upper=15), plan_of("ab"), days=5000).tour_time
    assert found.low < 30 < found.high < found.low + 0.5


def test_gain_is_points_of_service_level_per_percent_more_travel():
    problem = line_problem({}, {"window_end": 492})
    times = problem.intervals.mean.copy()
    times[1, 0] = 13
    late, punctual = (score(problem, plan_of(each), FixedTimes(times)) for each in ("ab", "ba"))
    assert punctual.service_level_gain(late).value == pytest.approx(100 / 10)
    assert late.service_level_gain(punctual) is None


def test_promised_windows_hold_on_fresh_days():
    problem, plan = line_problem({}, {}, {}, lower=50, upper=150), plan_of("abc")
    (day,) = itineraries(simulate(problem, plan, seed=1), PromiseStyle(0.8, step=1))
    early, late = np.array([(call.promise.start, call.promise.end) for call in day.calls]).T
    starts = simulate(problem, plan, seed=2).schedules[0].service_start[:-1].T
    kept = (early <= starts) & (starts <= late)
    assert kept.mean(axis=0) == pytest.approx(0.81, abs=0.035)


def test_one_day_is_too_few():
    with pytest.raises(InputError, match="at least 2"):
        simulate(line_problem({}), plan_of("a"), days=1)
