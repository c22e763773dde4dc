from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from itt_core import Fleet, InputError, Stop, Stops, VehicleType, assume, fit, make_problem
from itt_core.intervals.stays.quantiles import spread_of
from tests.intervals.rounds import MEAN_STAYS, STOPS, Rounds
from tests.intervals.town import Town

TRUE = np.array([MEAN_STAYS[stop.id] for stop in STOPS.customers])
NOON = np.array([720.0])


@pytest.fixture(scope="module")
def times():
    return fit(Rounds().log())


def services(problem):
    return np.array([stop.service_min for stop in problem.stops.customers])


def changed(stop_id, **fields):
    return Stops(tuple(replace(s, **fields) if s.id == stop_id else s for s in STOPS))


def with_stops(*extra):
    return Stops((*STOPS, *extra))


def test_the_planning_stay_is_the_true_mean_and_the_mean_of_the_scenarios(times):
    problem = make_problem(STOPS, times)
    assert services(problem) == approx(TRUE, rel=0.2)
    assert services(problem).sum() == approx(TRUE.sum(), rel=0.03)
    factors = problem.traffic.draw(4000, 0).stay_factor(np.arange(1, len(STOPS)), NOON)
    assert factors.mean(axis=1) == approx(1, abs=0.03)
    assert np.log(factors).std(axis=1).mean() == approx(0.4, abs=0.06)
    assert problem.stops.depot.service_min is None
    assert problem.notes == ()


def test_a_new_stop_gets_the_stay_of_other_places_and_a_wider_spread(times):
    stops = with_stops(Stop(id="new", lat=52.47, lon=13.47))
    problem = make_problem(stops, times)
    assert problem.stops["new"].service_min == approx(TRUE.mean(), rel=0.15)
    spreads = spread_of(times.habits(stops).stays.minutes(stops.customers))
    assert spreads[-1] > spreads[:-1].max()
    assert "no visit to 1 of the 21 stops" in problem.notes[0]


def test_a_new_stop_is_judged_by_its_order_where_size_tells(times):
    sized = [replace(stop, demand=10 * MEAN_STAYS[stop.id]) for stop in STOPS]
    new = [Stop(id=str(size), lat=52.47, lon=13 + size / 999, demand=size) for size in (50, 180)]
    assert services(make_problem(Stops((*sized, *new)), times))[-2:] == approx([5, 18], rel=0.15)


def test_orders_at_one_door_pay_the_stay_once_and_no_drive(times):
    problem = make_problem(with_stops(replace(STOPS["s20"], id="twin")), times)
    first, twin = problem.stops["s20"], problem.stops["twin"]
    assert first.service_min == twin.service_min == 0
    assert first.parking_min == twin.parking_min == approx(20, rel=0.15)
    assert problem.intervals.upper[20, 21] == 0
    assert not problem.traffic.draw(50, 0).minutes(20, 21, NOON).any()
    assert problem.intervals.mean[3, 21] == approx(problem.intervals.mean[3, 20])


def test_an_order_with_a_new_id_keeps_the_stay_of_its_door(times):
    renamed = make_problem(changed("s20", id="order 7"), times)
    assert services(renamed) == approx(services(make_problem(STOPS, times)))


def test_given_service_times_are_kept_and_questioned_if_the_log_disagrees(times):
    problem = make_problem(Stops(tuple(replace(s, service_min=3) for s in STOPS)), times)
    assert (services(problem) == 3).all()
    assert "average 3.0 min, while vehicles stayed 10" in problem.notes[0]


def test_a_lunch_break_is_no_part_of_the_stay_and_a_plan_without_one_says_so():
    times = fit(Rounds(lunch_min=45).log())
    problem = make_problem(STOPS, times)
    assert services(problem).sum() == approx(TRUE.sum(), rel=0.05)
    assert "break of about 4" in problem.notes[0]
    assert not make_problem(STOPS, times, fleet=Fleet((VehicleType(break_min=45),))).notes


def test_waiting_for_a_window_is_no_part_of_the_stay():
    stops = changed("s1", window_start=600)
    problem = make_problem(stops, fit(Rounds(stops).log()))
    assert problem.stops["s1"].service_min == approx(MEAN_STAYS["s1"], rel=0.2)


def test_a_window_that_did_not_hold_in_the_log_changes_no_stay(times):
    problem = make_problem(changed("s20", window_start=600), times)
    assert services(problem) == approx(services(make_problem(STOPS, times)))


def test_halts_lengthen_mean_times_and_scenarios_alike():
    times = fit(Rounds(halt_chance=0.1).log())
    problem, legs = make_problem(STOPS, times), (np.arange(20), np.arange(1, 21))
    direct = 2 + 3 * STOPS.distances_m()[legs] / 1000
    assert problem.intervals.mean[legs].mean() == approx(direct.mean() + 1, abs=0.4)
    drawn = problem.traffic.draw(2000, 0).minutes(*legs, NOON)
    assert drawn.mean() == approx(problem.intervals.mean[legs].mean(), rel=0.02)


def test_the_hour_counts_only_where_the_log_bears_it_out(times):
    assert not times.habits(STOPS).stays.effects.vary_by_hour
    days = make_problem(STOPS, fit(Rounds(afternoon=1.5).log())).traffic.draw(500, 0)
    early, late = (days.stay_factor(5, np.array([clock])).mean() for clock in (540.0, 750.0))
    assert late / early == approx(1.5, abs=0.15)


def test_a_slow_vehicle_is_slow_all_day_and_each_route_has_its_own_luck():
    problem = make_problem(STOPS, fit(Rounds(pace_spread=0.2).log()))
    days, rows = problem.traffic.draw(2000, 0), np.arange(1, 21)
    one, other = days.on_route(0), days.on_route(1)
    stays = np.log(one.stay_factor(rows[:10], NOON)).mean(axis=0)
    same, apart = (np.log(d.minutes(rows - 1, rows, NOON)).mean(axis=0) for d in (one, other))
    assert same.std() == approx(0.2, abs=0.05)
    assert np.corrcoef(stays, same)[0, 1] > 0.5
    assert abs(np.corrcoef(stays, apart)[0, 1]) < 0.1


def test_gaps_between_trips_that_do_not_meet_are_no_stays():
    problem = make_problem(STOPS, fit(Town(STOPS).log(500)))
    assert all(stop.service_min is None for stop in problem.stops)
    assert "The log shows no stays and the list gives no service time" in problem.notes[0]


@pytest.mark.parametrize(("spread", "said"), [(None, "as exact"), (0, "as exact"), (0.5, "by 50%")])
def test_without_a_log_stays_vary_only_as_assumed(spread, said):
    stops = Stops(tuple(replace(stop, service_min=5) for stop in STOPS))
    problem = make_problem(stops, assume(25, 0.3), stay_spread=spread)
    factors = problem.traffic.draw(20_000, 0).stay_factor(1, NOON)
    assert (factors.mean(), factors.std()) == approx((1, spread or 0), abs=0.02)
    assert said in problem.notes[0]


def test_an_impossible_spread_is_refused():
    with pytest.raises(InputError, match="spread of stays is -1"):
        make_problem(STOPS, assume(25, 0.3), stay_spread=-1)
