import pandas as pd
from pytest import approx

from itt_core import Stop, Stops, fit, make_problem
from itt_core.evaluation.savings import compare_with_driven
from itt_core.gps.activities import with_activities
from itt_core.gps.sequence import visits_in_order
from tests.gps.journeys import degrees

# Metres along one street, and minutes of stay. The light and the tip are on no list.
PLACES = {"yard": 0, "light": 500, "a": 1000, "b": 2000, "tip": 9000, "c": 1500, "d": 700}
STAYS = {"yard": 0, "light": 2.2, "tip": 2.5}
UNLISTED = ("light", "tip")


def position(name):
    lat, lon = degrees([PLACES[name]])
    return {"lat": float(lat[0]), "lon": float(lon[0])}


STOPS = Stops(tuple(Stop(id=name, **position(name)) for name in PLACES if name not in UNLISTED))


def log(first="2026-03-02", days=6):
    rows, names = [], list(PLACES)
    for clock in pd.date_range(f"{first} 08:00", periods=days):
        for ends in zip(names, [*names[1:], "yard"], strict=True):
            seconds = abs(PLACES[ends[0]] - PLACES[ends[1]]) / 10
            row = {"vehicle": "truck", "departure": clock, "duration_s": seconds}
            for end, name in zip(("origin", "destination"), ends, strict=True):
                row[end] = "" if name in UNLISTED else name
                row |= {f"{end}_{axis}": value for axis, value in position(name).items()}
            rows.append(row)
            clock += pd.Timedelta(seconds=seconds + 60 * STAYS.get(ends[1], 12))
    return pd.DataFrame(rows)


def test_a_light_is_a_halt_and_a_tip_is_a_stop():
    day = with_activities(visits_in_order(log()), {})[1:8]
    assert day["activity"].tolist() == ["halt", *["service"] * 5, "parked"]
    assert day["errand"].tolist() == [name == "tip" for name in [*PLACES, "yard"][1:]]


def test_the_way_to_a_tip_is_not_spread_over_all_drives_as_a_halt():
    assert fit(log()).habits(STOPS).halts.minutes == approx(2.2, abs=0.5)


def test_a_plan_says_that_it_leaves_out_the_trips_to_a_tip():
    assert any("1.0 errands a shift" in note for note in make_problem(STOPS, fit(log())).notes)


def test_no_saving_is_claimed_for_moving_the_trip_to_the_tip():
    savings = compare_with_driven(fit(log()), log("2026-03-09", days=1), STOPS)
    assert savings.days[["trips", "stops"]].to_numpy().tolist() == [[2, 4]]
    assert savings.share.value == approx(0, abs=0.01)
