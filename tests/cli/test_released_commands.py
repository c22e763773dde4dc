"""Scripts written for the first release keep working: its commands, flags and JSON keys."""

import re

import pandas as pd
import pytest

pytestmark = pytest.mark.usefixtures("town")

STOPS = (
    "--stops stops.xlsx --stop-column name=name --stop-sheet Sheet1 --stop-encoding utf-8 "
    "--stop-duration-unit minutes --stop-decimal-point"
)
READING = (
    "--column departure=departure --kind legs --day-first --duration-unit seconds --decimal-point "
    "--local --keep-lat-lon --timezone Europe/Vienna --encoding utf-8 --sheet Sheet1"
)
VISITS = "--min-stay 90 --stay-radius 50 --match-radius 100 --max-gap 600"
TIMES = (
    "--method empirical --quantiles 0.1 0.9 --zone-quantiles old,old,0.2,0.8 "
    "--first-day 2026-03-03 --last-day 2026-03-27 --weekdays mon,tue,wed --hours 7 13 "
    "--log-vehicle V1 --drop-outliers"
)
DAY = (
    "--start 08:10 --only 01,02,03 --margin 5 --one-way --vehicles 2 --capacity 4 "
    "--shift-end 16:00 --break-min 20 --costs 50 25 0.2 --buffer 1.3 --pessimism 0.5 "
    "--target 0.9 --seconds 60 --work 0.02 --seed 3"
)
FILES = f"{STOPS} {READING} {VISITS}"
PROJECT = f"--log legs.csv {FILES} {TIMES} {DAY}"
# The flags that cannot be given together with those above.
OPPOSITES = "--stop-decimal-comma --month-first --decimal-comma --utc --swap-lat-lon"
SOLVING = f"{OPPOSITES} --two-way --budget"
SOURCES = "--intervals --speed --spread"
ESTIMATE = {"value", "low", "high"}


@pytest.fixture(autouse=True)
def files(town):
    stops = pd.read_csv("stops.csv", dtype=str).assign(zone="old")
    stops.to_excel("stops.xlsx", index=False)
    pd.read_csv("legs.csv", dtype=str).assign(vehicle="V1").to_csv("legs.csv", index=False)


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("app", "--port --address --browser --no-browser"),
        ("visits", f"{FILES} {OPPOSITES} --output"),
        ("legs", f"{OPPOSITES} --output --propose-stops --scheduler"),
        ("intervals", f"{OPPOSITES} --output"),
        ("plan", f"{SOLVING} {SOURCES} --output"),
        ("evaluate", f"{SOLVING} {SOURCES}"),
        ("backtest", SOLVING),
        ("report", f"{SOLVING} {SOURCES} --output"),
    ],
)
def test_the_flags_that_no_run_below_uses_are_still_offered(itt, monkeypatch, command, flags):
    monkeypatch.setattr("typer.rich_utils.MAX_WIDTH", 300)
    offered = re.sub(r"\x1b\[[\d;]*m", "", itt(command, "--help").out)
    assert set(re.findall("--[a-z-]+", flags)) <= set(re.findall("--[a-z-]+", offered))


def test_visits_legs_and_intervals_write_their_columns(itt, town):
    def columns(*command):
        itt(*" ".join(command).split(), "-o", "out.csv")
        return (town / "out.csv").read_text().splitlines()[0].split(",")

    times = pd.date_range("2026-03-02 08:00", periods=30, freq="10s")
    pings = pd.DataFrame({"vehicle": "V1", "timestamp": times, "lat": 48.2, "lon": 16.37})
    pings.to_csv("pings.csv", index=False)
    (town / "trips.csv").write_text("origin,destination,departure\n00,01,2026-04-01 08:00\n")

    visits = columns("visits pings.csv", STOPS, VISITS)
    assert visits[:6] == ["vehicle", "arrival", "departure", "lat", "lon", "stop"]
    assert columns("legs legs.csv", FILES)[:9] == [
        *("origin", "destination", "departure", "duration_s", "vehicle"),
        *("origin_lat", "origin_lon", "destination_lat", "destination_lon"),
    ]
    table = columns("intervals legs.csv", FILES, TIMES, "--between 08:00 12:00")
    assert table[:7] == ["origin", "destination", "lower", "upper", "mean", "observations", "basis"]
    trips = columns("intervals legs.csv", FILES, TIMES, "--for trips.csv")
    assert trips[:5] == ["origin", "destination", "departure", "lower", "upper"]


def test_plan(itt, town):
    found = itt(*f"plan {PROJECT} --vehicles 1 --strategy buffer --json -o routes.csv".split())
    assert set(found) >= {
        *("strategy", "routes", "unserved", "proven", "simulated", "notes"),
        *("regret", "regret_lower_bound", "regret_proven"),
    }
    ((route,), (left,)) = found["routes"], found["unserved"]
    assert sorted([*route["stops"], left["stop"]]) == ["01", "02", "03"]
    assert re.fullmatch(r"\d\d:\d\d", route["departure"])
    assert left["reason"]
    assert found["simulated"]["days"] == 2000
    for figure in ("service_level", "minutes", "lateness", "cost"):
        assert set(found["simulated"][figure]) == ESTIMATE
    assert (
        (town / "routes.csv")
        .read_text()
        .startswith(
            "vehicle,position,stop,name,lat,lon,demand,window_start,window_end,arrival,"
            "promise_from,promise_to,on_time,departure,vehicle_type"
        )
    )


def test_evaluate(itt):
    found = itt(*f"evaluate {PROJECT} --route 01,02 --route 03 --json".split())
    for cost in ("mean", "upper", "rival"):
        assert set(found[cost]) >= {"travel", "waiting", "lateness", "total"}
    assert found["regret"] >= 0
    assert isinstance(found["proven"], bool)
    assert sorted(stop for route in found["rival_routes"] for stop in route) == ["01", "02", "03"]


def test_backtest(itt):
    command = f"backtest legs.csv {FILES} {TIMES} {DAY} --split 2026-03-16 --strategy mean --json"
    found = itt(*command.split())
    assert set(found) >= {"split", "fitted", "later", "drift", "coverage", "plans", "warnings"}
    assert found["split"] == "2026-03-16"
    assert set(found["fitted"]) & set(found["later"]) >= {"days", "legs"}
    assert set(found["coverage"][0]) >= {"method", "claimed", "real", "score", "width"}
    (plan,) = found["plans"]
    assert set(plan) >= {"strategy", "days", "legs", "promised", "kept", "tour_times"}
    assert set(plan["promised"]) & set(plan["kept"]) >= {"service_level", "minutes", "lateness"}
    assert set(plan["tour_times"][0]) >= {"claimed", "kept"}
    assert set(plan["legs"]) >= {"real", "filled"}


def test_report(itt, town):
    itt(*f"report {PROJECT} --strategy worst-case --name Monday --curve -o r.html".split())
    assert "<h1>Monday</h1>" in (town / "r.html").read_text("utf-8")


def test_case_study(itt):
    flags = "--spread 0.15 --samples 20 --scenarios 10 --layouts 0 --seed 1 --json"
    found = itt("case-study", *flags.split())
    assert set(found) >= {"note", "worked_example", "table_3", "random_layouts"}
    assert set(found["table_3"][0]) >= {"strategy", "stops"}
    assert set(found["worked_example"][0]) >= {"regret", "regret_without_windows"}
