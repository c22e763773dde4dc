"""What is handed over for a day with two depots, units, a reload, a break and an open end.

Every leg takes 10 minutes and every order 5, so each time can be checked by hand.
"""

import csv
import io
import json
from dataclasses import replace
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from itt_core import Fleet, Intervals, Route, Stop, Stops, VehicleType
from itt_core.advice.recommendation import recommendation
from itt_core.cli.plan_output import plan_document
from itt_core.evaluation.given_plans import given_plan
from itt_core.exports.formats import FORMATS
from itt_core.figures.route_tables import routes_table
from itt_core.project.derived import problem_of
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.project.words import load_text
from itt_core.readers import Upload, read_routes

ORDER = {"service_min": 5, "demands": {"kg": 80, "m3": 0.5}}
TWO_WINDOWS = {"window_start": 480, "window_end": 500, "window_start_2": 600, "window_end_2": 660}
ROWS = {
    "north": {},
    "south": {"depot": True, "service_min": 7.5},
    "a": ORDER | {"pickups": {"kg": 10}},
    "b": ORDER | TWO_WINDOWS | {"address": "1 High Street"},
    "c": {"service_min": 5, "demands": {"kg": 2}},
    "home": {},
}
TRUCK = VehicleType(
    **{"name": "Truck", "start": "south", "end": "home", "reload": True, "reload_min": 20},
    **{"capacities": {"kg": 100, "m3": 1}, "break_min": 30, "break_from": 490, "break_until": 600},
)
ROUTES = (Route(("a", "north", "b"), 487.5, "Truck", 495), Route(("c",), 480, "Bike"))


@pytest.fixture(scope="module")
def project():
    places = (
        Stop(id=name, name=name.title(), lat=48 + at / 100, lon=16, **fields)
        for at, (name, fields) in enumerate(ROWS.items())
    )
    stops, minutes = Stops(tuple(places)), 10 * (1 - np.eye(len(ROWS)))
    fleet = Fleet((VehicleType(name="Bike", end="anywhere"), TRUCK))
    project = Project(stops=stops, settings=Settings(fleet=fleet))
    project = project.with_table(Intervals.given(stops.ids, minutes, minutes), "times.csv")
    return project.with_given("Ours", given_plan(problem_of(project), ROUTES))


def sheets(project):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].render(project)))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_table_of_routes_counts_orders_and_shows_ends_reloads_breaks_and_units(project):
    truck, bike = routes_table(recommendation(project).pick.outcome, "€").to_dict("records")
    assert (
        truck.items()
        >= {
            **{"Vehicle": "Truck 1", "From": "South", "To": "Home", "Stops": 2, "Done": "10:15"},
            **{
                "Reloads": "09:02",
                "Break": "08:22",
                "Delivers": "160 kg, 1 m3",
                "Collects": "10 kg",
                "At its fullest": "80% by kg",
            },
        }.items()
    )
    assert (bike["To"], bike["Done"]) == ("Its last stop", "08:15")


def test_a_driver_sheet_says_what_to_load_and_when_to_rest_and_reload(project):
    rows = sheets(project)["Truck 1"]
    assert rows[1][0] == (
        "Load 80 kg, 0.5 m3 from 08:00. Leave South at 08:08; 2 stops; at Home at about 10:15."
    )
    assert rows[2][0].startswith("Vehicle type: Truck, capacity 100 kg and 1 m3, a break of 30")
    table = [dict(zip(rows[-5], row, strict=True)) for row in rows[-4:]]
    assert [(row["Stop"], row["Unload"], row["Load"]) for row in table] == [
        ("A", "80 kg, 0.5 m3", "10 kg"),
        ("Break of 30 minutes", None, None),
        ("Reload at North", "10 kg", "80 kg, 0.5 m3"),
        ("B\n1 High Street", "80 kg, 0.5 m3", None),
    ]
    assert [row["No."] for row in table] == [1, None, None, 2]
    assert [row["Map"] for row in table] == [
        "48.02000, 16.00000",
        None,
        "48.00000, 16.00000",
        "Navigate",
    ]
    assert table[-1]["Window"] == "08:00–08:20 or 10:00–11:00"


def test_the_csv_uploads_as_the_same_plan_with_its_reload_and_its_break(project):
    content = FORMATS[".csv"].render(project)
    again = given_plan(problem_of(project), read_routes(Upload("plan.csv", content)))
    assert (again.routes, again.violations, again.unserved) == (ROUTES, (), ())
    first, reload, second, _ = csv.DictReader(io.StringIO(content.decode()))
    assert [float(first[name]) for name in ("demand_kg", "demand_m3", "pickup_kg")] == [80, 0.5, 10]
    assert (reload["reload"], reload["break_before"]) == ("yes", "08:22")
    assert (second["window_start_2"], "warning" in first) == ("10:00", False)


def test_map_files_run_from_each_start_to_each_end(project):
    gpx = ElementTree.fromstring(FORMATS[".gpx"].render(project))
    names = [
        [name.text for name in route.findall("{*}rtept/{*}name")] for route in gpx.findall("{*}rte")
    ]
    assert names == [["South", "A", "North", "B", "Home"], ["North", "C"]]
    features = json.loads(FORMATS[".geojson"].render(project))["features"]
    points = [each["properties"] for each in features if each["geometry"]["type"] == "Point"]
    assert sorted(each["stop"] for each in points) == sorted(ROWS)
    assert [each["stop"] for each in points if each.get("depot")] == ["north", "south"]


def test_the_json_has_each_visit_on_mean_times(project):
    truck, bike = plan_document(recommendation(project).pick.outcome)["routes"]
    assert [tuple(visit.values()) for visit in truck["visits"]] == [
        ("a", 497.5, 497.5, 502.5),
        ("north", 542.5, 542.5, 562.5),
        ("b", 572.5, 600, 605),
    ]
    assert truck["breaks"] == [{"start": 502.5, "minutes": 30}]
    ends = [(each["vehicle"], each["start"], each["end"]) for each in (truck, bike)]
    assert ends == [("Truck", "south", "home"), ("Bike", "north", "anywhere")]


@pytest.mark.parametrize("ending", [ending for ending in FORMATS if ending != ".itt"])
def test_no_export_hands_over_an_unfit_plan_unmarked(project, ending):
    def parts(project):
        """What is handed on by itself: a sheet, a row, a route, or else the whole file."""
        if ending == ".xlsx":
            return [str(rows) for rows in sheets(project).values()]
        text = FORMATS[ending].render(project).decode()
        split = {".csv": "\n", ".gpx": "<rte>", ".geojson": "LineString", ".html": "<body>"}
        return [part for part in text.split(split[Path(f"plan{ending}").suffix])[1:] if part]

    late = parts(project.set(start=710))
    assert late
    assert all("Out of date" in part and "This plan breaks 2 rules" in part for part in late)
    assert not any("Out of date" in part or "This plan breaks" in part for part in parts(project))


def test_each_customer_gets_a_message_in_the_chosen_slots_on_the_right_date(project):
    def messages(project):
        return list(csv.DictReader(io.StringIO(FORMATS[".messages.csv"].render(project).decode())))

    a, b, _ = messages(project.set(promise_step=15, promise_slot=60))
    assert a["message"] == "Your delivery is due between 08:15 and 09:15."
    assert (b["stop"], b["address"], float(b["chance"])) == ("b", "1 High Street", 1)

    night = project.set(start=1432, day=date(2026, 3, 2))
    night = night.with_given("Ours", given_plan(problem_of(night), [Route(("c",), 1432)]))
    (c,) = messages(night)
    assert (c["date"], c["from"], c["to"]) == ("2026-03-03", "00:00", "00:05")


def test_a_night_shift_reads_as_a_clock_does_and_stops_left_out_have_a_sheet(project):
    night = replace(project, results=()).set(start=1432)
    night = night.with_given("Ours", given_plan(problem_of(night), [Route(("c",), 1432)]))
    found = sheets(night)
    assert found["Bike 1"][1][0].endswith("at 23:52; 1 stop; done at about 00:07 +1.")
    assert "00:00–00:05 +1" in found["Bike 1"][-1]
    assert [row[1] for row in found["Not served"][-2:]] == ["a", "b"]
    assert all(row[2] for row in found["Not served"][-2:])


def test_rows_are_as_high_as_their_lines(project):
    sheet = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].render(project)))["Truck 1"]
    first, with_address = (sheet.row_dimensions[sheet.max_row - at].height for at in (3, 0))
    assert with_address >= first + sheet.sheet_format.defaultRowHeight


def test_a_vehicle_with_a_number_of_its_own_keeps_it_and_is_read_back(project):
    fleet = Fleet((VehicleType(name="T2"), VehicleType(name="T3", count=2)))
    day = replace(project, results=()).set(fleet=fleet)
    routes = (Route(("a",), 480, "T2"), Route(("b", "c"), 480, "T3"))
    day = day.with_given("Ours", given_plan(problem_of(day), routes))
    assert list(sheets(day))[-2:] == ["T2", "T3 1"]
    again = read_routes(Upload("plan.csv", b"vehicle,stop\nT2,a\nT3 1,b"), fleet=fleet)
    assert [route.vehicle for route in again] == ["T2", "T3"]


def test_loads_are_written_to_four_digits():
    assert load_text({"kg": 1645.524, "pieces": 1, "m3": 0.0634}) == "1,646 kg, 1 piece, 0.063 m3"
    assert load_text({"kg": 4.826}) == "4.83 kg"
