import pytest

from itt_core import assume, make_problem
from itt_core.exports.records import fleet_table
from itt_core.exports.tables import csv_bytes
from itt_core.model.errors import InputError
from itt_core.model.fleet import ANYWHERE
from itt_core.readers import ReadOptions, read_fleet, read_stops
from tests.readers.files import upload, workbook


def fleet(content):
    return read_fleet(upload(content, "fleet.csv"))


def test_the_clean_form():
    (van,) = fleet(
        "name,count,capacity_kg,capacity_m3,start,end,shift_start,shift_end,max_hours,max_stops,"
        "break_min,break_from,break_until,reload,reload_min,has,speed_factor,cost_per_km\n"
        "Van,3,800,6.5,Home,anywhere,06:30,16:00,8.5,40,30,11:00,13:00,yes,20,lift;cool,0.9,0.4"
    ).fleet.types
    assert (van.name, van.count, van.limits) == ("Van", 3, {"kg": 800, "m3": 6.5})
    assert (van.start, van.end, van.shift_start, van.shift_end) == ("Home", ANYWHERE, 390, 960)
    assert (van.max_hours, van.max_stops, van.reload, van.reload_min) == (8.5, 40, True, 20)
    assert (van.break_min, van.break_from, van.break_until) == (30, 660, 780)
    assert (van.has, van.speed_factor, van.cost_per_km) == (("lift", "cool"), 0.9, 0.4)


def test_a_fleet_survives_the_editors_table():
    written = fleet("name,count,capacity_kg,shift_end,has\nVan,2,800,16:00,\nBike,1,,,a;b").fleet
    assert fleet(csv_bytes(fleet_table(written, ()))).fleet == written


def test_a_row_per_vehicle_adds_up_to_types_without_those_in_the_workshop():
    listed = fleet(
        "Fahrzeugtyp;Nutzlast (kg);zul. Gesamtgewicht;Arbeitsbeginn;Status\n"
        "Sprinter;900;3500;06:00;aktiv\nSprinter;900;3500;06:00;aktiv\n"
        "Sprinter;900;3500;06:00;Werkstatt\nLKW;2700;7490;07:00;aktiv"
    )
    read = [(each.name, each.count, each.limits, each.shift_start) for each in listed.fleet.types]
    assert read == [("Sprinter", 2, {"kg": 900}, 360), ("LKW", 1, {"kg": 2700}, 420)]
    assert listed.reading.doubts == (("zul. Gesamtgewicht", "a load"),)


def test_a_vehicles_own_weight_is_no_capacity_and_an_unavailable_one_stays_home():
    listed = fleet("id,payload_t,weight_kg,available\nT1,1.5,2100,yes\nT2,3,4000,no")
    assert [each.limits_for(["kg"])["kg"] for each in listed.fleet.types] == [1500]


def test_one_workbook_gives_orders_and_vehicles_by_the_names_of_its_sheets():
    rich = [["name", "weight_kg", "start time", "end time"], ["Rich", 5, "08:00", "17:00"]]
    bare = [["name"], ["Bare"]]
    assert fleet(workbook(Orders=rich, Vehicles=bare)).fleet.types[0].name == "Bare"
    assert read_stops(upload(workbook(Fleet=rich, Monday=bare))).stops.ids == ("Bare",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("colour\nred", "no column for name"),
        ("name,count\nVan,1.5", "row 2, column count: '1.5'"),
        ("name,count\nVan,1000000", "too many"),
        ("name,reload\nVan,maybe", "neither yes nor no"),
    ],
)
def test_a_bad_fleet_is_refused_with_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        fleet(content)


def test_a_start_or_end_may_be_a_position():
    vehicles = fleet(
        "name,start_lat,start_lon,end_lat,end_lon\n"
        "Home,52.3000,10.5000,,\nYard,52.2001,10.5001,52.3000,10.5000\nPlain,,,,"
    ).fleet
    orders = read_stops(upload("id,lat,lon\nDepot,52.2,10.5\nA,52.25,10.5")).stops
    problem = make_problem(orders, assume(speed_kmh=30, spread=0.3), fleet=vehicles)
    home = "52.300000,10.500000"
    ends = [(kind.start, kind.end) for kind in problem.fleet.types]
    assert ends == [(home, None), ("Depot", home), (None, None)]
    assert (problem.stops[home].lat, problem.stops.customers) == (52.3, orders.customers)


def test_half_a_start_position_is_a_bad_row():
    with pytest.raises(InputError, match="row 3, column start_lat"):
        fleet("name,start_lat,start_lon\nVan,52.3001,10.5001\nBike,52.3001,")


def test_a_crew_is_no_capacity_and_a_shift_may_have_a_date():
    (van,) = fleet("vehicle_id,team_size,shift_start_at\nV,2,2026-03-02T06:30:00").fleet.types
    assert (van.limits, van.shift_start) == ({}, 390)


def test_a_payload_keeps_the_unit_in_its_cell():
    assert fleet("Vehicle,Payload\nVan,1.2 t").fleet.types[0].limits_for(["kg"])["kg"] == 1200


def test_a_fuel_tank_limits_no_load():
    assert fleet("name,Payload kg,Tank capacity (l)\nVan,900,70").fleet.types[0].limits == {
        "kg": 900
    }


@pytest.mark.parametrize(
    ("column", "left"),
    [("Next maintenance\nA,2026-04-01\nB,", ["A", "B"]), ("In maintenance\nA,yes\nB,no", ["B"])],
)
def test_only_a_vehicle_that_is_in_maintenance_now_is_left_out(column, left):
    assert [kind.name for kind in fleet(f"name,{column}").fleet.types] == left


@pytest.mark.parametrize(
    "shift", ["Shift\nVan,09:00-17:00", "Working hours\nVan,9:00-5:00", "Open,Close\nVan,9,5"]
)
def test_a_shift_in_one_cell_or_on_a_clock_of_12_hours(shift):
    read = read_fleet(upload(f"name,{shift}", "fleet.csv"), ReadOptions(clock_unit="12-hour"))
    assert (read.fleet.types[0].shift_start, read.fleet.types[0].shift_end) == (540, 1020)


@pytest.mark.parametrize(("numbers", "size"), [((3, 2), 5), ((1, 2), 2), ((101, 105), 2)])
def test_a_number_beside_each_type_counts_its_vehicles(numbers, size):
    assert fleet("Type,Number,Payload\nVan,{},900\nBike,{},90".format(*numbers)).fleet.size == size


@pytest.mark.parametrize("header", ["Cost per 100 km", "Kosten/100km"])
def test_a_cost_per_100_km_is_not_taken_for_one_per_km(header):
    listed = fleet(f"name,{header}\nVan,35")
    assert listed.fleet.types[0].cost_per_km < 1
    assert header in listed.reading.warnings[0]


@pytest.mark.parametrize(
    ("columns", "limits", "noted"),
    [
        ("Capacity,Weight (kg)\nVan,40,2100", {"": 40}, False),
        ("Weight (kg),Capacity (pallets)\nVan,2100,4", {"pallets": 4}, False),
        ("Kerb weight (kg),Leergewicht\nVan,2100,2100", {}, False),
        ("Capacity (m3),Weight capacity (kg)\nVan,8,900", {"m3": 8, "kg": 900}, False),
        ("Weight (kg)\nVan,900", {"kg": 900}, True),
        ("Weight (kg),Max weight (kg)\nVan,2100,900", {"kg": 900}, True),
    ],
)
def test_a_weight_is_a_capacity_only_for_want_of_another_and_with_a_note(columns, limits, noted):
    listed = fleet(f"name,{columns}")
    assert listed.fleet.types[0].limits == limits
    assert any("the most that a vehicle carries" in note for note in listed.report.notes) == noted


@pytest.mark.parametrize("cell", ["1\u00a0200.5", "1\u202f200.5", "1.2005E+03", "\uff11200.5"])
def test_a_loosely_named_column_of_amounts_is_found_however_they_are_spelled(cell):
    assert fleet(f"name,Weight (kg)\nVan,{cell}").fleet.types[0].limits == {"kg": 1200.5}


def test_a_weight_that_the_user_calls_a_capacity_is_one():
    options = ReadOptions(columns=(("capacity_kg", "Weight (kg)"),))
    listed = read_fleet(upload("name,Capacity (m3),Weight (kg)\nVan,8,900"), options)
    assert (listed.fleet.types[0].limits, listed.report.notes) == ({"m3": 8, "kg": 900}, ())
