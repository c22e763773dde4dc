"""Order lists in the shapes that other systems export."""

from datetime import date

import pytest

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.fleet import VehicleType
from itt_core.readers import EVERY_DAY, ReadOptions, read_days, read_depots
from itt_core.readers.stop_lists.barred import read_barred
from itt_core.readers.stop_lists.reading import read_edited_stops
from itt_core.readers.tables.reading import BadRowsError
from tests.readers.files import stops, upload, workbook


def days(content, **options):
    return read_days(upload(content, "orders.csv"), ReadOptions(**options))


def window(cells, headers="window_start,window_end", **options):
    return stops(f"id,{headers}\nA,{cells}", **options).stops.depot.windows


@pytest.mark.parametrize(
    "headers",
    [
        "task_ref;job_latitude;job_longitude;tw_from;tw_to;site_service_time_min;gross_weight_kg",
        "Auftragsnr.;Breite;Länge;Anlieferung von;Anlieferung bis;Standzeit (Min.);Gewicht (kg)",
        "N° commande;Lat;Long;Heure de début;Heure de fin;Temps d'arrêt (min);Poids (kg)",
        "ID de referencia;Latitud;Longitud;Hora inicial;Hora final;Tiempo de servicio;Peso kg",
        "Nº Pedido;Latitude;Longitude;Janela início;Janela fim;Tempo de atendimento;Peso (kg)",
        "Codice;Latitudine;Longitudine;Orario apertura;Orario chiusura;Tempo di scarico;Peso kg",
        "Ordernummer;Breedtegraad;Lengtegraad;Venstertijd van;Venstertijd tot;Lostijd;Gewicht kg",
    ],
)
def test_headers_are_matched_by_their_words_in_seven_languages(headers):
    stop = days(f"{headers}\nA1;48.2082;16.3738;09:00;11:30;12;80")[0].stops.depot
    read = stop.id, stop.lat, stop.lon, stop.windows, stop.service_min, stop.delivered
    assert read == ("A1", 48.2082, 16.3738, ((540, 690),), 12, {"kg": 80})


def test_the_weight_of_a_package_is_no_count_of_packages():
    stop = days("id,package_weight,package_volume,packages\nA,7.5,0.2,3")[0].stops.depot
    assert stop.delivered == {"weight": 7.5, "volume": 0.2, "parcels": 3}


@pytest.mark.parametrize("header", ["Weight", "demand_kgs", "Peso (kg)"])
def test_a_weight_meets_the_fleets_kilograms_however_it_is_called(header):
    units = days(f"id,{header}\nDepot,0\nA,5")[0].stops.units
    van = VehicleType(capacities={"m3": 6, "kg": 800})
    assert van.limits_for(units)[units[0]] == 800


@pytest.mark.parametrize(
    "windows",
    ["[[32400, 36000], [50400, 54000]]", '[{"from": "9:00", "to": 10}, {"from": 14, "to": 15}]'],
)
def test_windows_in_a_list_within_a_json_record(windows):
    listed = stops(f'[{{"id": "A", "time_windows": {windows}}}]')
    assert listed.stops.depot.windows == ((540, 600), (840, 900))


def test_a_vehicle_carries_the_gross_weight():
    assert stops("id,net weight kg,gross weight kg\nA,4,5").stops.depot.demand == 5


@pytest.mark.parametrize(
    ("cells", "headers", "expected"),
    [
        ("540,930", "window_start,window_end", (540, 930)),
        ("1080,1140", "from_time_min,to_time_min", (1080, 1140)),
        ("0930,1145", "window_start,window_end", (570, 705)),
        ("32400,43200", "tw_start,tw_end", (540, 720)),
        ("8.30,12", "opens,closes", (510, 720)),
        ("23:30,01:15", "window_start,window_end", (1410, 1515)),
        ("480-725", "time window", (480, 725)),
        ("0800-1130", "time window", (480, 690)),
        ("540,660", "ready,due", (540, 660)),
        ("9-5", "window", (540, 1020)),
        ("Nachmittag", "Zeitfenster", (720, 1080)),
        ("Morning (8-11)", "slot", (480, 660)),
    ],
)
def test_a_window_is_read_as_its_writer_meant_it(cells, headers, expected):
    assert window(cells, headers) == (expected,)


def test_the_hours_of_a_part_of_the_day_are_stated():
    assert "morning was taken to end at 12:00" in stops("id,slot\nA,morning").report.notes[0]


def test_small_minutes_are_asked_about():
    headers = "window_start_min,window_end_min"
    with pytest.raises(AmbiguousInputError, match="How do these numbers count"):
        window("30,90", headers)
    assert window("30,90", headers, clock_unit="minutes-after-start") == ((510, 570),)


@pytest.mark.parametrize("ranked", ["economy,standard,express", "C,B,A", "P3,P2,P1", "1,2,3"])
def test_priorities_keep_their_order(ranked):
    rows = "".join(f"\nS{at},{cell}" for at, cell in enumerate(ranked.split(",")))
    listed = stops(f"id,priority{rows}")
    low, middle, high = (stop.priority for stop in listed.stops)
    assert low < middle < high
    assert any("most urgent" in note for note in listed.report.notes) == (ranked == "1,2,3")


@pytest.mark.parametrize("name", ["Depot", "Main warehouse", "Lager Nord", "Leeds Depot"])
def test_a_row_that_is_called_a_depot_is_the_depot(name):
    listed = stops(f"name,demand,priority\nHome Depot,4,low\nMill,2,high\n{name},0,depot")
    assert (listed.stops.ids, listed.reading.depot_assumed) == ((name, "Home Depot", "Mill"), False)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("Inn,4,\nMill,2,", "It looks like an order, as it has a load"),
        ("Inn,,8-9\nMill,,10-11", "a customer's window"),
        ("Customer 1,,\nCustomer 2,,", "an order's name"),
        ("Inn,4,", "nothing to deliver"),
        ("Inn,0,6-18\nMill,2,6-18", "the first, Inn, was taken as the depot.$"),
    ],
)
def test_a_first_row_that_became_the_depot_is_named(rows, said):
    assert said in stops(f"id,demand,window\n{rows}").report.notes[-1] + "$"


@pytest.mark.parametrize("column", ["warehouse\nA,4,1\nB,5,1", "type\nA,4,shop\nB,5,warehouse"])
def test_an_order_from_or_for_a_warehouse_is_no_depot(column):
    assert stops(f"id,demand,{column}").reading.depot_assumed


def test_the_end_of_the_day_is_no_deadline():
    listed = stops("Package ID,Delivery Deadline\n1,EOD\n2,10:30 AM\n3,EOD").stops
    assert [(stop.id, stop.window_end) for stop in listed] == [("1", None), ("2", 630), ("3", None)]


def test_a_depot_from_its_own_file_or_sheet_frees_the_first_order():
    orders = [["id", "demand"], ["Inn", 4], ["Mill", 2]]
    depots = [["code", "lat", "lon"], ["W1", 48.2082, 16.3738]]
    listed = days(workbook(Orders=orders))[0].with_depots(read_depots(upload(workbook(A=depots))))
    assert listed.stops.ids == ("W1", "Inn", "Mill")
    assert days(workbook(Depot=depots, Orders=orders))[0].stops == listed.stops


def test_one_origin_beside_every_order_is_the_depot_and_several_are_a_doubt():
    rows = "id,store_lat,store_lon,customer_lat,customer_lon\nA,48.201,16.371,48.211,16.351\n"
    listed = stops(rows + "B,48.201,16.371,48.221,16.381")
    assert [(s.id, s.lat) for s in listed.stops] == [
        ("Depot", 48.201),
        ("A", 48.211),
        ("B", 48.221),
    ]
    listed = stops(rows + "B,48.301,16.471,48.221,16.381")
    assert (listed.stops.ids, listed.reading.doubts[0]) == (("A", "B"), ("store_lat", "a position"))


def test_a_list_of_pickups_has_its_stops_at_the_pickup_positions():
    assert stops("id,pickup_lat,pickup_lon\nA,48.201,16.371").stops.depot.lat == 48.201


@pytest.mark.parametrize("column", ["type\nA,2,delivery\nB,3,Abholung", "Pickup\nA,2,no\nB,3,TRUE"])
def test_the_load_of_a_pickup_row_is_collected(column):
    listed = stops(f"id,quantity,{column}").stops
    assert [(stop.demand, stop.pickup) for stop in listed] == [(2, 0), (0, 3)]


def test_the_lines_of_an_order_add_up_unless_they_may_repeat_its_total():
    rows = "order no,address,sku,weight kg\n7,Mill Lane 1,tea,10\n8,Inn Road 2,tea,4\n7,,mug,"
    assert [(s.id, s.demand) for s in stops(rows + "5").stops] == [("7", 15), ("8", 4)]
    for other in (rows + "10", rows.replace("7,,", "7,Elm Road 3,") + "5"):
        with pytest.raises(InputError, match="7 is in row 2 too"):
            stops(other)


def test_a_customers_orders_stay_apart():
    assert stops("customer id,kg\n7,10\n7,5").stops.ids == ("7", "7 (2)")


def test_cancelled_orders_are_left_out_with_a_note():
    listed = stops("id,status,demand\nA,open,1\nB,Cancelled,lots\nC,,3")
    assert listed.stops.ids == ("A", "C")
    assert listed.report.notes[0].endswith("their column status says Cancelled: 3.")


@pytest.mark.parametrize(
    ("column", "look"),
    [
        ("Foo\nA,1,09:30\nB,1,10:00", "a time"),
        ("Foo\nA,1,09:30-10:00\nB,1,", "a time"),
        ("Weight 2\nA,1,4\nB,1,5", "a load"),
        ("Truck\nA,1,T1\nB,1,T2", "a vehicle"),
        ("XCOORD.\nA,1,40\nB,1,45", "a position"),
        ("UoM\nA,1,kg\nB,1,t", "each row's own unit of load"),
        ("Closed days\nA,1,Wed\nB,1,", "a day of delivery"),
        ("depot\nA,1,North\nB,1,South", "each order's own depot"),
        ("Weight (lb)\nA,1,2.2\nB,1,2.2", "a load"),
        ("Unit volume\nA,1,0.2\nB,1,0.3", "a load"),
        ("Tuesday\nA,1,x\nB,1,", "a day of delivery"),
    ],
)
def test_an_unused_column_that_may_matter_is_a_warning_until_it_is_settled(column, look):
    header, content = column.partition("\n")[0], f"id,weight,{column}"
    assert f"looks like {look}: {header} " in stops(content).reading.warnings[0]
    assert stops(content, columns=(("unused", header),)).reading.warnings == ()


def test_a_list_of_several_days_asks_which_or_gives_each():
    content = "wave_id,stop no\nW1,1\nW1,2\nW2,1\nW2,3"
    with pytest.raises(AmbiguousInputError, match="2 days, told apart by wave_id") as asked:
        days(content)
    assert list(asked.value.choices) == ["W1", "W2"]
    assert days(content, day="w2")[0].stops.ids == ("1", "3")
    assert [each.stops.ids for each in days(content, day=EVERY_DAY)] == [("1", "2"), ("1", "3")]


def test_windows_with_dates_fall_on_their_own_days():
    listed = days(
        "id,window_start,window_end\nDepot,,\nNight,2027-05-04 00:15,2027-05-04 01:00\n"
        "Later,2027-05-06 22:00,2027-05-06 23:00\nLong,2027-05-02 08:00,2027-05-05 09:00",
        day="2027-05-03",
        day_start=21 * 60,
    )[0]
    assert listed.day == date(2027, 5, 3)
    read = [(stop.id, stop.window_start, stop.window_end) for stop in listed.stops.customers]
    assert read == [("Night", 1455, 1500), ("Long", None, None)]


def test_bad_rows_are_shown_together_and_can_be_mended_or_skipped():
    content = "id,demand\nA,1\nB,lots\nC,-2\nD,4"
    with pytest.raises(BadRowsError) as refused:
        stops(content)
    assert refused.value.rows["id"].to_dict() == {3: "B", 4: "C"}
    listed = stops(content, mended=((3, "demand", "9"),), skip_bad_rows=True)
    assert [(stop.id, stop.demand) for stop in listed.stops] == [("A", 1), ("B", 9), ("D", 4)]
    assert listed.report.notes[0].endswith("are in no plan: 4.")


def test_barred_vehicles_hold_on_their_day_and_whatever_the_case_of_the_id():
    barred = read_barred(upload("route_id,customer_code,vehicle_code\n1,k 1,T3\n2,K1,T4\n1,K9,T3"))
    listed, notes = barred.applied(stops("id\nDepot\nK1").stops, "1", None)
    assert listed["K1"].barred == ("T3",)
    assert notes[0].endswith("not on this list: K9.")


def test_a_shops_export_gives_one_stop_for_each_order_that_stands():
    listed = days(
        "Name,Paid at,Lineitem quantity,Billing Street,Shipping Street,Shipping Zip,"
        "Cancelled at,Id\n"
        "#1,2026-03-01 09:00,1,1 Bank Row,5 Mill Lane,'01067,,71\n"
        "#1,,1,,,,,\n"
        "#2,2026-03-01 10:00,4,2 Bank Row,6 Mill Lane,'01069,2026-03-01 11:00,72\n"
        "#2,,2,,,,,\n"
        "#3,2026-03-02 10:00,3,3 Bank Row,7 Mill Lane,'01097,,73\n"
    )[0]
    assert [(stop.id, stop.address, stop.delivered) for stop in listed.stops] == [
        ("71", "5 Mill Lane, 01067", {"pieces": 2}),
        ("73", "7 Mill Lane, 01097", {"pieces": 3}),
    ]
    assert listed.reading.doubts == ()


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Sale Date", "2026-03-01"),
        ("Date Shipped", "2026-03-01"),
        ("Item Number", "4711"),
        ("Paketnummer", "4711"),
        ("Shipping And Handling", "3.99"),
        ("Shipping Service", "2Day"),
    ],
)
def test_what_a_shop_records_of_a_sale_is_no_day_load_or_stay(header, cell):
    assert dict(days(f"id,{header}\nA,{cell}")[0].reading.columns) == {"id": "id"}


def test_a_buyers_address_is_taken_where_there_is_no_other():
    assert days("id,Buyer Address\nA,5 Mill Lane")[0].stops.depot.address == "5 Mill Lane"


def test_a_workbook_with_a_sheet_for_each_day_asks_which():
    tabs = {"Monday": "A", "2026-03-03": "B"}
    book = workbook(**{tab: [["id", "demand"], ["Depot"], [row, 1]] for tab, row in tabs.items()})
    with pytest.raises(AmbiguousInputError) as asked:
        read_days(upload(book, "orders.xlsx"), is_interactive=True)
    assert (asked.value.option, list(asked.value.choices)) == ("sheet", list(tabs))
    assert days(book, day="monday")[0].stops.ids == ("Depot", "A")
    for answer in ({"sheet": "2026-03-03"}, {"day": "2026-03-03"}):
        listed = days(book, **answer)[0]
        assert (listed.stops.ids, listed.day) == (("Depot", "B"), date(2026, 3, 3))


def test_an_id_typed_twice_into_the_editor_is_refused():
    with pytest.raises(InputError, match="A is in row 3 too"):
        read_edited_stops(b"id,demand\nDepot,\nA,1\nA,2\n")


def test_p_beside_d_is_a_pickup():
    listed = stops("id,Type,demand\nA,D,2\nB,P,3").stops
    assert [(stop.demand, stop.pickup) for stop in listed] == [(2, 0), (0, 3)]


def test_the_shipping_address_is_taken_and_a_refunded_order_left_out():
    listed = stops(
        "Order Number,Order Status,Address 1&2 (Billing),Address 1&2 (Shipping)\n"
        "5,Processing,1 Bank Row,5 Mill Lane\n6,Refunded,2 Bank Row,6 Mill Lane"
    )
    assert [stop.address for stop in listed.stops] == ["5 Mill Lane"]


def most_urgent(content, is_interactive=False, **options):
    listed = read_days(upload(content, "orders.csv"), ReadOptions(**options), is_interactive)
    return max(listed[0].stops, key=lambda stop: stop.priority).id


@pytest.mark.parametrize(
    ("header", "is_interactive"), [("Priority", True), ("Delivery priority", False)]
)
def test_priorities_that_may_count_either_way_are_a_question(header, is_interactive):
    content = f"id,{header}\nDepot,\nOne,1\nTwo,2\nThree,3"
    with pytest.raises(AmbiguousInputError) as asked:
        most_urgent(content, is_interactive)
    answers = asked.value.choices.items()
    assert {text: most_urgent(content, is_interactive, columns=c) for text, c in answers} == {
        "1 is the most urgent": "One",
        "3 is the most urgent": "Three",
    }


@pytest.mark.parametrize(
    ("header", "cells", "is_interactive"),
    [
        ("priority", ("1", "3"), True),
        ("Priority", ("1", "3"), False),
        ("priority_rank", ("3", "1"), True),
        ("priority_rank", ("", "1"), True),
        ("Priority", ("3 - Low", "1 - High"), True),
        ("Priority", ("P1", "P0"), True),
        ("Priority", ("0", "1"), True),
    ],
)
def test_priorities_that_leave_no_doubt(header, cells, is_interactive):
    content = f"id,{header}\nLater,{cells[0]}\nFirst,{cells[1]}"
    assert most_urgent(content, is_interactive) == "First"


@pytest.mark.parametrize(
    ("content", "loads"),
    [
        ("Weight\nA,1.2 t\nB,0.5 t", [{"t": 1.2}, {"t": 0.5}]),
        ("demand\nA,12 kg\nB,1.2 t\nC,3kg", [{"kg": 12}, {"kg": 1200}, {"kg": 3}]),
        ("Weight (kg)\nA,2 Tonnen\nB,40", [{"kg": 2000}, {"kg": 40}]),
        ("Weight,Weight unit\nA,200,lb\nB,30,LBS", [{"lb": 200}, {"lb": 30}]),
        ("Volume,Volume UoM\nA,2,m3\nB,500,l", [{"m3": 2}, {"m3": 0.5}]),
    ],
)
def test_a_load_keeps_the_unit_that_its_row_gives(content, loads):
    read = [stop.delivered for stop in days(f"id,{content}")[0].stops]
    assert [{unit: n for unit, n in each.items() if n} for each in read] == loads


@pytest.mark.parametrize(
    "content", ["Weight (kg)\nA,20\nB,2 m3", "Weight,Weight unit\nA,20,kg\nB,2,stone"]
)
def test_a_load_in_a_unit_that_cannot_be_converted_is_refused(content):
    with pytest.raises(BadRowsError, match=r"row 3.* kg"):
        days(f"id,{content}")


@pytest.mark.parametrize(
    ("cell", "meant"),
    [("1-3", (780, 900)), ("11:00-1:00", (660, 780)), ("by 3", (0, 900)), ("5-7", (1020, 1140))],
)
def test_a_window_that_may_be_in_the_afternoon_is_a_question(cell, meant):
    content = f"id,window\nA,{cell}\nB,9-11\nC,5-10"
    with pytest.raises(AmbiguousInputError, match="12 hours or 24"):
        read_days(upload(content), is_interactive=True)
    listed = stops(content, clock_unit="12-hour").stops
    read = [(stop.window_start or 0, stop.window_end) for stop in listed]
    assert read == [meant, (540, 660), (300, 600)]


@pytest.mark.parametrize(
    ("other", "options"),
    [
        ("14-16", {"clock_unit": "12-hour"}),
        ("09:00-11:00", {}),
        ("9am-11am", {}),
        ("9-11", {"day_start": 60}),
        ("9-11", {"clock_unit": "hours"}),
    ],
)
def test_a_window_in_the_small_hours_stays_there(other, options):
    assert stops(f"id,window\nA,2-4\nB,{other}", **options).stops.depot.windows == ((120, 240),)


def test_opening_hours_in_one_cell_are_a_window():
    assert window("08:00-17:00", "Opening hours") == ((480, 1020),)


def test_an_order_that_is_marked_as_cancelled_is_left_out():
    listed = stops("id,Cancelled,Maintenance\nDepot,,\nA,yes,no\nB,no,yes")
    assert listed.stops.ids == ("Depot", "B")


@pytest.mark.parametrize(("last", "is_named"), [("Open", True), ("Delivered", False)])
def test_a_delivered_order_among_open_ones_is_named(last, is_named):
    notes = stops(f"id,Order status\nDepot,\nA,Delivered\nB,{last}").report.notes
    assert any("Delivered are planned like the others: 3" in note for note in notes) == is_named


def test_a_column_of_yes_or_no_for_a_skill_is_a_doubt_until_it_is_given_its_role():
    content = "id,Tail lift required,Vehicle type\nA,yes,Truck\nB,no,Any"
    assert stops(content).reading.doubts == (("Tail lift required", "a skill"),)
    listed = stops(content, columns=(("needs", "Tail lift required"),)).stops
    assert [(s.needs, s.vehicles) for s in listed] == [(("tail lift",), ("Truck",)), ((), ())]


@pytest.mark.parametrize("header", ["Dock available", "Collect cash", "Last delivery date"])
def test_a_column_about_something_else_changes_no_order(header):
    one, other = ("2026-02-01", "2026-02-08") if "date" in header else ("yes", "no")
    listed = stops(f"id,demand,{header}\nDepot,0,{one}\nA,3,{one}\nB,4,{other}").stops
    assert [(stop.id, stop.demand) for stop in listed.customers] == [("A", 3), ("B", 4)]


def test_a_pickup_by_another_word_is_noted():
    notes = stops("id,demand,Freight type\nDepot,0,\nA,3,Collect\nB,4,Prepaid").report.notes
    assert "In Freight type, Collect was taken to mean a pickup." in notes


def test_a_customer_of_the_type_warehouse_is_no_depot():
    listed = stops("id,Customer type\nDepot,\nA,Warehouse\nB,Shop").stops
    assert [stop.id for stop in listed.customers] == ["A", "B"]


def test_a_depot_that_only_its_lack_of_a_load_shows_is_noted():
    notes = stops("name,demand\nCafe,4\nOffice Depot,\nBar,2").report.notes
    assert any(note.startswith("Office Depot was taken as the depot") for note in notes)


@pytest.mark.parametrize(("header", "kg"), [("Order weight kg", 120), ("Weight kg", 240)])
def test_an_orders_total_that_each_of_its_lines_repeats_counts_once(header, kg):
    listed = days(f"Order no,Qty,{header}\nDepot,,\n1,4,120\n1,6,120\n2,2,30")[0].stops
    assert listed["1"].delivered == {"": 10, "kg": kg}


@pytest.mark.parametrize(
    ("second", "ids"), [("Mill", ("Depot", "71", "72")), ("Spa", ("Depot", "Mill", "Spa", "Inn"))]
)
def test_a_column_called_order_holds_ids_only_if_each_is_one_customers(second, ids):
    listed = stops(f"Order,Customer,Qty\n,Depot,\n71,Mill,4\n71,{second},6\n72,Inn,2")
    assert listed.stops.ids == ids


def test_a_script_reads_an_early_round_with_a_note():
    listed = stops("id,window\nDepot,after 5:00\nA,4:30-6:00\nB,9-11")
    assert (listed.stops["A"].window_start, listed.stops["A"].window_end) == (270, 360)
    assert any("24-hour clock" in note for note in listed.report.notes)
    with pytest.raises(AmbiguousInputError, match="12 hours or 24"):
        stops("id,window\nA,4:30-6:00\nB,1-3")


@pytest.mark.parametrize(
    "content",
    [
        "name,Priority (1-5)\nD,\nA,1\nB,3",
        "name,Order\nD,0\nA,1\nB,2\nD,0",
        "name,weight,weight unit\nD,,\nA,4,kg\nB,5,KGM",
        "name,date\nD,\nA,24-03-25\nB,24-03-25",
    ],
)
def test_a_script_gets_no_question_about_a_plain_list(content):
    assert stops(content).stops.ids[:3] == ("D", "A", "B")


def test_a_list_of_several_days_with_dots_is_day_first():
    listed = days("id,date\nD,\nA,02.03.2026\nB,03.04.2026", day="*")
    assert [str(each.day) for each in listed] == ["2026-03-02", "2026-04-03"]


@pytest.mark.parametrize("headers", ["Closed from,Closed to", "Geschlossen von,Geschlossen bis"])
def test_the_hours_in_which_a_shop_is_closed_are_no_window(headers):
    listed = stops(f"name,{headers},Service\nDepot,,,\nA,12:00,13:00,1h15")
    assert (listed.stops["A"].window_start, listed.stops["A"].service_min) == (None, 75)
    assert "looks like a time" in listed.report.notes[-1]


def test_a_lists_only_date_is_noted_if_it_can_be_read_in_two_ways():
    listed = stops("id,date\nD,\nA,02/03/2026")
    assert listed.day is None
    assert "02/03/2026 was not used" in listed.report.notes[0]


@pytest.mark.parametrize(
    ("rows", "ids", "is_kept"),
    [
        ("A,2,yes,\nDepot,,no,\nB,1,no,", ("Depot", "A"), True),
        ("A,2,yes,\nYard,0,no,yes\nB,1,no,", ("Yard", "A"), True),
        ("Yard,0,no,\nA,2,yes,", ("Yard", "A"), True),
        ("Old,,no,yes\nNew,,yes,yes\nA,2,yes,", ("New", "A"), False),
        ("B,,no,\nDepot,,yes,\nA,2,yes,", ("Depot", "A"), False),
        ("B,1,no,\nA,2,yes,", ("A",), False),
    ],
)
def test_the_only_depot_stays_although_it_is_not_active(rows, ids, is_kept):
    listed = stops(f"id,demand,Active,depot\n{rows}")
    assert listed.stops.ids == ids
    assert any("kept as the depot" in note for note in listed.report.notes) == is_kept


def test_a_file_of_depots_loses_those_that_are_not_active():
    depots = read_depots(upload("id,Active\nNorth,no\nSouth,yes", "sites.csv"))
    assert [each.id for each in depots] == ["South"]
