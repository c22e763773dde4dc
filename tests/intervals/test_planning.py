from dataclasses import replace

import numpy as np
import pytest

from itt_core.intervals import driving_period, fit, from_table, hourly_profile, make_problem
from itt_core.model.clock import Period
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.intervals import Intervals
from itt_core.model.stops import Stops
from tests.intervals.town import STOPS, Town

TOWN = Town(rush=1.8)
TEN_MINUTES = from_table(Intervals.given(STOPS.ids, *[10 * (1 - np.eye(len(STOPS)))] * 2))


@pytest.fixture(scope="module")
def times():
    return fit(TOWN.log(4000))


def customers_with(**fields):
    return Stops((STOPS.depot, *(replace(stop, **fields) for stop in STOPS.customers)))


def test_a_tour_is_planned_on_the_times_of_its_hours(times):
    few = STOPS.select(["s1", "s2"])
    rush, noon = (make_problem(few, times, start=at).intervals.mean.sum() for at in (450, 780))
    assert rush / noon == pytest.approx(TOWN.rush, rel=0.1)


def test_a_leg_between_afternoon_windows_misses_the_morning_rush(times):
    afternoon = customers_with(window_start=780, window_end=900)
    table = make_problem(afternoon, times, start=420).intervals
    assert table.mean[1, 2] == pytest.approx(TOWN.median(1, 2), rel=0.08)


def test_the_period_lasts_for_the_driving_and_the_service():
    period = driving_period(customers_with(service_min=20), TEN_MINUTES, start=480)
    assert (period.start, period.end) == pytest.approx((480, 480 + 12 * 10 + 11 * 20), abs=20)


def test_vans_share_the_work_and_keep_to_their_shift():
    stops = customers_with(service_min=20, demand=1)
    two_loads = Fleet((VehicleType(count=5, capacity=6, shift_start=360),))
    assert driving_period(stops, TEN_MINUTES, fleet=two_loads).end == pytest.approx(530, abs=10)
    short_shift = Fleet((VehicleType(count=5, shift_start=360, shift_end=450),))
    assert driving_period(stops, TEN_MINUTES, fleet=short_shift) == Period(360, 450)


@pytest.mark.parametrize("leg", [None, ("s3", "s1")])
def test_the_hourly_profile_shows_the_rush(times, leg):
    profile = hourly_profile(times, STOPS, leg=leg).set_index("hour")
    assert profile.loc[6:19, "median"].idxmax() in (7, 8)
    assert (np.diff(profile[["lower", "median", "upper"]]) > 0).all()
    origin, destination = (3, 1) if leg else np.nonzero(1 - np.eye(len(STOPS)))
    assert profile.loc[13, "median"] == pytest.approx(TOWN.median(origin, destination).mean(), 0.08)
