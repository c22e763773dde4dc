from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from itt_core import fit, make_problem
from itt_core.advice.today import headline, warnings
from itt_core.evaluation.today.pace import pace_so_far
from itt_core.evaluation.today.progress import RealVisit
from itt_core.project.today import track
from tests.intervals.rounds import STOPS, Rounds
from tests.today.driving import at, drive, forecast_at, handed_over, street

ALL = tuple(range(1, 9))


def expected(day):
    return [each.window(0.9)[1] for each in day.having("ahead")]


@pytest.mark.parametrize("after", [-2, 1, 5])
def test_a_van_on_its_usual_times_is_expected_when_it_really_comes(after):
    pings, arrivals = drive(ALL)
    day = forecast_at(handed_over(street(), ALL), pings, arrivals[3] + after)
    assert expected(day) == approx(arrivals[3 + (after > 0) :], abs=1.3)
    assert all(day.now <= each.window(0.9)[0] for each in day.having("ahead"))


def test_a_slow_morning_slows_the_rest_and_names_who_is_late():
    stops = street(s8={"window_end": 9.5 * 60, "name": "Bakery"})
    gaps = []
    for slow in (1.0, 1.4):
        pings, arrivals = drive(ALL, slow=slow)
        today = track(handed_over(stops, ALL), pings, at(arrivals[4] + 1))
        day = today.forecast
        gaps.append(expected(day)[-1] - expected(day)[0])
        assert ("Likely to be late: Bakery." in headline(today)) == (arrivals[-1] > 9.5 * 60)
    assert 1.15 < gaps[1] / gaps[0] <= 1.4


def test_a_van_that_has_not_left_leaves_as_planned_or_now():
    project, (pings, arrivals) = handed_over(street(), ALL), drive(ALL)
    assert expected(forecast_at(project, pings, 475))[0] == approx(arrivals[0], abs=0.3)
    assert expected(forecast_at(project, drive([(0, 60)])[0], 510))[0] > 510 + 3.9


@pytest.mark.parametrize(("halt", "owed"), [(3, 30), (30, 0)])
def test_a_break_is_owed_until_the_pings_show_it(halt, owed):
    pings, arrivals = drive([1, 2, (2.5, halt), 3])
    last = [
        expected(forecast_at(handed_over(street(), ALL, **van), pings, arrivals[-1] + 1))[-1]
        for van in ({}, {"break_min": 30, "break_from": 495})
    ]
    assert last[1] - last[0] == approx(owed, abs=0.1)


@pytest.mark.parametrize("resting", [(2, 36), (2.5, 30)])
def test_a_break_that_has_begun_is_not_taken_twice(resting):
    pings, arrivals = drive([1, resting, 3])
    project = handed_over(
        street(), (1, 3) if resting[0] % 1 else (1, 2, 3), break_min=30, break_from=490
    )
    assert expected(forecast_at(project, pings, arrivals[1] + 15)) == approx(arrivals[2:], abs=1.5)


def test_a_silent_tracker_and_a_missing_one_are_told_of():
    today = track(handed_over(street(), (1, 2, 3), (7, 8)), drive([1])[0], at(600))
    missing, silent = warnings(today)
    assert "has served a stop of Van 2" in missing
    assert silent.startswith("Van 1 has sent no ping since 08:10")


def test_the_pace_moves_as_far_as_the_logs_paces_differ():
    problem = make_problem(STOPS, fit(Rounds(pace_spread=0.2).log()))
    days, visits, clock = problem.traffic.draw(400, 0), [], 480.0
    median = np.exp(-(Rounds.stay_spread**2) / 2)
    for row in range(1, 13):
        clock += 1.3 * problem.intervals.mean[row - 1, row]
        visits.append(
            RealVisit(
                (row,), clock, clock := clock + 1.3 * median * problem.stops.items[row].service_min
            )
        )
    none, few, many = (
        np.exp(pace_so_far(problem, days, visits[:n], 1440).shift) for n in (0, 2, 12)
    )
    assert tuple(none) == (1, 1)
    assert many == approx([1.3, 1.3], abs=0.1)
    assert 1 < few[0] < many[0]


def test_stops_without_positions_cannot_be_tracked():
    stops = street()
    stops = replace(stops, items=(*stops.items[:-1], replace(stops["s8"], lat=None, lon=None)))
    with pytest.raises(ValueError, match="lat"):
        track(handed_over(stops, ALL), drive([1])[0])
