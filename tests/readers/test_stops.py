import pytest

from itt_core.exports.records import stops_table
from itt_core.exports.tables import csv_bytes
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.stops import Stop, Stops
from tests.readers.files import stops

PLACED = "id,lat,lon\nA,52.26,10.52\nB,52.27,10.53\nC,52.28,10.54\n"


def test_every_field_survives_our_own_export():
    full = Stop(
        id="007",
        name='=SUM(A1), "quoted"',
        lat=52.264,
        lon=-10.521,
        window_start=510,
        window_end=1500,
        hard_window=True,
        service_min=7.5,
        demand=1.234,
        priority=3,
        zone="@centre",
        waiting_factor=1.5,
        lateness_factor=4,
        radius_m=120,
    )
    written = Stops((Stop(id="-x", name="'t Hoekje"), full, Stop(id="NA", name="+49 Kiosk")))
    assert stops(csv_bytes(stops_table(written))).stops == written


@pytest.mark.parametrize("column", ["depot\nA,\nB,x\nC,no", "Type\nA,shop\nB,Depot\nC,shop"])
def test_the_marked_row_is_the_depot(column):
    assert stops(f"id,{column}").stops.ids == ("B", "A", "C")


def test_a_single_stop_is_just_a_depot():
    assert stops("id\nA").stops.ids == ("A",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "stops.csv is empty"),
        ("id,lat,lon\n", "no row below its header"),
        ("demand,zone\n1,a", "no column for id"),
        ("id,lat\nA,52.2", "no column for lon"),
        ("id,demand\nA,1\n,2", "row 3, column id: the stop has no id"),
        ("id\nA\nB\nA", "row 4: A is in row 2 too"),
        ("id,opens,closes\nA,10:00,09:00", "row 2: .* closes at 09:00, before it opens at 10:00"),
        (
            "id,window_start\nA,morning",
            "row 2, column window_start: 'morning' is not a time of day",
        ),
        ("id,window\nA,8-10-12", "not one time window"),
        ("id,window\nA,8-9 or 10-11 or 14-16", "two windows at most"),
        ("id,demand\nA,lots", "row 2, column demand: 'lots'"),
        ("id,demand\nA,1 box\nB,500 kg", "row 2, column demand: '1 box'"),
        ("id,demand\nA,-1", "row 2: .* demand is -1"),
        ("id,demand\nA,1\nB,1,5", "row 3: more cells than the header"),
        ("id,radius\nA,0", "radius above 0"),
        ("id,priority\nA,1.5", "no priority"),
        ("id,depot\nA,yes\nB,maybe", "neither yes nor no"),
        (PLACED + "D,52.2,", "row 5, column lon: the cell is empty"),
        (PLACED + "D,522.2,10.5", "row 5, column lat: '522.2'"),
        (PLACED + "D,0,0", "row 5, column lat: .* failed address search"),
    ],
)
def test_a_bad_list_is_refused_with_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        stops(content)


@pytest.mark.parametrize(
    "content",
    [
        "id,lat,lon\nA,10.52,52.26\nB,10.53,52.27\nC,10.54,52.28",
        PLACED.replace("52.27,10.53", "10.53,52.27"),
    ],
)
def test_swapped_coordinates_are_put_right_in_the_whole_list_or_one_row(content):
    listed = stops(content)
    assert listed.stops == stops(PLACED).stops
    assert "swapped" in listed.report.notes[0]


def test_stops_that_are_far_away_or_have_no_position_are_pointed_out():
    notes = stops(PLACED + "D,,\nE,40.7,-74.0").report.notes
    assert notes[:2] == (
        "No coordinates are given for D.",
        "Check the position of E: it is far from the others.",
    )


def test_stops_without_ids_go_by_their_names():
    assert stops("Customer\nDepot\nAldi\nAldi").stops.ids == ("Depot", "Aldi", "Aldi (2)")


def test_a_list_without_a_header_is_told_by_its_cells():
    assert stops("A,52.261,10.521\nB,52.271,10.531").stops["B"].lon == 10.531


def test_a_row_of_totals_is_no_stop_but_a_filling_station_is():
    assert stops(PLACED + "Total,156.81,31.59").stops.ids == ("A", "B", "C")
    assert stops(PLACED + "Total,52.29,10.55").stops.ids == ("A", "B", "C", "Total")


def test_typed_habits_are_understood():
    listed = stops(
        "id;window;load;service;zone;priority\n"
        "A;22:00-00:00;1,5 kg;10 min;Centre;high\nB;n/a;2;1h;centre;L\nC;;-;0:05:00;Centre;\n"
    ).stops
    assert listed["A"].window_end == 1440
    assert [(s.demand, s.service_min, s.zone, s.priority) for s in listed] == [
        (1.5, 10, "Centre", 2),
        (2, 60, "Centre", 0),
        (0, 5, "Centre", 1),
    ]


def test_service_times_without_a_unit_are_minutes_only_where_nothing_else_makes_sense():
    assert stops("id,service\nA,10").stops.depot.service_min == 10
    with pytest.raises(AmbiguousInputError, match="unit"):
        stops("id,service\nA,300")
    assert stops("id,service\nA,300", duration_unit="seconds").stops.depot.service_min == 5


def test_a_number_that_reads_two_ways_is_settled_by_the_others_or_asked_about():
    assert stops("id;demand\nA;1.200\nB;2,5").stops.depot.demand == 1200
    assert stops('id,demand\nA,"1,200"').stops.depot.demand == 1200
    with pytest.raises(AmbiguousInputError, match="1,200") as asked:
        stops("id;demand\nA;1,200")
    answers = [{asked.value.option: value} for value in asked.value.choices.values()]
    assert [stops("id;demand\nA;1,200", **a).stops.depot.demand for a in answers] == [1.2, 1200]


def test_a_column_that_was_not_understood_is_pointed_out():
    assert stops("id,colour,\nA,red,").report.notes[0] == "Columns that were not used: colour."
