import csv
import html
import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

from itt_core import InputError, Stops, read_intervals, read_stops
from itt_core.advice.evidence import evidence
from itt_core.advice.recommendation import recommendation
from itt_core.exports.formats import FORMATS
from itt_core.exports.records import stops_table
from itt_core.exports.tables import csv_bytes, intervals_table
from itt_core.project.derived import problem_of
from itt_core.readers import Upload, read_routes
from tests.cases import AWKWARD_NAMES


def names_by_route(project):
    routes = recommendation(project).pick.plan.routes
    return [[project.stops[stop].name for stop in route.stops] for route in routes]


def test_routes_as_csv_can_be_uploaded_again_and_hold_no_formula(fleet_project):
    content = FORMATS[".csv"].render(fleet_project)
    again = read_routes(Upload("plan.csv", content))
    routes = recommendation(fleet_project).pick.plan.routes
    assert [(r.stops, r.vehicle) for r in again] == [(r.stops, r.vehicle) for r in routes]
    cells = [cell for row in csv.reader(io.StringIO(content.decode())) for cell in row]
    assert '\'=HYPERLINK("x")' in cells


def test_stops_and_intervals_come_back_from_their_csv(fleet_project):
    stops, intervals = fleet_project.stops, problem_of(fleet_project).intervals
    assert read_stops(Upload("s.csv", csv_bytes(stops_table(stops)))).stops == stops
    again = read_intervals(Upload("i.csv", csv_bytes(intervals_table(intervals))))
    assert again.upper == pytest.approx(intervals.upper, abs=1e-3)


@pytest.mark.parametrize("text", ["plain", 'a,"b"\nc'])
@pytest.mark.parametrize("time", ["2026-03-02 08:00:01", "2026-03-02 08:00:01.500"])
def test_csv_keeps_every_cell(text, time):
    table = pd.DataFrame({"text": [text], "time": pd.Timestamp(time), "x": 0.1, "none": None})
    rows = list(csv.reader(io.StringIO(csv_bytes(table).decode())))
    assert rows == [list(table), [text, time, "0.1", ""]]


def test_gpx_has_each_route_from_the_depot_and_back(fleet_project):
    gpx = ElementTree.fromstring(FORMATS[".gpx"].render(fleet_project))
    found = [[name.text for name in route.findall("{*}rtept/{*}name")] for route in gpx]
    assert found == [["Depot", *names, "Depot"] for names in names_by_route(fleet_project)]


def test_geojson_puts_longitude_first(fleet_project):
    features = json.loads(FORMATS[".geojson"].render(fleet_project))["features"]
    points = {
        each["properties"]["name"]: each["geometry"]["coordinates"]
        for each in features
        if each["geometry"]["type"] == "Point"
    }
    assert points == {stop.name: [stop.lon, stop.lat] for stop in fleet_project.stops}


def test_each_driver_has_a_sheet_with_stops_in_order_and_links(fleet_project):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].render(fleet_project)))
    summary, *drivers = book.worksheets
    assert summary["A2"].value == recommendation(fleet_project).headline
    for sheet, names in zip(drivers, names_by_route(fleet_project), strict=True):
        rows = list(sheet.rows)[-len(names) :]
        assert [(row[1].value, row[1].data_type) for row in rows] == [(n, "s") for n in names]
        stop = fleet_project.stops[rows[0][2].value]
        assert rows[0][-1].hyperlink.target.endswith(f"{stop.lat:.6f},{stop.lon:.6f}")
        assert sheet.page_setup.paperSize == int(sheet.PAPERSIZE_A4)


def test_the_reports_first_page_has_the_recommendation_its_rivals_and_the_evidence(fleet_project):
    body = FORMATS[".html"].render(fleet_project).decode().split("<body>", 1)[1]
    first_page = html.unescape(body.split("<h2>The routes")[0])
    found = recommendation(fleet_project)
    for part in (found.headline, "Mean times", "Buffer", evidence(fleet_project).on_intervals):
        assert part in first_page
    assert not any(name in body for name in AWKWARD_NAMES[:2])


def test_the_report_says_when_times_are_assumed_and_the_plan_is_out_of_date(tour_project):
    assumed = replace(tour_project, dataset=type(tour_project.dataset)())
    page = FORMATS[".html"].render(assumed).decode()
    for part in ("All travel times are assumed", "out of date", "This has not been tested"):
        assert part in page


def test_exports_say_what_they_lack(tour_project):
    with pytest.raises(InputError, match="no plan to hand over"):
        FORMATS[".xlsx"].render(replace(tour_project, results=()))
    nowhere = Stops(tuple(replace(stop, lat=None, lon=None) for stop in tour_project.stops))
    with pytest.raises(InputError, match="Add lat and lon"):
        FORMATS[".gpx"].render(tour_project.with_stops(nowhere))
