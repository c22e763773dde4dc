"""`itt visits` and `itt legs`."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from itt_core.exports.records import stops_table
from itt_core.exports.tables import write_csv
from itt_core.readers import read_log, read_stops
from tests.gps.journeys import degrees, journey, stops_at


@pytest.fixture(autouse=True)
def rounds(tmp_path, monkeypatch):
    """Works in a folder with three rounds from a depot to a shop and an unlisted place."""
    monkeypatch.chdir(tmp_path)
    way = (0, 0), (300, 0), (500, 2000), (800, 2000), (900, 3000), (1080, 3000), (1380, 0)
    vans = [journey(*way, (1700, 0), vehicle=name) for name in ("007", "008", "009")]
    pd.concat([*vans, vans[0][:2]]).to_csv("pings.csv", index=False)
    write_csv(stops_table(stops_at(depot=0, shop=2000 + 60j)), "stops.csv")


def table(name):
    return pd.read_csv(name, dtype={"vehicle": str}, keep_default_na=False)


def test_visits_are_written_in_the_clean_form_in_local_time(itt):
    printed = itt("visits", "pings.csv", "-o", "visits.csv")
    visits = table("visits.csv")
    assert list(visits) == ["vehicle", "arrival", "departure", "lat", "lon"]
    assert visits.loc[0, ["vehicle", "arrival"]].tolist() == ["007", "2026-03-02 08:00:00"]
    assert len(visits) == 12
    assert "Found 12 visits" in printed.err
    assert "2: repeated ping" in printed.err
    assert itt("visits", "pings.csv").out == Path("visits.csv").read_text()


def test_visits_name_their_stop_and_obey_the_minimum_stay(itt):
    itt("visits", "pings.csv", "--stops", "stops.csv", "--min-stay", "240", "-o", "visits.csv")
    assert table("visits.csv")["stop"].tolist() == ["depot", "shop", "depot"] * 3


def test_legs_are_matched_to_stops_and_can_be_read_again(itt):
    printed = itt("legs", "pings.csv", "--stops", "stops.csv", "-o", "legs.csv")
    assert "Found 9 legs, 3 of them between stops" in printed.err
    legs = read_log("legs.csv").legs
    assert legs["origin"].tolist() == ["depot", "shop", ""] * 3
    assert legs["duration_s"].tolist() == approx([200, 100, 300] * 3, abs=10)
    assert legs["origin_lon"][2] == approx(degrees(3000)[1])
    assert itt("legs", "legs.csv", "--stops", "stops.csv").out == Path("legs.csv").read_text()


def test_trips_with_end_positions_become_legs(itt):
    (lat, lon), (to_lat, to_lon) = degrees(10), degrees(2010)
    Path("trips.csv").write_text(
        "start_time,end_time,start_latitude,start_longitude,end_latitude,end_longitude\n"
        f"2026-03-02 08:00:00,2026-03-02 08:07:00,{lat},{lon},{to_lat},{to_lon}\n"
    )
    itt("legs", "trips.csv", "--stops", "stops.csv", "-o", "legs.csv")
    assert table("legs.csv").iloc[0, :4].tolist() == ["depot", "shop", "2026-03-02 08:00:00", 420]
    assert "itt legs" in itt("visits", "trips.csv", code=2).err


def test_proposed_stops_are_written_and_used(itt):
    itt("legs", "pings.csv", "--propose-stops", "proposed.csv", "-o", "legs.csv")
    stops = read_stops("proposed.csv").stops
    assert stops.column("lon") == approx(degrees([0, 2000, 3000])[1])
    assert table("proposed.csv")["visits"].astype(int).min() == 3
    assert [stop.service_min for stop in stops] == [None] * 3
    assert table("legs.csv")["origin"].tolist() == [*stops.ids] * 3


@pytest.mark.parametrize(
    ("flags", "advice"), [("--min-stay 900", "--min-stay"), ("--match-radius 20", "--match-radius")]
)
def test_finding_nothing_comes_with_advice(itt, flags, advice):
    printed = itt(*f"legs pings.csv --stops stops.csv {flags}".split())
    assert printed.out.startswith("origin,destination,departure,duration_s")
    assert advice in printed.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent.csv", "absent.csv"),
        ("pings.csv --min-stay -1", "minimum stay"),
        ("pings.csv --stops stops.csv --propose-stops new.csv", "only one"),
        ("pings.csv --min-stay 900 --propose-stops new.csv", "no stops to propose"),
    ],
)
def test_bad_input_is_named_and_leaves_the_old_result(itt, arguments, cause):
    Path("legs.csv").write_text("old")
    assert cause in itt(*f"legs {arguments} -o legs.csv".split(), code=2).err
    assert Path("legs.csv").read_text() == "old"
