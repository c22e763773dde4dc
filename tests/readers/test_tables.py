import math

import numpy as np
import pandas as pd
import pytest

from itt_core import Fleet, Stop, Stops, VehicleType
from itt_core.exports.tables import csv_bytes, intervals_table
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.intervals import Intervals
from itt_core.model.plan import Route
from itt_core.readers import (
    TEMPLATES,
    ReadOptions,
    preview,
    read_departures,
    read_intervals,
    read_routes,
    template,
)
from tests.readers.files import upload, workbook

HEADER = "origin,destination,lower,upper\n"


def test_a_pair_listed_once_holds_for_both_directions():
    table = read_intervals(upload(HEADER + "09,1,4,6\n1,09,5,9\n09,2,1,2\n2,1,3,3\n"))
    assert table.ids == ("09", "1", "2")
    assert table.lower.tolist() == [[0, 4, 1], [5, 0, 3], [1, 3, 0]]
    assert table.mean.tolist() == [[0, 5, 1.5], [7, 0, 3], [1.5, 3, 0]]


def test_intervals_survive_our_own_export():
    times = np.sort(np.random.default_rng(0).uniform(1, 60, (3, 4, 4)).round(3), axis=0)
    lower, mean, upper = times * (1 - np.eye(4))
    written = Intervals.given(["=depot", "007", "a, b", "-1"], lower, upper, mean)
    read = read_intervals(upload(csv_bytes(intervals_table(written))))
    assert read.ids == written.ids
    np.testing.assert_allclose([read.lower, read.mean, read.upper], [lower, mean, upper])


def test_plain_minutes_serve_as_both_ends_with_their_kilometres():
    table = read_intervals(upload("from,to,travel_time_min,distance_km\nA,B,12,7.5\nb,a,14,8"))
    assert table.lower.tolist() == table.upper.tolist() == [[0, 12], [14, 0]]
    assert table.km.tolist() == [[0, 7.5], [8, 0]]


@pytest.mark.parametrize("ids", ["A B C", "1 2 3"])
def test_a_square_matrix_goes_from_its_rows_to_its_columns_in_any_order(ids):
    a, b, c = ids.split()
    table = read_intervals(upload(f",{c},{a},{b}\n{a},9,0,5\n{b},7,6,0\n{c},0,,8"))
    assert (table.ids, table.mean.tolist()) == ((a, b, c), [[0, 5, 9], [6, 0, 7], [9, 8, 0]])


def test_a_workbook_may_hold_a_matrix_of_distances_beside_that_of_times():
    def matrix(corner, there, back):
        return [[corner, "A", "B"], ["A", 0, there], ["B", back, 0]]

    book = workbook(Distance=matrix("m", 4000, 4500), Time=matrix("seconds", 600, 660))
    table = read_intervals(upload(book))
    assert (table.mean.tolist(), table.km.tolist()) == ([[0, 10], [11, 0]], [[0, 4], [4.5, 0]])


def test_intervals_may_state_another_unit():
    assert read_intervals(upload("From;To;Min (s);Max (s)\nA;B;90;120")).lower[0, 1] == 1.5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (",A,B,C\nA,0,1,2\nB,1,0,2\nX,2,2,0", "X is on one edge only"),
        (",A,B\nA,0,900\nB,960,0", "the unit of durations such as 900 is not stated"),
        ("depot_code,customer_code,minutes,km\n1,A,6,4", "only legs to and from a depot.* 40 km/h"),
        ("origin,destination,lower\nA,B,1", "no column for upper"),
        (HEADER + "A,B,1,2\nA,C,5,4", r"row 3: lower \(5\) is above upper \(4\)"),
        (HEADER + "A,B,-1,2", "row 2, column lower: '-1'"),
        (HEADER + "A,B,1,", "row 2, column upper: the cell is empty"),
        (HEADER + "A,B,1,inf", "row 2, column upper: 'inf'"),
        (HEADER + "A,,1,2", "row 2, column destination"),
        (HEADER + "A,B,1,2\nA,B,1,3", "row 3: the leg is in row 2 too"),
        (HEADER + "A,B,1,2\nA,C,1,2\nB,C,1,2\nB,X,1,2", "between X and A.* correct the id X"),
    ],
)
def test_a_bad_interval_table_is_refused_with_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_intervals(upload(content))


def test_routes_follow_their_positions_and_keep_their_departure_and_type():
    content = (
        "vehicle,position,stop,departure,vehicle_type\n"
        "2,10,007,07:30,big\n1,1,C,,\n2,9,B,07:30,big\n"
    )
    timed, untimed = read_routes(upload(content))
    assert timed == Route(("B", "007"), 450, "big")
    assert (untimed.stops, math.isnan(untimed.departure)) == (("C",), True)


def test_a_vehicle_is_of_the_type_that_it_is_named_after():
    fleet = Fleet((VehicleType(name="Van"), VehicleType(name="Truck 7")))
    routes = read_routes(upload("vehicle,stop\nvan 2,A\nTruck 7,B\nAl,C\n"), fleet=fleet)
    assert [route.vehicle for route in routes] == ["Van", "Truck 7", None]


def test_a_vehicle_may_be_named_only_beside_its_first_stop():
    routes = read_routes(upload("Driver,Stop\nAl,A\n,B\nBo,C\n"))
    assert [route.stops for route in routes] == [("A", "B"), ("C",)]


def routes_in(content, **given):
    stops = Stops(tuple(Stop(id=each) for each in ("Depot", "1", "2", "3")))
    return read_routes(upload(content.replace("|", "\n")), stops=stops, **given)


@pytest.mark.parametrize(
    "content",
    [
        "Route,Stop,Customer ID|A,1,3|A,2,1",
        "Date,Vehicle,Stop|2026-03-02,V,3|2026-03-02,V,1",
        "Driver,Seq,Customer|Al,2,1|Al,1,3",
        "Vehicle,Position,Stop|V,,Depot|V,2,1|V,1,3|V,,Depot",
        "Vehicle,Stop|V,3|V,1|Unassigned,2",
        "Stop,ETA|3,23:50|1,00:10",
    ],
)
def test_a_plan_as_other_programs_write_it(content):
    (route,) = routes_in(content)
    assert [stop for stop in route.stops if stop != "Depot"] == ["3", "1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Stop,ETA|1,10:30|2,09:00", "row 3, column ETA: 09:00 is before"),
        ("Position,Stop|3,1|,2|1,3", "row 3, column Position: the cell is empty"),
        ("Date,Stop|2026-03-02,1|2026-03-03,2", "Give those of one day"),
    ],
)
def test_a_plan_whose_order_or_day_is_in_doubt_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        routes_in(content)


def test_the_departure_from_a_routes_only_stop_is_not_that_from_the_depot():
    alone, _ = routes_in("Vehicle,Stop,Departure|A,1,09:30|B,2,10:05|B,3,10:45")
    assert math.isnan(alone.departure)


def test_routes_that_cannot_be_told_apart_are_refused():
    with pytest.raises(InputError, match="row 4, column position"):
        read_routes(upload("position,stop\n1,A\n2,B\n1,C"))


def test_departures_keep_their_order_and_become_local():
    content = "origin,destination,departure\nB,007,2026-07-01T06:00Z\nA,B,13.07.2026 09:00\n"
    table = read_departures(upload(content), ReadOptions(timezone="Europe/Berlin"))
    assert table.to_numpy().tolist() == [
        ["B", "007", pd.Timestamp("2026-07-01 08:00")],
        ["A", "B", pd.Timestamp("2026-07-13 09:00")],
    ]
    with pytest.raises(InputError, match="row 4, column departure: 'noon'"):
        read_departures(upload(content + "A,B,noon"))


@pytest.mark.parametrize("name", TEMPLATES)
def test_every_column_of_a_template_is_understood(name):
    table = {"pings": "log", "legs": "log", "plan": "routes"}.get(name, name)
    seen = preview(upload(template(name)), table)
    assert seen.columns == {header: header for header in seen.headers}
    assert seen.missing == ()
    assert seen.head.empty


@pytest.mark.parametrize(("time", "unit", "minutes"), [(0.25, "hours", 15), (150, "seconds", 2.5)])
def test_times_with_no_unit_that_are_unlike_a_towns_minutes_are_a_question(time, unit, minutes):
    table = upload(f"from,to,duration\nA,B,{time}", "times.csv")
    with pytest.raises(AmbiguousInputError) as asked:
        read_intervals(table)
    assert unit in asked.value.choices.values()
    assert read_intervals(table, ReadOptions(duration_unit=unit)).mean[0, 1] == minutes


def test_a_distance_keeps_the_unit_in_its_cell():
    table = upload("from,to,minutes,distance\nA,B,12,5 mi", "times.csv")
    assert read_intervals(table).km[0, 1] == pytest.approx(8.047, abs=0.001)


@pytest.mark.parametrize(
    "content",
    [
        "Vehicle,Route,Stop|Van 1,AM,1|Van 1,AM,2|Van 1,PM,3",
        "Vehicle,Trip,Stop|Van 1,1,1|,1,2|Van 1,2,Depot|,,3",
        "Vehicle,Route,Stop,Departure|Van 1,PM,3,13:00|Van 1,AM,1,08:00|Van 1,,2,",
    ],
)
def test_a_vehicles_routes_are_its_trips(content):
    notes = []
    (route,) = routes_in(content, on_note=notes.append)
    assert route.stops == ("1", "2", "Depot", "3")
    assert "reloads in between" in notes[0]
    assert ("not at 13:00" in notes[0]) == ("13:00" in content)


@pytest.mark.parametrize(
    "rows", ["Van,A,1,|Van,B,2,", "Sprinter,A,1,|Sprinter,B,2,", "T3,A,1,08:00|T3,B,2,08:00"]
)
def test_routes_of_one_kind_of_vehicle_stay_apart(rows):
    fleet = Fleet((VehicleType(count=2),))
    assert len(routes_in(f"Vehicle,Route,Stop,Departure|{rows}", fleet=fleet)) == 2


@pytest.mark.parametrize(
    ("corner", "a_to_b"),
    [
        *((corner, 5) for corner in ("from/to", "von/nach", "To → From ↓", "Time to drive")),
        *((corner, 9) for corner in ("to/from", "To \\ From (min)", "nach/von", "From → To ↓")),
        ("destination/origin", 9),
    ],
)
def test_the_corner_of_a_matrix_says_whether_its_rows_are_origins(corner, a_to_b):
    table = read_intervals(upload(f"{corner},A,B\nA,0,5\nB,9,0"))
    assert (table.ids, table.mean.tolist()) == (("A", "B"), [[0, a_to_b], [14 - a_to_b, 0]])
