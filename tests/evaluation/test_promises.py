from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from itt_core import InputError, Intervals, Stop, Stops, fit, from_table, promise
from itt_core.advice.proof import describe_driven
from itt_core.evaluation.driven import check_driven
from tests.intervals.rounds import STOPS, Rounds
from tests.intervals.town import Town, scattered_stops

TEN = 10 * (1 - np.eye(3))
EXACT = from_table(Intervals.given("abc", TEN, TEN))
ABC = Stops((Stop(id="a"), Stop(id="b", service_min=5), Stop(id="c", service_min=7)))


def routes(*rows):
    return pd.DataFrame(rows, columns=["route", "stop", "departure"])


def test_rows_come_back_in_order_with_nothing_on_first_rows():
    asked = routes(
        (1, "c", "2026-03-02 23:50"), (2, "a", "2026-03-03 08:00"), (1, "b", None),
        (2, "c", None), (1, "a", None), (3, "b", "2026-03-04 09:00"),
    )  # fmt: skip
    table = promise(ABC, EXACT, asked)
    expected = [None, None, "2026-03-03 00:00", "2026-03-03 08:10", "2026-03-03 00:15", None]
    for column in ("earliest", "expected", "latest"):
        assert table[column].tolist() == pd.to_datetime(expected).tolist()
    assert "untested" in table.attrs["notes"][-1]


def test_windows_for_customers_are_round_and_come_with_their_chance():
    asked = routes((1, "a", "2026-03-02 08:07"), (1, "b", None))
    rounded, slot = promise(ABC, EXACT, asked, step=15), promise(ABC, EXACT, asked, slot=60)
    assert [f"{rounded[end][1]:%H:%M}" for end in ("earliest", "latest")] == ["08:15", "08:30"]
    assert slot["latest"][1] - slot["earliest"][1] == pd.Timedelta(hours=1)
    assert rounded["chance"][1] == slot["chance"][1] == 1


@pytest.mark.parametrize(
    ("window", "leaves", "starts"),
    [((540, 600), "08:00", "09:00"), ((1320, 1800), "01:00", "01:10")],
)
def test_an_early_vehicle_waits_for_the_window_of_its_own_shift(window, leaves, starts):
    stop = replace(ABC["b"], window_start=window[0], window_end=window[1])
    asked = routes((1, "a", f"2026-03-02 {leaves}"), (1, "b", None))
    table = promise(Stops((ABC["a"], stop)), EXACT, asked)
    assert table["expected"][1] == pd.Timestamp(f"2026-03-02 {starts}")


@pytest.mark.parametrize(
    ("first", "level", "message"),
    [
        ((1, "a", None), 0.9, "Route 1 has no usable departure"),
        ((1, "a", "08:00"), 0.9, "Route 1 has no usable departure"),
        ((1, "x", "2026-03-02 08:00"), 0.9, "Stop x is not on the stop list"),
        ((1, "a", "2026-03-02 08:00"), 90, "The level is 90"),
    ],
)
def test_what_cannot_be_promised_is_explained(first, level, message):
    with pytest.raises(InputError, match=message):
        promise(ABC, EXACT, routes(first, (1, "b", None)), level=level)


def test_windows_hold_on_later_days_at_the_tenth_stop_as_at_the_first():
    fleet = Rounds(pace_spread=0.15, halt_chance=0.08, lunch_min=40)
    later = fleet.log(days=40, first_day=30, seed=1)
    test = check_driven(fit(fleet.log(days=30)), later, STOPS)
    assert test.is_conclusive
    for row in test.rows:
        assert row.real == approx(row.claimed, abs=0.06)
    for part in test.by(test.arrivals["position"] // 5).values():
        assert part.coverage(0.9).real == approx(0.9, abs=0.06)
    assert test.with_margin(10).coverage().score > test.coverage().score


def test_windows_hold_for_many_customers_seen_a_few_times_each():
    stops = scattered_stops(400)
    means = dict(zip(stops.ids, np.geomspace(4, 20, len(stops)), strict=True))
    fleet = Rounds(stops, means, pace_spread=0.1)
    held = []
    for seed in (0, 2, 4):  # a log this thin is some points off either way, so three are averaged
        later = fleet.log(days=10, first_day=21, seed=seed + 1)
        test = check_driven(fit(fleet.log(days=20, seed=seed)), later, stops)
        held.append([row.real for row in test.rows])
    assert np.mean(held, axis=0) == approx([0.5, 0.8, 0.9, 0.95], abs=0.05)


def test_service_times_that_are_too_short_are_named_though_orders_have_neighbours():
    """Stays take 10 minutes and the list says 5. Half the stops have two new doors close by."""
    fleet = Rounds(mean_stays=dict.fromkeys(STOPS.ids, 10))
    known = [replace(stop, service_min=5) for stop in STOPS.customers]
    neighbours = [
        replace(stop, id=f"{stop.id} {step}", lat=stop.lat + step)
        for stop in known[::2]
        for step in (-0.0005, 0.0005)
    ]
    stops, times = Stops((STOPS.depot, *known, *neighbours)), fit(fleet.log())
    test = check_driven(times, fleet.log(days=6, first_day=21, seed=1), stops)
    (warning,) = test.warnings
    assert "average 5.0 min" in warning
    assert float(warning.split("stayed ")[1].split()[0]) == approx(10, abs=0.5)
    assert describe_driven(test).endswith("check the list's service times.")
    asked = routes(*((1, each, "2026-03-30 08:00") for each in (*stops.ids, stops.depot.id)))
    assert warning in promise(stops, times, asked).attrs["notes"]


def test_a_log_with_no_driven_routes_tests_nothing():
    town = Town(STOPS)
    test = check_driven(fit(town.log(300)), town.log(300, first_day=28), STOPS)
    assert (test.routes, test.rows, test.is_conclusive) == (0, [], False)
