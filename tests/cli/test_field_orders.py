"""The small order lists that stand for faults seen in real files, each with its right result."""

import shlex

import pytest

NIGHT = '--start "2026-03-02 22:00"'
# The file, its flags, the stops of each route with the earliest start of service, and a note.
PLANS = [
    ("hard-single", "", [{"Birch": 480}], ""),
    ("depot-hours", "", [{"Alder": 570}], "depot's hours"),
    ("depot-service", "--vehicles 2", [{"Alder": 525}], ""),
    ("break-in-wait", "--break-min 30", [{"Alder": 660, "Birch": 810, "Cedar": 825}], ""),
    ("break-last", "--break-min 30 --shift-end 12:20", [{"Alder": 715}], ""),
    ("break-evening", "--start 17:00 --break-min 30", [{"Alder": 1020, "Birch": 1020}], "no break"),
    ("break-evening", "--start 22:00 --shift-end 06:00", [{"Alder": 1320, "Birch": 1320}], ""),
    ("night-window", "--start 22:00", [{"Birch": 1335, "Alder": 1380}], "next day"),
    ("night-after", NIGHT, [{"Birch": 1335, "Alder": 1470}], "next day"),
    ("night-dated", NIGHT, [{"Birch": 1335, "Alder": 1470}], ""),
    ("several-days", "--date 72", [{"2": 480}], "not for day 72"),
    ("no-depot-row", "--vehicles 5", [], "It looks like an order, as it has a load"),
    ("only-depot", "", [], "The only row, Alder Cafe, was taken as the depot"),
    ("depot-named-last", "", [{"Alder Cafe": 490, "Birch Shop": 490}], ""),
    ("prefixed-headers", "--vehicles 5 --capacity 100", [{"Alder": 840}, {"Birch": 960}], ""),
    ("spanish-headers", "--vehicles 5 --capacity 100", [{"A1": 840}, {"A2": 960}], ""),
    ("minutes-3digit", "", [{"Alder": 480}], "900 is 15:00"),
    ("minutes-4digit", "", [{"Alder": 1020, "Birch": 1110}], ""),
    ("priority-words", "--vehicles 1 --max-stops 1", [{"Birch": 480}], ""),
]


@pytest.fixture
def plan(itt, shared_data):
    def run(name, flags, **expected):
        path = shared_data / "field" / "orders" / f"{name}.csv"
        quick = ("--speed", 25, "--strategy", "mean", "--work", 0.02, "--json")
        return itt("plan", "--stops", path, *quick, *shlex.split(flags), **expected)

    return run


def starts(planned):
    routes = [{each["stop"]: each["start"] for each in r["visits"]} for r in planned["routes"]]
    return sorted(filter(None, routes), key=lambda route: min(route.values()))


@pytest.mark.parametrize(("name", "flags", "routes", "note"), PLANS, ids=[row[0] for row in PLANS])
def test_a_list_gives_its_plan(plan, name, flags, routes, note):
    planned = plan(name, flags)
    for route, earliest in zip(starts(planned), routes, strict=True):
        assert route.keys() == earliest.keys()
        assert all(0 <= route[stop] - earliest[stop] <= 60 for stop in route)
    assert note in " ".join(planned["notes"])


def test_a_route_of_thirty_hours_points_to_the_shift(plan):
    assert "No end of shift is set" in " ".join(plan("long-day", "--vehicles 5")["notes"])


@pytest.mark.parametrize(
    ("name", "flags", "served"),
    [
        ("two-dates", '--start "2026-03-02 08:00"', {"Alder", "Cedar"}),
        (
            "no-depot-row",
            "--vehicles 5 --depot 52.26,10.52",
            {"Alder Cafe", "Birch Shop", "Cedar Deli"},
        ),
    ],
)
def test_all_of_the_days_orders_are_served(plan, name, flags, served):
    assert set().union(*starts(plan(name, flags))) == served


@pytest.mark.parametrize(
    ("name", "remedy"),
    [("several-days", "--date with one of 71, 72"), ("minutes-small", "--stop-clock-unit minutes")],
)
def test_a_question_names_the_flag_that_answers_it(plan, name, remedy):
    assert remedy in plan(name, "", code=2).err
