from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from itt_core import InputError, Stop, Stops
from itt_core.advice.today import warnings
from itt_core.project.today import track
from tests.today.driving import KM, at, drive, forecast_at, handed_over, street

ALL = tuple(range(1, 9))


def statuses(day):
    """A letter per stop: Served, Ahead, or X for skipped."""
    return "".join({"served": "S", "ahead": "A", "skipped": "X"}[s.status] for s in day.stops)


@pytest.mark.parametrize(
    ("visits", "expected"),
    [
        ([1, 2, 3], "SSSAAAAA"),
        ([1, 3], "SXSAAAAA"),
        ([1, 3, 2], "SSSAAAAA"),
        ([1, 7, 2], "SSAAAASA"),
        ([1, 7], "SAAAAASA"),
        ([1, 5, 6], "SXXXSSAA"),
        ([1, (1.5, 30), 2], "SSAAAAAA"),
        ([1, (2, 0.5), (2.5, 3)], "SAAAAAAA"),
        ([1, 2, 3, 4, 5, 6, 7, 0], "SSSSSSSX"),
        ([1, 2, 0], "SSAAAAAA"),
        ([1, 2, (0, 60)], "SSXXXXXX"),
    ],
)
def test_what_the_van_did_decides_each_status(visits, expected):
    pings, _ = drive(visits)
    assert statuses(track(handed_over(street(), ALL), pings).forecast) == expected


def test_arrivals_are_the_real_ones_and_later_pings_are_not_looked_at():
    pings, arrivals = drive(ALL)
    project, now = handed_over(street(), ALL), arrivals[3] + 1
    day = forecast_at(project, pings, now)
    assert [s.arrival for s in day.having("served")] == approx(arrivals[:4], abs=0.3)
    cut = forecast_at(project, pings[pings["timestamp"].dt.tz_localize(None) <= at(now)], now)
    assert [s.window(0.9) for s in cut.stops] == [s.window(0.9) for s in day.stops]


def test_a_tracker_that_falls_silent_on_parking_has_arrived():
    pings, arrivals = drive([1, 2])
    pings = pings[pings["timestamp"].dt.tz_localize(None) < at(arrivals[1])]
    assert statuses(forecast_at(handed_over(street(), ALL), pings, arrivals[1] + 3)) == "SSAAAAAA"


def test_a_route_goes_to_the_van_that_drives_it_whatever_its_name():
    fleet = [drive([5, 6], "Van 1")[0], drive([1, 2, 3], "Van 2")[0], drive([-3], "Other")[0]]
    today = track(handed_over(street(), (1, 2, 3, 4), (5, 6, 7, 8)), pd.concat(fleet))
    assert [each.sighting.vehicle for each in today.forecast.routes] == ["Van 2", "Van 1"]
    assert (statuses(today.forecast), today.idle) == ("SSSASSAA", ("Other",))


def test_one_visit_serves_the_orders_at_one_door_but_not_a_later_call_there():
    depot, one, two = street(2)
    stops = Stops((depot, one, replace(one, id="s2"), replace(two, id="s3"), replace(one, id="s4")))
    day = track(handed_over(stops, (1, 2, 3, 4)), drive([(1, 12), 2])[0]).forecast
    assert statuses(day) == "SSSA"
    assert day.stops[1].starts == approx(day.stops[0].starts + 6)


def test_a_neighbour_is_served_from_the_same_parking_place_once_the_van_goes_on():
    depot, one, two, three = street(3)
    project = handed_over(
        Stops((depot, one, replace(two, lat=one.lat + 0.05 * KM), three)), (1, 2, 3)
    )
    pings, arrivals = drive([1, 3])
    before, after = (forecast_at(project, pings, now) for now in (arrivals[0] + 3, arrivals[1] - 2))
    assert (statuses(before), statuses(after)) == ("SAA", "SSA")


def test_the_night_at_the_last_stop_does_not_serve_it():
    yard = Stop(id="s3", lat=52 - 2 * KM, lon=10.0)
    pings, _ = drive([(2, 5), 3], start=450)
    pings["lat"] -= 2 * KM
    project = handed_over(Stops((*street(2), yard)), (1, 2, 3))
    assert statuses(track(project, pings).forecast) == "SAA"


def test_loading_at_the_depot_does_not_serve_its_neighbour():
    project = handed_over(street(), ALL)
    depot, first, *others = project.stops
    project = replace(project, stops=Stops((depot, replace(first, lat=52 + 0.1 * KM), *others)))
    assert statuses(track(project, drive([(-1, 0), (0, 20)])[0]).forecast) == "A" * 8


def test_a_night_shift_runs_on_past_midnight():
    pings, arrivals = drive([1, 2, 3, 4], start=23.5 * 60)
    day = track(handed_over(street(), ALL, start=23.5 * 60), pings).forecast
    assert day.stops[3].arrival == approx(arrivals[3], abs=0.3)
    assert day.stops[4].window(0.9)[0] > day.now > 24 * 60


@pytest.mark.parametrize("count", [0, 1, 2, 3])
def test_the_first_few_pings_are_enough(count):
    pings, _ = drive([1])
    assert statuses(forecast_at(handed_over(street(), ALL), pings, 469.9 + count / 4)) == "A" * 8


def test_pings_of_another_day_are_refused():
    project = handed_over(street(), ALL).set(day=at(2000).date())
    with pytest.raises(InputError, match="plan is for 3 March 2026, but the pings are of 2 March"):
        track(project, drive([1])[0])


@pytest.mark.parametrize(
    ("planned", "stays", "expected"),
    [
        (1, {1: 1}, "SAAAAAAA"),
        (1, {1: 1, 2: 1, 4: 1}, "SSXSAAAA"),
        (6, {1: 1, 2: 1, 3: 1}, "SSSAAAAA"),
        (0, {1: 1, 2: 1, 3: 1}, "SSSAAAAA"),
        (6, {1: 6, 2: 1, 3: 6}, "SXSAAAAA"),
        (2.5, {1: 2.5, 7: 1.5, 2: 2.5}, "SSAAAAAA"),
    ],
)
def test_a_minute_serves_a_stop_if_that_is_planned_or_the_drivers_habit(planned, stays, expected):
    stops = street(**{f"s{n}": {"service_min": planned} for n in ALL})
    pings, arrivals = drive([*stays.items(), (max(stays) + 0.5, 0)])
    assert statuses(forecast_at(handed_over(stops, ALL), pings, arrivals[-1])) == expected


def test_pings_too_sparse_to_show_a_stay_are_warned_of():
    project, (pings, _) = handed_over(street(), ALL), drive([1, 2, 3, 4])
    assert not list(warnings(track(project, pings)))
    assert "10 minutes apart" in "".join(warnings(track(project, pings[::40])))


@pytest.mark.parametrize(("stay", "every"), [(1, 4), (3, 8), (3, 10)])
def test_one_ping_at_the_door_serves_a_stop_that_is_too_short_for_two(stay, every):
    stops = street(**{f"s{n}": {"service_min": stay} for n in ALL})
    pings, arrivals = drive([*((n, stay) for n in range(1, 7)), (6.9, 0)])
    assert (
        statuses(forecast_at(handed_over(stops, ALL), pings[::every], arrivals[-1])) == "SSSSSSAA"
    )


def test_a_stop_skipped_while_the_tracker_was_off_is_in_doubt():
    pings, _ = drive([1, 2, 3, 4, 5])
    heard = pings[~pings["lat"].between(52 + 1.5 * KM, 52 + 3.5 * KM)]
    told = "".join(warnings(track(handed_over(street(), ALL), heard)))
    assert "20 minutes without a ping" in told
