"""The pooled model against towns whose true travel times are known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from itt_core.intervals import fit
from itt_core.intervals.pooled import layer
from itt_core.model.clock import Period
from itt_core.model.intervals import Basis
from itt_core.model.stops import Stop, Stops
from tests.intervals.town import STOPS, Town, on_leg, scattered_stops, share_inside, slowed

TOWN = Town(rush=1.5)
LOG = TOWN.log(3000)
NOON = Period(12 * 60, 14 * 60)


@pytest.fixture(scope="module")
def times():
    return fit(LOG)


@pytest.mark.parametrize(("drives", "slack"), [(100, 0.06), (500, 0.04), (5000, 0.02)])
def test_intervals_hold_what_they_claim_on_later_days(drives, slack):
    town = replace(TOWN, stops=scattered_stops(40))
    fitted, later = fit(town.log(drives)), town.log(5000, seed=1, first_day=28)
    assert share_inside(fitted, later) == pytest.approx(0.9, abs=slack)
    assert share_inside(fitted, later, (0.25, 0.75)) == pytest.approx(0.5, abs=2 * slack)


def test_a_table_holds_over_all_the_hours_of_its_period(times):
    table, later = times.intervals(STOPS, period=Period(360, 720)), TOWN.log(20_000, seed=1)
    when = later["departure"].dt
    later = later[(when.hour < 12) & (when.day_of_week < 5)]
    legs = later["origin"].map(STOPS.index), later["destination"].map(STOPS.index)
    minutes = later["duration_s"] / 60
    assert minutes.between(table.lower[legs], table.upper[legs]).mean() == pytest.approx(0.9, 0.03)
    assert table.mean[legs].mean() == pytest.approx(minutes.mean(), rel=0.02)


def test_the_rush_is_on_weekdays_only(times):
    days = date(2026, 4, 7), date(2026, 4, 11)
    tuesday, saturday = (times.intervals(STOPS, period=Period(465, 495, day)) for day in days)
    assert tuesday.mean.sum() / saturday.mean.sum() == pytest.approx(TOWN.rush, rel=0.1)


def test_a_new_customer_takes_after_its_slow_district_and_the_direction():
    stops = scattered_stops(60)
    town, lat, lon = Town(stops), stops.column("lat"), stops.column("lon")

    def truth(log):
        log = slowed(log, 1.5, (log["origin_lon"] + log["destination_lon"]) / 2 > 13.4)
        return slowed(log, 1.3, log["destination_lat"] > log["origin_lat"])

    log, new = truth(town.log(4000)), f"s{np.argmin(np.hypot(lat - 52.5, lon - 13.43))}"
    fitted = fit(log[(log["origin"] != new) & (log["destination"] != new)])
    exact = truth(replace(town, spread=0).log(4000, seed=1))
    exact = exact[(exact["origin"] == new) | (exact["destination"] == new)]
    miss = np.log(fitted.predict(stops, exact, [0.5])[:, 0] * 60 / exact["duration_s"])
    assert miss.abs().mean() < 0.09


def test_drives_between_unnamed_places_say_how_fast_the_city_is():
    elsewhere = Town(scattered_stops(200, seed=1)).log(1000).assign(origin="", destination="")
    assert share_inside(fit(elsewhere), Town().log(2000)) == pytest.approx(0.9, abs=0.04)


def test_each_leg_says_what_it_rests_on(times):
    stops = Stops((*STOPS, Stop(id="new", lat=52.51, lon=13.41), Stop(id="nowhere")))
    table = times.intervals(stops)
    busiest = np.unravel_index(table.observations.argmax(), table.basis.shape)
    assert table.basis[busiest] == Basis.OBSERVED
    assert table.basis[0, -2:].tolist() == [Basis.POOLED, Basis.ASSUMED]


def test_a_stop_far_outside_the_log_is_less_certain(times):
    table = times.intervals(Stops((*STOPS, Stop(id="far", lat=53.0, lon=13.4))))
    ratio = table.upper[0, 1:] / table.lower[0, 1:]
    assert ratio[-1] > 1.5 * ratio[:-1].max()


def test_two_stops_at_one_door_take_no_drive(times):
    table = times.intervals(Stops((*STOPS, replace(STOPS["s1"], id="upstairs"))))
    assert table.upper[1, -1] == 0
    assert table.mean[2, -1] == pytest.approx(table.mean[2, 1], rel=0.1)


ODD_LEGS = {
    "a detour": lambda luck: 3 * np.exp(0.2 * luck),
    "like clockwork": lambda luck: np.exp(0.02 * luck),
    "a bridge that jams one day in ten": lambda luck: np.exp(0.05 * luck) * (1 + 2 * (luck > 1.28)),
}


@pytest.mark.parametrize("factor", ODD_LEGS.values(), ids=ODD_LEGS)
def test_an_odd_leg_moves_to_its_own_drives_and_leaves_the_others_alone(factor):
    town, exact = Town(), Town(spread=0)
    logs = (town.log(3000, seed=seed) for seed in (0, 1))
    others, later = (log[~on_leg(log, "s1", "s2")] for log in logs)
    truth, misses = town.median(1, 2) * factor(np.array([-1.645, 1.645])), []
    for drives in (1, 1000):
        luck = np.random.default_rng(0).normal(size=drives)
        fitted = fit(pd.concat([others, slowed(exact.log(drives, leg=(1, 2)), factor(luck))]))
        table = fitted.intervals(STOPS, period=NOON)
        misses.append(np.abs(np.log([table.lower[1, 2], table.upper[1, 2]] / truth)).max())
    assert misses[0] > 0.2
    assert misses[1] < 0.06
    assert share_inside(fitted, later) == pytest.approx(0.9, abs=0.02)


def test_a_tracker_left_on_hardly_moves_the_means(times):
    dirty = fit(slowed(LOG, 500, LOG.index < 5))
    assert dirty.intervals(STOPS).mean.sum() == pytest.approx(
        times.intervals(STOPS).mean.sum(), 0.03
    )


def test_a_holiday_does_not_make_mondays_look_quick():
    log, monday = Town().log(8000, days=21), replace(NOON, day=date(2026, 3, 23))
    holiday = slowed(log, 0.6, log["departure"].dt.date == date(2026, 3, 16))
    usual, fitted = (
        fit(each).intervals(STOPS, period=monday).mean.sum() for each in (log, holiday)
    )
    assert fitted == pytest.approx(usual, rel=0.015)


def test_the_last_weeks_count_for_more():
    log = Town().log(8000, days=140)
    recent = log["departure"] >= "2026-05-11"
    slow_now, slow_then = (
        fit(slowed(log, 1.2, part)).intervals(STOPS).mean.sum() for part in (recent, ~recent)
    )
    assert slow_now / slow_then > 1.08


def test_fitting_features_to_a_sample_of_a_large_log_changes_little(monkeypatch):
    town = Town(scattered_stops(80))
    log = town.log(8000)
    whole = fit(log).intervals(town.stops).upper
    monkeypatch.setattr(layer, "_MOST_CASES", 1500)
    sampled = fit(log).intervals(town.stops).upper
    assert 0 < np.abs(sampled - whole).sum() / whole.sum() < 0.02
