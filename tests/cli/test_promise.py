from io import StringIO

import pandas as pd
import pytest

from itt_core import Stop, Stops, assume, promise
from itt_core.exports.records import stops_table
from itt_core.gps import demo_stops, generate_pings


@pytest.fixture
def fleet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stops = demo_stops().select(demo_stops().ids[:12])
    stops_table(stops)[["id", "lat", "lon"]].to_csv("list.csv", index=False)
    generate_pings(stops, days=6, seed=2, vans=2).pings.to_csv("log.csv", index=False)
    rows = [("A", stop_id, "") for stop_id in stops.ids[3:9]]
    rows[0] = ("A", stops.ids[3], "2026-09-21 09:00")
    pd.DataFrame(rows, columns=["route", "stop", "departure"]).to_csv("for.csv", index=False)


def test_a_legs_file_promises_what_its_pings_do(itt, fleet):
    itt("legs", "log.csv", "-o", "legs.csv")
    pings, legs = (
        itt("promise", log, "--stops", "list.csv", "--for", "for.csv").out
        for log in ("log.csv", "legs.csv")
    )
    assert legs == pings
    table = pd.read_csv(StringIO(pings), parse_dates=["earliest", "expected", "latest"])
    assert table.iloc[0, 3:].isna().all()
    assert (table["latest"] - table["earliest"])[1:].is_monotonic_increasing
    assert table["expected"][1:].between(table["earliest"][1:], table["latest"][1:]).all()


def test_the_backtest_reports_the_routes_really_driven(itt, fleet):
    printed = itt("backtest", "log.csv", "--stops", "list.csv", "--strategy", "mean", "--json")
    driven = printed["driven"]
    assert driven["arrivals"] > driven["visits"] > driven["routes"] > 10
    assert [row["claimed"] for row in driven["coverage"]] == [0.5, 0.8, 0.9, 0.95]
    assert driven["coverage"][0].keys() >= {"real", "late", "width", "score"}


def test_a_night_route_waits_for_a_window_after_midnight():
    depot = Stop(id="Depot", lat=52.0, lon=10.0)
    bakery = Stop(id="Bakery", lat=52.01, lon=10.0, window_start=30, window_end=60)
    departures = ["2026-03-02 23:50", "2026-03-03 02:00"]
    routes = pd.DataFrame({"route": "A", "stop": ["Depot", "Bakery"], "departure": departures})
    told = promise(Stops((depot, bakery)), assume(speed_kmh=30, spread=0.1), routes)
    assert told["expected"][1] == pd.Timestamp("2026-03-03 00:30")
    assert "Only the departure in a route's first row" in told.attrs["notes"][-1]
