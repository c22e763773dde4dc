"""`itt evaluate --plan`, and what `plan` and `evaluate` say beside their answers."""

import json

import pandas as pd
import pytest

from itt_core.readers import parse_clock
from itt_core.solvers import STRATEGIES

pytestmark = pytest.mark.usefixtures("town")

DAY = ("--stops", "stops.csv", "--speed", 20, "--work", 0.02, "--seconds", 60)
VANS = ("--vehicles", 2, "--capacity", 6)


def test_an_exported_plan_evaluates_to_the_same_routes_and_figures(itt):
    planned = itt("plan", *DAY, *VANS, "--strategy", "mean", "--json", "-o", "plan.csv")
    scored = itt("evaluate", *DAY, *VANS, "--plan", "plan.csv", "--json")
    assert (scored["routes"], scored["simulated"]) == (planned["routes"], planned["simulated"])
    assert scored["violations"] == planned["violations"] == []
    assert [left["stop"] for left in scored["unserved"]] == [planned["unserved"][0]["stop"]]
    for found in (planned, scored):
        assert any("travel times are assumed" in note for note in found["notes"])


def test_each_broken_rule_comes_with_its_route_stop_and_size(itt, town):
    (town / "plan.csv").write_text("vehicle,stop\nAl,01\nBo,02\nBo,03\nBo,04\nBo,05\n")
    command = ("evaluate", *DAY, *VANS, "--plan", "plan.csv")
    (broken,) = itt(*command, "--json")["violations"]
    assert broken.items() >= {"rule": "capacity", "route": 1, "stop": None, "amount": 2}.items()
    assert broken["message"] in itt(*command).out


def test_a_tour_that_passes_the_depot_is_scored_as_breaking_a_rule(itt):
    found = itt("evaluate", *DAY, "--route", "01,00,02", "--json")
    assert [(each["rule"], each["stop"]) for each in found["violations"]] == [("reload", "00")]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "--plan, or with --route"),
        (("--route", "01", "--plan", "stops.csv"), "--plan, or with --route"),
        (("--route", "00"), "serve no stop"),
        (("--plan", "absent.csv"), "absent.csv"),
    ],
)
def test_routes_that_cannot_be_scored_are_refused(itt, flags, message):
    assert message in itt("evaluate", *DAY, *flags, code=2).err


def test_a_plan_that_serves_nothing_is_not_called_punctual(itt):
    command = ("plan", *DAY, "--capacity", 1, "--strategy", "mean")
    simulated = itt(*command, "--json")["simulated"]
    assert (simulated["served"], simulated["service_level"]["value"]) == (0, 0)
    assert "On time" not in itt(*command).out


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_solve_cut_short_by_the_clock_prints_strict_json(itt, strategy):
    flags = ("--stops", "stops.csv", "--speed", 20, "--seconds", 0.001, "--work", 100)
    found = itt("plan", *flags, "--strategy", strategy, "--json")
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert isinstance(found["proven"], bool)
    assert sum(len(route["visits"]) for route in found["routes"]) + len(found["unserved"]) == 7


def test_plan_writes_customer_messages_in_the_slots_asked_for(itt, town):
    itt("plan", *DAY, "--strategy", "mean", "--slot", 60, "--round", 15, "-o", "day.messages.csv")
    rows = pd.read_csv(town / "day.messages.csv")
    start, end = (rows[column].map(parse_clock) for column in ("from", "to"))
    assert (len(rows), set(end - start), set(start % 15)) == (7, {60}, {0})
