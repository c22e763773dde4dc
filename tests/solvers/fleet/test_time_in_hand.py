import numpy as np

import itt_core as itt
from itt_core.solvers.fleet.checking import Checker
from itt_core.solvers.fleet.instance import make_instance
from itt_core.solvers.fleet.time_in_hand import time_in_hand, with_time_in_hand
from tests.solvers.fleet.cases import ten_minutes_apart


def test_a_stop_needs_as_much_in_hand_as_its_leg_runs_over_at_the_target():
    stops = itt.Stops((itt.Stop(id="depot"), itt.Stop(id="a", window_end=500)))
    legs = 1 - np.eye(2)
    table = itt.from_table(itt.Intervals.given(stops.ids, 20 * legs, 45 * legs))
    problem = itt.make_problem(stops, table)
    checker = Checker(problem, 4_000, 0)
    minutes = checker.scenarios.minutes(0, 1, np.full(4_000, 480.0))
    over = np.quantile(minutes, 0.9) - problem.intervals.mean[0, 1]
    assert time_in_hand(checker, [itt.Route(("a",), 480)], 0.9) == np.ceil(over) > 5


def test_time_in_hand_takes_at_most_half_a_window_and_leaves_hard_rules_alone():
    problem = ten_minutes_apart(
        itt.Stop(id="wide", window_start=500, window_end=560, hard_window=True),
        itt.Stop(id="narrow", window_start=500, window_end=510),
    )
    stops = with_time_in_hand(make_instance(problem, problem.intervals.mean), 12).records.stops
    assert stops["due"][1:3].tolist() == [548, 505]
    assert stops["deadline"][1] == 560
