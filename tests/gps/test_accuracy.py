import pandas as pd
import pytest

from itt_core.gps import VisitRules, demo_stops, generate_pings, match_legs, observe
from itt_core.readers import read_log
from tests.gps.journeys import seen
from tests.gps.truth import courier_agreement, leg_accuracy


@pytest.mark.parametrize(("interval_s", "noise_m"), [(5, 6), (15, 10)])
def test_the_legs_of_a_generated_fleet_are_found(interval_s, noise_m):
    fleet = generate_pings(demo_stops(), 20, seed=11, interval_s=interval_s, noise_m=noise_m)
    accuracy = leg_accuracy(match_legs(seen(fleet.pings).legs, demo_stops()), fleet.legs)
    assert accuracy.found >= 0.98
    assert accuracy.true >= 0.98
    assert accuracy.median_error_s <= interval_s


def test_the_yardstick_notices_missing_and_mislabelled_legs():
    true = generate_pings(demo_stops(), 1, seed=0).legs[:100]
    found = true[:50].assign(duration_s=true["duration_s"] + 7)
    found.loc[:9, "destination"] = "wrong"
    accuracy = leg_accuracy(found, true)
    assert (accuracy.found, accuracy.true, accuracy.median_error_s) == (0.4, 0.8, 7)


def test_a_seed_always_generates_the_same_log():
    first, again, other = (generate_pings(demo_stops(), 1, seed).pings for seed in (1, 1, 2))
    pd.testing.assert_frame_equal(first, again)
    assert not first.equals(other)


def test_visits_agree_with_the_labels_of_real_couriers(shared_data):
    path = shared_data / "couriers" / "pings.csv.gz"
    visits = observe(read_log(path), VisitRules(min_stay_s=20)).visits
    assert courier_agreement(path, visits) >= 0.9
