import pickle

import pandas as pd
import pytest

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers import ReadOptions, log_files, preview, read_log
from itt_core.readers.formats import encoding
from tests.readers.files import KEPT, PINGS, log, pings, text, upload

CLEAN = text(PINGS)
LEGS = "origin,destination,departure,{}\n007,B,2026-03-02 08:00,{}\n"


def on(*days):
    return "time,lat,lon\n" + "".join(f"{day} 08:00,52.26,10.52\n" for day in days)


def days(read):
    return read.pings["timestamp"].dt.strftime("%d %b").tolist()


def test_each_bad_row_is_dropped_with_its_place_its_reason_and_its_cells():
    bad = {
        "a,2026-03-02 09:00,0,0": "position at 0/0",
        "a,2026-03-02 09:00,,10.5": "missing or unreadable position",
        "a,2026-03-02 09:00,95,10.5": "position off the globe",
        "a,yesterday,52.2,10.5": "missing or unreadable time",
        "a,1970-01-01 00:00,52.2,10.5": "impossible date",
        ",2026-03-02 09:00,52.2,10.5": "no vehicle",
    }
    read = log(CLEAN + "\n" + "\n".join(bad))
    assert pings(read) == KEPT
    assert read.pings["vehicle"].cat.categories.tolist() == ["007", "Müller 2"]
    assert (read.report.rows_read, read.report.rows_kept) == (9, 3)
    assert read.report.dropped.to_numpy().tolist() == [
        ["log.csv", row, reason, *line.split(",")]
        for row, (line, reason) in enumerate(bad.items(), 6)
    ]


def test_bad_legs_are_dropped():
    rows = ["A,,2026-03-02 09:00,60", *(f"A,B,2026-03-02 09:00,{s}" for s in (0, "?", 90_000))]
    read = log(LEGS.format("duration_s", 600) + "\n".join(rows))
    assert read.legs[["origin", "duration_s"]].to_numpy().tolist() == [["007", 600]]
    assert read.report.dropped["reason"].tolist() == [
        "no usable end place",
        "duration of zero or less",
        "missing or unreadable duration or arrival",
        "duration of more than a day",
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "log.csv is empty"),
        ("\n \n", "log.csv is empty"),
        (text(PINGS[:1]), "no row below its header"),
        (text(row[:3] for row in PINGS), "no column for lon. Its columns are vehicle, timestamp"),
        ("origin,destination,departure\nA,B,2026-03-02 08:00", "no column for duration_s"),
        ("time,lat,lon\n2026-03-02 08:00,0,0", r"no usable row. Dropped: position at 0/0 \(1\)"),
        ("date,lat,lon\n2026-03-02,52.2,10.5", "has dates but no times of day"),
    ],
)
def test_a_useless_file_says_why(content, message):
    with pytest.raises(InputError, match=message):
        log(content)


@pytest.mark.parametrize("content", ["", text(PINGS[:1]), "time,lat,lon\n2026-03-02 08:00,0,0"])
def test_one_day_of_many_may_be_empty(content):
    assert read_log(upload(content), allow_empty=True).pings.empty
    assert pings(read_log([upload(content), upload(CLEAN)])) == KEPT


def test_day_or_month_first_is_asked_only_if_no_date_shows_it():
    with pytest.raises(AmbiguousInputError, match="03/04/2026 08:00") as asked:
        log(on("03/04/2026"))
    assert "--" not in str(asked.value)
    answers = [{asked.value.option: value} for value in asked.value.choices.values()]
    assert [days(log(on("03/04/2026"), **each)) for each in answers] == [["03 Apr"], ["04 Mar"]]
    assert days(log(on("03/04/2026", "13/04/2026"))) == ["03 Apr", "13 Apr"]
    assert days(log(on("03/04/2026", "03/14/2026"))) == ["04 Mar", "14 Mar"]
    assert days(log(on("03.04.2026"))) == ["03 Apr"]
    assert (days(same := log(on("04/04/2026"))), same.day_first) == (["04 Apr"], None)


def test_dates_in_both_orders_are_asked_about():
    with pytest.raises(AmbiguousInputError, match="contradict"):
        log(on("13/04/2026", "04/14/2026"))


def test_a_date_far_down_or_in_another_file_settles_the_order(monkeypatch):
    monkeypatch.setattr(encoding, "_FIRST_CHUNK_BYTES", 200)
    assert days(log(on(*["03/04/2026"] * 50, "03/14/2026")))[0] == "04 Mar"
    read = read_log([upload(on("03/04/2026")), upload(on("03/14/2026"))])
    assert (days(read), read.day_first) == (["04 Mar", "14 Mar"], False)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Duration (min)", "12.5"), ("travelTimeSeconds", "750"), ("duration", "00:12:30")],
)
def test_a_durations_unit_comes_from_its_header_or_its_cells(header, cell):
    assert log(LEGS.format(header, cell)).legs["duration_s"].tolist() == [750]


@pytest.mark.parametrize("cell", ["12.5", "12:30"])
def test_a_duration_of_unknown_unit_is_asked_about(cell):
    with pytest.raises(AmbiguousInputError, match="unit") as asked:
        log(LEGS.format("duration", cell))
    assert "minutes" in asked.value.choices.values()
    read = log(LEGS.format("duration", cell), **{asked.value.option: "minutes"})
    assert read.legs["duration_s"].tolist() == [750]


@pytest.mark.parametrize("cell", ["600", "10", "0.16666667", "0.006944444"])
def test_the_distance_driven_shows_a_durations_unit(cell):
    trips = "start_lat,start_lon,end_lat,end_lon,start,duration\n52.25,10.5,52.28,10.5,{},{}"
    assert log(trips.format("2026-03-02 08:00", cell)).legs["duration_s"].tolist() == [600]


def test_dates_and_times_may_stand_apart_and_a_trip_may_pass_midnight():
    read = log("Date;From;To;Start;End\n31.03.2026;A;B;23:50;00:10\n")
    assert read.kind == "trips"
    assert read.legs.iloc[0, :4].tolist() == ["A", "B", pd.Timestamp("2026-03-31 23:50"), 1200]


@pytest.mark.parametrize("clock", ["8:30 AM", "083000", "0830", "0.354166667"])
def test_a_time_beside_its_date_in_any_spelling(clock):
    read = log(f"date,time,lat,lon\n2026-03-02,{clock},52.2,10.5")
    assert pings(read)[0][1] == "2026-03-02 08:30:00"


@pytest.mark.parametrize(
    "place", [(52.26, 10.52), (37.77, -122.42), (40.71, -74.0), (-33.9, 151.2)]
)
def test_swapped_latitude_and_longitude_are_noticed(place):
    read = log(f"time,lon,lat\n2026-03-02 08:00,{place[0]},{place[1]}")
    assert pings(read)[0][2:] == place
    assert any("swapped" in note for note in read.report.notes)


def test_a_swap_onto_land_is_noticed_from_the_time_zone_and_can_be_overruled():
    rome = "time,lat,lon\n2026-03-02 08:00,12.5,41.9"
    assert pings(log(rome))[0][2:] == (12.5, 41.9)
    assert pings(log(rome, timezone="Europe/Rome"))[0][2:] == (41.9, 12.5)
    assert pings(log(rome, timezone="Europe/Rome", swap_lat_lon=False))[0][2:] == (12.5, 41.9)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("position", '"-33.8551, 151.2001"'),
        ("geometry", "POINT (151.2001 -33.8551)"),
        ("latitudeE7,longitudeE7", "-338551000,1512001000"),
        ("lat,N/S,lon,E/W", "33.8551,S,151.2001,E"),
        ("X,Y", "151.2001,-33.8551"),
    ],
)
def test_other_ways_to_give_a_position(headers, cells):
    assert pings(log(f"time,{headers}\n2026-03-02 08:00,{cells}"))[0][2:] == (-33.8551, 151.2001)


@pytest.mark.parametrize("header", [[], [["pojazd", "czas", "szer", "dł"]]])
def test_columns_with_no_known_name_are_told_by_their_cells(header):
    read = log(text([*header, *PINGS[1:], *PINGS[1:]]))
    assert pings(read) == KEPT * 2
    assert "Going by their cells" in read.report.notes[0]


def test_the_mapping_is_shown_and_can_be_changed():
    content = "driver,van,sent,fixed,lat,lon\nAl,7,2026-03-02 08:05,2026-03-02 08:00,52.2,10.5"
    seen = preview(upload(content), "log")
    assert (seen.kind, seen.missing, seen.columns["vehicle"]) == ("pings", ("timestamp",), "van")
    assert seen.head["driver"].tolist() == ["Al"]
    chosen = (("timestamp", "FIXED"), ("vehicle", "driver"))
    assert pings(log(content, columns=chosen)) == [("Al", "2026-03-02 08:00:00", 52.2, 10.5)]
    unused = ReadOptions(columns=(("vehicle", ""),))
    assert "vehicle" not in preview(upload(content), "log", unused).columns


@pytest.mark.parametrize(
    ("choice", "message"), [(("lat", "Y"), "has no column Y"), (("speed", "lat"), "not a role")]
)
def test_a_wrong_mapping_is_refused(choice, message):
    with pytest.raises(InputError, match=message):
        log(CLEAN, columns=(choice,))


def test_a_folders_files_read_alike_together_and_one_by_one(tmp_path):
    names = ["van1-2026-03-02.csv", "van1_20260303.csv", "van2/2026-03-02.csv", "van2/track.csv"]
    (tmp_path / "van2").mkdir()
    for name in [*names, ".hidden.csv", "photo.jpg"]:
        (tmp_path / name).write_text(on("2026-03-02"))
    (tmp_path / "stops.csv").write_text("id,lat,lon\nA,52.2,10.5")
    together = read_log(tmp_path)
    files = pickle.loads(pickle.dumps([file.absolute() for file in log_files(tmp_path)]))
    apart = [row for file in files for row in pings(read_log(file, allow_empty=True))]
    assert pings(together) == apart
    assert [row[0] for row in apart] == ["van1", "van1", "van2", "van2"]
    assert "stops.csv was left out, as it is not a log." in together.report.notes
    with pytest.raises(InputError, match=r"stops\.csv has no column for timestamp"):
        read_log([tmp_path / names[0], tmp_path / "stops.csv"])


def test_progress_rises_through_a_long_read(monkeypatch):
    monkeypatch.setattr(encoding, "_FIRST_CHUNK_BYTES", 500)
    monkeypatch.setattr(encoding, "_CHUNK_BYTES", 500)
    steps = []
    read_log([upload(on(*["2026-03-02"] * 100))] * 2, on_progress=steps.append)
    shares = [step.fraction for step in steps]
    assert shares == sorted(shares)
    assert len(set(shares)) > 10
    assert (shares[0], shares[-1]) == (0, 1)


def test_headers_that_repeat_are_told_apart_by_the_row_above():
    read = log(
        ",Start,,,End,,\nVan,Time,Lat,Lon,Time,Lat,Lon\n"
        "7,2026-03-02 08:00,52.25,10.5,2026-03-02 08:10,52.28,10.6\n"
    )
    assert read.legs.iloc[0, 3:].tolist() == [600, "7", 52.25, 10.5, 52.28, 10.6]


def test_a_departure_of_places_yields_to_a_departure_time():
    read = log("Departure,Destination,Departure time,Minutes\nA,B,2026-03-02 08:00,10")
    assert read.legs.iloc[0, :4].tolist() == ["A", "B", pd.Timestamp("2026-03-02 08:00"), 600]


def in_whole_numbers(per_degree, headers="lat,lon", place=(48.8566, 2.3522), **options):
    lat, lon = (round(each * per_degree) for each in place)
    return pings(log(f"time,{headers}\n2026-03-02 08:00,{lat},{lon}", **options))[0][2:]


@pytest.mark.parametrize(
    ("per_degree", "headers"),
    [
        (2**31 / 180, "position_lat,position_long"),
        (2**31 / 180, "Latitude (semicircles),Longitude (semicircles)"),
        (3.6e6, "lat_mas,lon_mas"),
        (1e5, "latE5,lonE5"),
        (1e7, "lat,lon"),
    ],
)
def test_whole_number_positions_go_by_the_header_or_the_time_zone(per_degree, headers):
    paris = pytest.approx((48.8566, 2.3522), abs=1e-5)
    assert in_whole_numbers(per_degree, headers) == paris
    assert in_whole_numbers(per_degree, timezone="Europe/Paris") == paris


def test_whole_number_positions_at_sea_are_a_question():
    with pytest.raises(AmbiguousInputError, match="Where were the vehicles") as asked:
        in_whole_numbers(2**31 / 180)
    assert "Europe/Paris" in asked.value.choices.values()
