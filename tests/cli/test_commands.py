import subprocess
import sys

import pytest

from itt_core.cli import COMMANDS
from itt_core.model.bundle import DATA
from itt_core.solvers import STRATEGIES
from itt_core.storage.project_file import open_project

pytestmark = pytest.mark.usefixtures("town")

TABLE = ("--intervals", DATA / "worked-example" / "intervals.csv")
EXAMPLE = (*TABLE, "--stops", DATA / "worked-example" / "stops.csv")
TOWN = ("--stops", "stops.csv", "--work", "0.1", "--seconds", "60")


def test_plan_gives_the_papers_robust_tour(itt):
    found = itt("plan", *EXAMPLE, "--strategy", "exact", "--json")
    assert [(r["stops"], r["departure"]) for r in found["routes"]] == [(["1", "2", "3"], "08:00")]
    assert [found[key] for key in ("strategy", "unserved", "regret")] == ["exact", [], 20]
    assert found["proven"] is True


def test_without_a_stop_list_the_first_origin_is_the_depot_and_there_are_no_windows(itt):
    found = itt("plan", *TABLE, "--strategy", "exact", "--start", "2026-03-02 09:30", "--json")
    assert (found["regret"], found["regret_lower_bound"]) == (19, 19)
    assert found["routes"][0]["departure"] == "09:30"


def test_evaluate_gives_a_row_of_the_papers_tables(itt):
    found = itt("evaluate", *EXAMPLE, "--route", "3,2,1", "--json")
    assert found["mean"] == {"travel": 106, "waiting": 11.5, "lateness": 29, "total": 146.5}
    assert found["upper"] == {"travel": 122, "waiting": 8, "lateness": 45, "total": 175}
    assert found["rival"] == {"travel": 97, "waiting": 2, "lateness": 3, "total": 102}
    assert found["regret"] == 73
    assert "Regret: 85.0 min" in itt("evaluate", *EXAMPLE, "--route", "3,2,1", "--one-way").out


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_plans_from_a_log_and_keeps_ids_as_text(itt, strategy):
    found = itt("plan", "--log", "legs.csv", *TOWN, "--strategy", strategy, "--json")
    assert sorted(found["routes"][0]["stops"]) == [f"0{at}" for at in range(1, 8)]


def test_a_fleet_without_room_lists_what_it_left_out(itt, town):
    flags = ("--vehicles", 2, "--capacity", 6, "--strategy", "buffer", "--speed", 20, *TOWN)
    found = itt("plan", *flags, "--json")
    assert [len(route["stops"]) for route in found["routes"]] == [3, 3]
    assert [set(left) for left in found["unserved"]] == [{"stop", "reason"}]
    printed = itt("plan", *flags, "-o", "routes.csv")
    assert "Left out" in printed.out
    assert "assumed" in printed.err
    assert len((town / "routes.csv").read_text().splitlines()) == 1 + 6


def test_backtest_tests_both_methods_and_each_plan(itt):
    command = ("backtest", "legs.csv", *TOWN, "--split", "2026-03-16")
    found = itt(*command, "--json")
    assert (found["fitted"]["days"], found["later"]["days"]) == (14, 14)
    at_90 = {row["method"]: row["real"] for row in found["coverage"] if row["claimed"] == 0.9}
    assert at_90["empirical"] < at_90["pooled"] == pytest.approx(0.9, abs=0.04)
    assert [each["strategy"] for each in found["plans"]] == ["mean", "worst-case", "hmu"]
    assert "borrow the delay of another drive" in itt(*command).out


def test_case_study_says_that_the_layout_is_ours(itt):
    found = itt("case-study", "--layouts", 2, "--json")
    assert "layout is ours" in found["note"]
    assert len(found["table_3"]) == 9
    assert [each["layouts"] for each in found["random_layouts"]] == [2, 2, 2]
    assert "Table 3" in itt("case-study", "--layouts", 0, "--spread", 0.15).out


def test_report_compares_the_named_strategy_with_todays_practice(itt, town):
    for name in ("report.html", "project.itt"):
        itt("report", "--log", "legs.csv", *TOWN, "--strategy", "hmu", "-o", name)
    assert "Drive the plan “Interval (HMU)”" in (town / "report.html").read_text("utf-8")
    saved = open_project((town / "project.itt").read_bytes(), "")
    assert [each.plan.strategy for each in saved.results] == ["mean", "buffer", "hmu"] * 2


STOPS, INTERVALS = "--speed 20 --stops bad.csv", "--intervals bad.csv"


@pytest.mark.parametrize(
    ("flags", "content", "message"),
    [
        (INTERVALS, "", "empty"),
        (INTERVALS, "origin,destination,lower\na,b,1\n", "upper"),
        (INTERVALS, "origin,destination,lower,upper\na,b,3,2\n", "bad.csv"),
        (f"{INTERVALS} --stops stops.csv", "origin,destination,lower,upper\na,b,1,2\n", "Stop 00"),
        (STOPS, "id,window_start,window_end\na,,\nb,10:00,09:00\n", "before it opens"),
        ("--speed 20 --stops absent.csv", "", "absent.csv"),
        ("--speed 20 --stops stops.csv --start noonish", "", "noonish"),
        ("--speed 20 --stops stops.csv --target 95", "", "such as 0.95"),
        ("--speed 20 --stops stops.csv -o routes.doc", "", "no known format"),
        ("--stops stops.csv", "", "--log, --intervals or --speed"),
        ("--log legs.csv", "", "--stops"),
        (
            "--stops stops.csv --log bad.csv",
            "origin,destination,departure,duration_s\n00,01,03/04/2026 08:00,60\n",
            "--day-first",
        ),
    ],
)
def test_bad_input_exits_2_with_one_message(itt, town, flags, content, message):
    (town / "bad.csv").write_text(content)
    printed = itt("plan", "--strategy", "mean", *flags.split(), code=2)
    assert printed.out == ""
    assert message in printed.err.splitlines()[-1]


def test_help_lists_every_command(itt):
    assert all(command in itt("--help").out for command in COMMANDS)


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, itt_core; print({'pandas', 'numba', 'ortools'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
