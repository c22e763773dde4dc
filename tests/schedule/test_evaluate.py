import numpy as np
import pytest

from itt_core import Fleet, Route, VehicleType
from itt_core.model.scenarios import FixedTimes, uniform_draws
from itt_core.schedule.evaluate import Cost, cost_on, drive
from itt_core.schedule.punctuality import deadlines, on_time
from tests.cases import line_problem

AB = Route(("a", "b"), 480)


def on_mean(problem, route=AB):
    return drive(problem, route, FixedTimes(problem.intervals.mean))


def test_an_early_vehicle_waits_and_a_late_one_serves_at_once():
    problem = line_problem(
        {"window_start": 495, "service_min": 3, "waiting_factor": 2},
        {"window_end": 501, "lateness_factor": 10},
    )
    schedule = on_mean(problem)
    assert schedule.arrival[:, 0].tolist() == [490, 508, 518]
    assert schedule.cost == Cost(travel=30, waiting=5, lateness=7, total=30 + 2 * 5 + 10 * 7)


def test_the_return_to_the_depot_may_have_a_deadline():
    problem = line_problem({}, {}, depot={"window_end": 506})
    assert cost_on(problem, AB, problem.intervals.mean).lateness == 4


def test_the_break_is_taken_once_after_the_first_stop_past_its_time():
    van = VehicleType(break_min=30, break_from=495)
    problem = line_problem({}, {}, {}, fleet=Fleet((van,)))
    schedule = on_mean(problem, Route(("a", "b", "c"), 480))
    assert schedule.resting[:, 0].tolist() == [0, 0, 30, 0]
    assert schedule.duration == 70


def test_money_adds_the_vehicle_its_hours_and_its_kilometres():
    van = VehicleType(cost_per_vehicle=50, cost_per_hour=20, cost_per_km=2)
    problem = line_problem(
        {"lat": 1.0, "lon": 0.0}, depot={"lat": 0, "lon": 0}, fleet=Fleet((van,))
    )
    degree_km = 111.195
    expected = 50 + 20 / 3 + 2 * (2 * 1.3 * degree_km)
    assert on_mean(problem, Route(("a",), 480)).money == pytest.approx(expected, abs=0.01)


def test_without_windows_a_stop_is_promised_its_mean_arrival_plus_the_margin():
    assert deadlines(line_problem({}, {}, margin=4), AB).tolist() == [494, 504]


def test_arriving_as_the_window_closes_is_on_time_and_stops_without_one_do_not_count():
    problem = line_problem({"window_end": 490}, {})
    first, second = on_time(problem, on_mean(problem))[:, 0]
    assert first == 1
    assert np.isnan(second)


def test_a_legs_draws_are_uniform_independent_and_the_same_however_they_are_asked_for():
    draws = uniform_draws(3, np.array([1, 2, 1]), np.array([2, 1, 3]), 20_000)
    assert np.array_equal(draws[2, :50], uniform_draws(3, 1, 3, 50))
    assert np.quantile(draws, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.01)
    every = np.vstack([draws, uniform_draws(4, 1, 2, 20_000)])
    assert np.corrcoef(every) == pytest.approx(np.eye(4), abs=0.03)
