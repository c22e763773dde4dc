"""Which kind a log is and which column is which, where the headers leave room for doubt."""

import gzip

import numpy as np
import pandas as pd
import pytest

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers import read_log
from itt_core.readers.formats import delimited, encoding
from tests.readers.files import log, pings, upload

VIENNA = "48.2082,16.3738"


def answered(content, answer):
    """The log as read once its question has been given the answer that contains this text."""
    with pytest.raises(AmbiguousInputError) as asked:
        log(content)
    (value,) = (value for label, value in asked.value.choices.items() if answer in label)
    return log(content, **{asked.value.option: value})


def track(vehicle, rows=300, lat=48.2, second=0):
    times = pd.date_range("2026-03-02 08:00", periods=rows, freq="60s") + pd.Timedelta(second, "s")
    north = lat + 0.0002 * (np.arange(rows) % 40)
    return pd.DataFrame({"pojazd": vehicle, "time": times, "lat": north.round(5), "lon": 16.3738})


@pytest.fixture(params=["parsed whole", "in windows", "gzip in windows"])
def long_file(request, monkeypatch):
    """Makes a file of a few hundred rows one whose first part is only a small share."""
    monkeypatch.setattr(encoding, "_FIRST_CHUNK_BYTES", 2_000)
    if "windows" in request.param:
        monkeypatch.setattr(delimited, "_SMALL_BYTES", 0)
        monkeypatch.setattr(delimited, "_WINDOW_BYTES", 300)
    pack = gzip.compress if "gzip" in request.param else bytes
    return lambda *tables: pack(pd.concat(tables).to_csv(index=False).encode())


@pytest.mark.parametrize("lat", [48.3, 48.21], ids=["far apart", "close together"])
def test_an_export_sorted_by_an_unnamed_vehicle_keeps_them_apart(long_file, lat):
    read = log(long_file(track("W-1"), track("W-2", lat=lat, second=30)))
    assert read.pings["vehicle"].value_counts().to_dict() == {"W-1": 300, "W-2": 300}


def test_the_time_zone_is_not_that_of_the_first_rows(long_file):
    factory = track("W-1", 60).assign(lat=22.5431, lon=114.0579)
    assert log(long_file(factory, track("W-1", 600))).timezone == "Europe/Vienna"


def test_a_vehicle_column_that_starts_empty_still_names_the_vehicles(long_file):
    table = pd.concat([track("", 60), track("W-1")]).rename(columns={"pojazd": "vehicle"})
    assert log(long_file(table)).report.counts == {"no vehicle": 60}


def test_dates_that_change_their_order_far_down_are_asked_about(long_file):
    parts = (track("W-1").assign(time=f"{day}/2026 08:00") for day in ("13/04", "04/14"))
    with pytest.raises(AmbiguousInputError, match="contradict"):
        log(long_file(*parts))


def test_the_id_of_something_unknown_is_the_vehicle_only_if_the_tracks_say_so():
    table = track("").drop(columns="pojazd").assign(antenna_id=np.arange(300) // 20 % 3)
    assert log(table.to_csv(index=False)).pings["vehicle"].nunique() == 1
    rows = "".join(f"{n % 2},P{n},2026-03-02 08:0{n},2026-03-02 08:1{n}\n" for n in range(4))
    read = answered(f"tram_id,place,arrival,departure\n{rows}", "tram_id")
    assert read.visits["vehicle"].tolist() == ["0", "1", "0", "1"]


def test_a_flag_that_comes_and_goes_is_no_vehicle():
    table = track("").drop(columns="pojazd").assign(hired=np.arange(300) // 20 % 2)
    read = log(table.to_csv(index=False, header=False), swap_lat_lon=False)
    assert read.pings["vehicle"].nunique() == 1


@pytest.mark.parametrize(
    "headers",
    ["serverTime,locTime", "received_at,captured_at", "timestamp,gps_time", "czas1,czas2"],
)
def test_the_fixs_own_time_is_preferred_to_its_receipt(headers):
    read = log(f"{headers},lat,lon\n2026-03-02 08:00:05,2026-03-02 08:00:00,{VIENNA}")
    assert pings(read)[0][1] == "2026-03-02 08:00:00"


def test_a_column_of_days_yields_to_one_with_the_time():
    rows = "".join(f"1772406000,{1_772_434_800 + 60 * n},{VIENNA}\n" for n in range(4))
    assert pings(log(f"date,odczyt,lat,lon\n{rows}"))[1][1] == "2026-03-02 08:01:00"


def test_other_pairs_of_times_are_asked_about_by_their_whole_names():
    first, second = (f"export_of_the_telematics_portal_2026_{end}" for end in ("acked", "raised"))
    content = f"{first},{second},lat,lon\n2026-03-02 09:00,2026-03-02 08:00,{VIENNA}"
    assert pings(answered(content, second))[0][1] == "2026-03-02 08:00:00"


def test_unnamed_coordinates_that_lie_on_land_either_way_are_asked_about():
    content = "2026-03-02 08:00,16.3738,48.2082"
    assert pings(answered(content, "Vienna"))[0][2:] == (48.2082, 16.3738)
    assert pings(log(content, timezone="Europe/Vienna"))[0][2:] == (48.2082, 16.3738)


def test_the_ends_of_a_drive_are_not_told_by_their_order():
    row = f"\n2026-03-02 08:00,{VIENNA},48.2512,16.4011,12"
    unknown = "start time,kupujacy_lat,kupujacy_lon,sklep_lat,sklep_lon,minutes"
    named = "start time,customer_lat,customer_lon,restaurant_lat,restaurant_lon,minutes"
    for read in (answered(unknown + row, "sklep_lat"), log(named + row)):
        assert read.legs.loc[0, ["origin_lat", "destination_lat"]].tolist() == [48.2512, 48.2082]


def test_unnamed_times_of_a_drive_are_told_by_which_is_earlier():
    read = log("from,to,koniec,poczatek\nA,B,2026-03-02 08:20,2026-03-02 08:00")
    assert read.legs.loc[0, "duration_s"] == 1200


def test_positions_in_one_cell_are_used_or_named():
    row = f'\nA,B,2026-03-02 08:00,10,"{VIENNA}","48.2512,16.4011"'
    used = log("from,to,departure,minutes,Org_lat_lon,Des_lat_lon" + row)
    assert used.legs.loc[0, "destination_lon"] == 16.4011
    unused = log("from,to,departure,minutes,skad,dokad" + row)
    assert "were not used: skad, dokad" in unused.report.notes[0]


@pytest.mark.parametrize(
    "headers",
    [
        "Targa,Ora inizio,Ora fine,Indirizzo di partenza,Indirizzo di arrivo",
        "Kennzeichen,Startzeit,Endzeit,Startort,Zielort",
        "Matrícula,Hora de salida,Hora de llegada,Origen,Destino",
        "Kenteken,Vertrektijd,Aankomsttijd,Startadres,Eindadres",
        "Véhicule,Heure de départ,Heure d'arrivée,Lieu de départ,Lieu d'arrivée",
        "Placa,Início,Fim,Endereço inicial,Endereço final",
    ],
)
def test_trips_in_other_languages(headers):
    legs = log(f"{headers}\nW-1,2026-03-02 08:00,2026-03-02 08:20,A,B").legs
    assert legs.iloc[0, :5].tolist() == ["A", "B", pd.Timestamp("2026-03-02 08:00"), 1200, "W-1"]


@pytest.mark.parametrize(
    ("headers", "kind"),
    [
        ("vehicle,order_id,timestamp,planned_start,planned_end", "pings"),
        ("vehicle,trip_id,timestamp,start_time,end_time", "pings"),
        ("vehicle,stop_id,arrival,planned_arrival,planned_departure", "scans"),
    ],
)
def test_columns_that_describe_the_whole_trip_do_not_make_its_rows_visits(headers, kind):
    rows = "".join(
        f"W-1,{n if kind == 'scans' else 7},2026-03-02 08:0{n},2026-03-02 08:00,2026-03-02 09:00,"
        f"{VIENNA}\n"
        for n in range(6)
    )
    assert log(f"{headers},lat,lon\n{rows}").kind == kind


def test_drives_that_name_only_their_end_are_not_taken_for_stays():
    content = (
        "Device,Start Time,End Time,Distance,Location\n1,2026-03-02 08:00,2026-03-02 08:20,7,A"
    )
    assert answered(content, "stay").kind == "visits"
    with pytest.raises(InputError, match="no column for origin"):
        answered(content, "drive")


def test_a_refusal_names_every_candidate_and_the_remedy():
    extras = "".join(f"Extra {n}," for n in range(50))
    content = f"{extras}time,lat,szerokosc\n{',' * 50}2026-03-02 08:00,{VIENNA}"
    with pytest.raises(InputError, match=r"could be in szerokosc\..*--column lon=HEADER"):
        log(content)


def test_an_order_list_in_a_folder_is_not_taken_for_scans(tmp_path):
    (tmp_path / "orders.csv").write_text(f"order id,delivery time,lat,lon\n1,08:00,{VIENNA}")
    track("W-1", 3).to_csv(tmp_path / "pings.csv", index=False)
    read = read_log(tmp_path)
    assert (read.kind, len(read.pings)) == ("pings", 3)


def test_a_short_table_without_a_header_is_found_below_many_titles():
    titles = "Logger 3000\nWGS 84\nHeights in feet\nReserved\n"
    assert len(log(f"{titles}37.75134,-122.39488,2026-03-02,08:00:00").pings) == 1


def test_a_date_of_six_digits_is_not_taken_for_a_spreadsheets_count_of_days():
    with pytest.raises(InputError, match="unreadable time"):
        log(f"date,time,lat,lon\n040326,08:00:00,{VIENNA}")


def test_cells_between_spaces():
    read = read_log(upload("37.75134 -122.39488 1772467200\n37.75234 -122.39488 1772467260"))
    assert pings(read)[1][1:] == ("2026-03-02 08:01:00", 37.75234, -122.39488)


def test_routes_that_run_at_once_are_not_one_track_and_a_flag_is_no_vehicle():
    rows = [
        f"R{route},2026-03-02 08:{15 * step + route:02}:00,52.2{route}{step}1,10.521,{step % 2}"
        for route in (1, 2)
        for step in range(4)
    ]
    read = log("\n".join(["route_id,ts,lat,lon,idle_flag", *rows]))
    assert read.pings["vehicle"].value_counts().to_dict() == {"R1": 4, "R2": 4}


def test_a_stop_report_asks_whether_a_column_with_an_unknown_name_holds_its_vehicles():
    rows = (
        f"{van},2026-03-16 08:{at}0,2026-03-16 08:{at}5,Inn {at}" for at, van in enumerate("ABAB")
    )
    content = "\n".join(["Rendszam,arrival,departure,customer", *rows])
    with pytest.raises(AmbiguousInputError, match="which vehicle a row is of: Rendszam, or none"):
        log(content)


def test_a_line_in_one_cell_is_not_taken_for_its_first_point():
    with pytest.raises(InputError, match="no column for lat"):
        log('taxi,time,path\n7,2026-03-16 08:00,"[[16.3711,48.2011],[16.3722,48.2022]]"')


def test_a_count_of_seconds_beside_a_column_of_days_is_the_time():
    read = log(
        "1773648000,2026-03-16,48.2011,16.3711\n1773648060,2026-03-16,48.2022,16.3722",
        swap_lat_lon=False,
    )
    assert [at for _, at, _, _ in pings(read)] == ["2026-03-16 09:00:00", "2026-03-16 09:01:00"]


def test_degrees_and_minutes_beside_their_hemispheres():
    read = log("time,lat,N/S,lon,E/W\n2026-03-16 08:00,3327.000,S,07039.000,W")
    assert pings(read)[0][2:] == pytest.approx((-33.45, -70.65))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Time,AM/PM", "2026-03-02 01:30:00,PM"),
        ("Date,Time,Period", "2026-03-02,1:30,pm"),
        ("Time,AM/PM", "2026-03-02 13:30:00,PM"),
        ("Time,Time zone", "2026-03-02 12:30:00,UTC"),
        ("Local time,Time zone", "2026-03-02 13:30:00,UTC"),
    ],
)
def test_a_column_beside_the_time_may_complete_it(header, cells):
    read = log(f"vehicle,lat,lon,{header}\nA,{VIENNA},{cells}")
    assert read.pings["timestamp"][0] == pd.Timestamp("2026-03-02 13:30", tz="Europe/Vienna")


@pytest.mark.parametrize(("header", "cell"), [("Shift", "AM"), ("Server time zone", "UTC")])
def test_a_column_about_something_else_leaves_the_time_alone(header, cell):
    read = log(f"vehicle,lat,lon,time,{header}\nA,{VIENNA},2026-03-02 12:30,{cell}")
    assert read.pings["timestamp"][0] == pd.Timestamp("2026-03-02 12:30", tz="Europe/Vienna")


def test_a_clock_that_lost_its_am_and_pm_is_refused():
    rows = f"vehicle,lat,lon,time\nA,{VIENNA},2026-03-02 12:59\nA,{VIENNA},2026-03-0{{}} 01:00"
    with pytest.raises(InputError, match="from 12 to 1"):
        log(rows.format(2))
    assert len(log(rows.format(3)).pings) == 2
