import pandas as pd
import pytest
from pytest import approx

from itt_core.exports.records import stops_table
from tests.today.driving import drive, street

TRACK = ("track", "pings.csv", "--plan", "plan.csv", "--stops", "stops.csv", "--speed", "20")


@pytest.fixture
def arrivals(tmp_path, monkeypatch):
    """A van that leaves at 06:00, skips its second stop, and has a zigzag ahead."""
    monkeypatch.chdir(tmp_path)
    stops_table(street(s8={"window_end": 400.0})).to_csv("stops.csv", index=False)
    order = [f"s{n}" for n in (1, 2, 3, 7, 4, 8, 5, 6)]
    pd.DataFrame({"vehicle": "Blue", "stop": order}).to_csv("plan.csv", index=False)
    pings, real = drive([1, 3, 7, 4, 8], start=360)
    pings.assign(timestamp=pings["timestamp"].dt.tz_convert("UTC")).to_csv("pings.csv", index=False)
    return real


@pytest.mark.parametrize("now", ["2026-03-02 06:22", "06:22", "2026-03-02T05:22Z"])
def test_statuses_and_windows_in_minutes_of_the_local_day(itt, arrivals, now):
    stops = {s["stop"]: s for s in itt(*TRACK, "--now", now, "--json")["stops"]}
    assert [s["status"] for s in stops.values()] == ["served", "skipped", "served", *["ahead"] * 5]
    assert [stops[s]["arrival"] for s in ("s1", "s3")] == approx(arrivals[:2], abs=0.3)
    for stop, real in zip(("s7", "s4", "s8"), arrivals[2:], strict=True):
        assert stops[stop]["earliest"] < real < stops[stop]["latest"]
    assert (stops["s7"]["on_time"], stops["s8"]["on_time"]) == (1, 0)


def test_a_route_with_no_departure_has_left_when_its_van_has(itt, arrivals):
    first = itt(*TRACK, "--now", "06:02", "--json")["stops"][0]
    assert first["earliest"] < arrivals[0] < first["latest"]


def test_a_replan_gives_the_stops_ahead_in_a_better_order(itt, arrivals):
    flags = (*TRACK, "--now", "06:22", "--replan", "--work", "0.2")
    found = itt(*flags, "--json")
    (route,) = found["routes"]
    assert sorted(route["stops"]) == ["s4", "s5", "s6", "s7", "s8"]
    assert route["visits"][0]["arrival"] > found["now"] == 382
    assert found["after"]["minutes"] < found["before"]["minutes"] - 20
    assert "New routes for Blue" in itt(*flags).out


def test_a_time_on_a_day_without_pings_is_refused(itt, arrivals):
    told = itt(*TRACK, "--now", "2026-03-05 09:00", code=2).err
    assert "the pings are of 2 March 2026" in told
