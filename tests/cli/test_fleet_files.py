"""Small days with a fleet file, whose answers are known by hand. Every leg takes ten minutes."""

from itertools import permutations
from pathlib import Path

import pytest

PLAN = ("plan", "--strategy", "mean", "--work", 0.01)


@pytest.fixture
def day(tmp_path, monkeypatch):
    """Writes a stop list and a fleet, with a bar for each new line, and gives their flags."""
    monkeypatch.chdir(tmp_path)

    def write(stops, fleet):
        ids = [row.split(",")[0] for row in stops.split("|")[1:]]
        legs = "|".join(f"{one},{other},10" for one, other in permutations(ids, 2))
        files = {"stops": stops, "fleet": fleet, "intervals": f"origin,destination,minutes|{legs}"}
        for name, rows in files.items():
            Path(f"{name}.csv").write_text(rows.replace("|", "\n"))
        return [each for name in files for each in (f"--{name}", f"{name}.csv")]

    return write


def test_a_plan_reads_back_when_a_type_is_called_like_a_numbered_van(itt, day):
    flags = day("id,demand|Depot,|A,1|B,1|C,1", "name,capacity,count|Van,1,2|Van 2,1,1")
    planned = itt(*PLAN, *flags, "--json", "-o", "plan.csv")
    scored = itt("evaluate", *flags, "--work", 0.01, "--plan", "plan.csv", "--json")
    assert scored["routes"] == planned["routes"]


def test_driver_sheets_are_not_scored_as_if_one_of_them_were_the_plan(itt, day):
    flags = day("id,demand|Depot,|A,1|B,1", "name,capacity,count|Van,1,2")
    itt(*PLAN, *flags, "-o", "sheets.xlsx")
    assert "Routes as CSV" in itt("evaluate", *flags, "--plan", "sheets.xlsx", code=2).err


def test_a_route_with_a_departure_in_each_row_leaves_at_the_depots(itt, day):
    flags = day("id|Depot|A|B", "name|Van")
    Path("plan.csv").write_text("stop,departure\nDepot,09:00\nA,09:10\nB,09:20")
    (route,) = itt("evaluate", *flags, "--work", 0.01, "--plan", "plan.csv", "--json")["routes"]
    assert [visit["arrival"] for visit in route["visits"]] == [550, 560]


def test_a_drivers_home_stays_when_only_some_stops_are_planned(itt, day):
    flags = day("id|Depot|Home|A|B", "name,start|Van,Home")
    (route,) = itt(*PLAN, *flags, "--only", "A", "--json")["routes"]
    assert (route["start"], route["stops"]) == ("Home", ["A"])


def test_goods_that_leave_from_a_home_are_said_to_be_on_board(itt, day):
    flags = day("id,demand|Depot,|Home,|A,1", "name,start|Van,Home")
    assert "Van starts away from any depot" in " ".join(itt(*PLAN, *flags, "--json")["notes"])


def test_all_depots_listed_under_one_day_serve_the_next(itt, day):
    stops = "id,depot,date|N,yes,2026-03-02|S,yes,2026-03-02|A,,2026-03-02|B,,2026-03-03"
    flags = day(stops, "name,start|Van,S")
    (route,) = itt(*PLAN, *flags, "--date", "2026-03-03", "--json")["routes"]
    assert (route["start"], route["stops"]) == ("S", ["B"])


def test_goods_that_are_ready_too_late_are_named_as_the_reason(itt, day):
    flags = day("id,ready,window_end,hard_window|Depot,,,|A,11:00,10:00,yes", "name|Van")
    (left,) = itt(*PLAN, *flags, "--json")["unserved"]
    assert "arrival is 11:10. Have its goods ready before 11:00" in left["reason"]


def test_a_pallet_limits_pallets(itt, day):
    flags = day("id,demand_pallets|Depot,|A,1|B,1", "name,count,capacity_pallet|Van,2,1")
    assert len(itt(*PLAN, *flags, "--json")["routes"]) == 2


@pytest.mark.parametrize(
    ("fleet", "note"),
    [
        ("name,break_until|Van,13:00", "no minutes of it"),
        ("name,break_min,break_until|Van,45,12:30", "longer than its span"),
        ("name,reload_min|Van,20", "may not reload"),
        ("name,capacity_m3|Van,1", "Loads in l and in m3 are not added up"),
    ],
)
def test_settings_that_cannot_work_as_meant_are_named(itt, day, fleet, note):
    flags = day("id,demand_l,demand_m3|Depot,,|A,600,0.6", fleet)
    assert note in " ".join(itt(*PLAN, *flags, "--json")["notes"])


def test_a_speed_factor_in_percent_is_refused(itt, day):
    assert "80% as 0.8" in itt(*PLAN, *day("id|Depot|A", "name,speed_factor|Van,80"), code=2).err


def test_a_route_from_a_position_is_exported_as_a_map(itt, day):
    flags = day("id,lat,lon|Depot,52.2,10.5|A,52.25,10.5", 'name,start|Van,"52.31,10.51"')
    itt(*PLAN, *flags[:4], "--speed", 30, "-o", "plan.geojson")
    assert "52.31" in Path("plan.geojson").read_text()
