import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from itt_core.gps import VisitRules, track
from itt_core.model.errors import InputError
from itt_core.model.geo import distance_m
from tests.gps.journeys import degrees, journey, seconds, seen

# Five minutes at each of three places, with drives of 200 s and 300 s between them.
ROUND = ((0, 0), (300, 0), (500, 2000), (800, 2000), (1100, 2000 + 3000j), (1400, 2000 + 3000j))


def reasons(found):
    return found.dropped["reason"].value_counts().to_dict()


def moved(pings, rows, metres):
    pings = pings.copy()
    pings.loc[rows, "lat"] += metres / 111_195
    return pings


@pytest.mark.parametrize(("every_s", "noise_m"), [(1, 5), (7, 10), (10, 0), (30, 10), (60, 10)])
def test_a_leg_runs_from_leaving_one_visit_to_reaching_the_next(every_s, noise_m):
    found = seen(journey(*ROUND, every_s=every_s, noise_m=noise_m))
    assert seconds(found.legs["departure"]) == approx([300, 800], abs=10)
    assert found.legs["duration_s"].tolist() == approx([200, 300], abs=15)
    off_m = distance_m(found.visits["lat"], found.visits["lon"], *degrees([0, 2000, 2000 + 3000j]))
    assert off_m.max() < 15
    assert found.dropped.empty


def test_a_log_that_begins_and_ends_parked_keeps_both_visits():
    visits = seen(journey(*ROUND)).visits
    assert seconds(visits["arrival"])[0] == 0
    assert seconds(visits["departure"])[-1] == 1400


def test_a_red_light_is_part_of_the_leg_unless_the_minimum_stay_is_shorter():
    pings = journey((0, 0), (300, 0), (400, 1000), (480, 1000), (580, 2000), (900, 2000))
    assert seen(pings).legs["duration_s"].tolist() == approx([280], abs=10)
    assert seen(pings, min_stay_s=60).legs["duration_s"].tolist() == approx([100, 100], abs=10)


def test_a_crawl_in_a_queue_is_no_visit():
    pings = journey((0, 0), (300, 0), (400, 1000), (1000, 1950), (1100, 3000), (1400, 3000))
    assert seen(pings).legs["duration_s"].tolist() == approx([800], abs=10)


@pytest.mark.parametrize(
    "silent",
    [[(500, 800)], [(475, 825)], [(500, 650), (650, 800)]],
    ids=["reports the ignition", "last heard on the road", "sends a heartbeat"],
)
def test_a_tracker_that_is_silent_while_parked_still_shows_the_visit(silent):
    found = seen(journey(*ROUND, every_s=25, silent=silent))
    assert found.legs["duration_s"].tolist() == approx([200, 300], abs=12)
    assert distance_m(*found.visits.loc[1, ["lat", "lon"]], *degrees(2000)) < 40


def test_a_silent_weekend_is_one_visit_and_not_a_drive():
    monday = 3 * 86_400
    waypoints = (*ROUND[:3], (monday, 2000), (monday + 200, 4000), (monday + 500, 4000))
    found = seen(journey(*waypoints, silent=[(500, monday)]))
    assert found.legs["duration_s"].tolist() == approx([200, 200], abs=10)


def test_a_drive_across_a_long_gap_is_left_out_and_counted():
    waypoints = (0, 0), (300, 0), (1300, 9000), (1600, 9000), (1700, 8000), (2000, 8000)
    pings = journey(*waypoints, silent=[(500, 1100)])
    found = seen(pings)
    assert seconds(found.legs["departure"]) == approx([1600], abs=10)
    assert reasons(found) == {"drive across a gap in the signal": 1}
    assert seen(pings, max_gap_s=700).legs["duration_s"].tolist() == approx([1000, 100], abs=10)


def test_a_visit_somewhere_in_a_short_silence_never_ends_up_in_a_leg():
    waypoints = (0, 0), (300, 0), (500, 2000), (750, 2000), (950, 4000), (1300, 4000)
    found = seen(journey(*waypoints, silent=[(460, 800)]))
    assert found.legs.empty
    assert reasons(found) == {"drive across a gap in the signal": 1}


def test_a_tunnel_is_neither_a_visit_nor_a_gap():
    found = seen(journey((0, 0), (300, 0), (900, 6000), (1200, 6000), silent=[(400, 650)]))
    assert found.legs["duration_s"].tolist() == approx([600], abs=10)


def test_a_drive_round_the_block_is_no_leg():
    found = seen(journey((0, 0), (300, 0), (500, 2000), (700, 0), (1000, 0)))
    assert len(found.visits) == 2
    assert found.legs.empty
    assert reasons(found) == {"drive back to where it began": 1}


def test_order_and_repeats_change_nothing():
    pings = journey(*ROUND, noise_m=8)
    messy = seen(pd.concat([pings, pings[::4]]).sample(frac=1, random_state=1))
    pd.testing.assert_frame_equal(messy.legs, seen(pings).legs)
    assert reasons(messy) == {"repeated ping": len(pings[::4])}


@pytest.mark.parametrize("rows", [[0], [1], [15], [40], [140], [60, 61, 62], [15, 17], [90, 91]])
def test_jumps_are_dropped_and_no_true_ping_with_them(rows):
    found = seen(moved(journey(*ROUND), rows, 9000))
    assert seconds(found.dropped["timestamp"]) == [10 * row for row in rows]
    assert reasons(found) == {"position jump": len(rows)}
    assert found.legs["duration_s"].tolist() == approx([200, 300], abs=10)


def test_a_jump_from_a_parked_vehicle_needs_no_impossible_speed():
    found = seen(moved(journey(*ROUND, every_s=60), [2], 800))
    assert reasons(found) == {"position jump": 1}


def test_a_drive_with_a_jump_that_never_comes_back_is_left_out():
    found = seen(moved(journey(*ROUND), slice(40, None), 9000))
    assert reasons(found) == {"drive with an impossible jump": 1}
    assert found.legs["duration_s"].tolist() == approx([300], abs=10)


def test_no_leg_leads_from_one_vehicle_to_another():
    first = journey((0, 0), (300, 0), vehicle="007")
    second = journey((0, 900), (300, 900), vehicle="7", start="2026-03-02 08:07")
    found = seen(pd.concat([second, first]))
    assert found.visits["vehicle"].tolist() == ["007", "7"]
    assert found.legs.empty


@pytest.mark.parametrize(
    ("start", "clock"),
    [("2026-03-29 00:53Z", ["01:58", "03:06"]), ("2026-10-25 00:53Z", ["02:58", "02:06"])],
)
def test_a_clock_change_alters_the_hour_but_not_the_duration(start, clock):
    legs = seen(journey(*ROUND, start=start)).legs
    assert legs["departure"].dt.round("min").dt.strftime("%H:%M").tolist() == clock
    assert legs["duration_s"].tolist() == approx([200, 300], abs=10)


@pytest.mark.parametrize("count", range(5))
def test_a_few_pings_give_empty_tables_with_all_columns(count):
    few, whole = seen(journey(*ROUND)[:count]), seen(journey(*ROUND))
    pd.testing.assert_frame_equal(few.legs, whole.legs[:0])
    pd.testing.assert_frame_equal(few.visits, whole.visits[:0])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(30))
def test_any_track_gives_visits_that_follow_one_another(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 400)
    times = rng.choice([0, 1, 5, 30, 60, 150, 700], count).cumsum()
    way = (rng.choice([0, 5, 50, 300, 9000], count) * np.exp(7j * rng.random(count))).cumsum()
    pings = journey((0, 0), (count - 1, 0), every_s=1)
    pings["timestamp"] = pings["timestamp"][0] + pd.to_timedelta(times, "s")
    pings["lat"], pings["lon"] = degrees(way)
    min_stay_s = rng.choice([1, 20, 120, 600])
    visits = seen(pings, min_stay_s=min_stay_s).visits
    assert (visits["stay_min"] * 60 >= min_stay_s - 1).all()
    assert (visits["arrival"][1:].to_numpy() >= visits["departure"][:-1].to_numpy()).all()


def test_a_days_track_is_cleaned_and_in_order():
    late = journey(*ROUND, start="2026-03-02 23:50")
    pings = pd.concat([moved(late, [5], 9000)[::-1], journey(*ROUND, vehicle="other")])
    day = track(pings, "van", date(2026, 3, 2))
    true = late[:60].drop(index=5)
    assert day["timestamp"].tolist() == true["timestamp"].dt.tz_localize(None).tolist()
    assert day["lon"].tolist() == approx(true["lon"].tolist(), abs=1e-6)
    assert track(pings, "van", date(2026, 3, 9)).empty


@pytest.mark.parametrize("value", [0, -5, float("nan"), float("inf")])
def test_a_senseless_rule_is_refused(value):
    with pytest.raises(InputError, match=r"minimum stay .* above 0"):
        VisitRules(min_stay_s=value)


def test_finding_visits_loads_no_compiler_and_no_dask():
    script = (
        "import sys; from tests.gps.journeys import journey, seen;"
        "seen(journey((0, 0), (300, 0))); print({'numba', 'dask'} & set(sys.modules))"
    )
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root).strip() == b"set()"
