"""Real files, each held to a reading of its own that is written for that one file."""

import re

import numpy as np
import pandas as pd
import pytest

from itt_core.readers import read_log, read_stops


@pytest.fixture
def exports(shared_data):
    return shared_data / "exports"


def assert_pings(read, zone, times, lat, lon, clock="UTC"):
    expected = pd.DatetimeIndex(pd.to_datetime(times, format="mixed"))
    expected = expected if expected.tz else expected.tz_localize(clock)
    assert (read.kind, read.timezone) == ("pings", zone)
    assert read.pings["timestamp"].tolist() == expected.tolist()
    np.testing.assert_allclose(read.pings[["lat", "lon"]].T, np.array([lat, lon], float), atol=1e-7)


def test_a_bus_feed_is_pings_despite_its_origins_and_destinations(exports):
    rows = pd.read_csv(exports / "bus-feed.csv", dtype=str)
    read = read_log(exports / "bus-feed.csv")
    assert_pings(read, "Europe/London", rows["timestamp"], rows["latitude"], rows["longitude"])
    assert read.pings["vehicle"].tolist() == rows["vehicle_id"].tolist()


def test_garbage_trucks_have_no_header(exports):
    rows = pd.read_csv(exports / "garbage-trucks.csv", sep="|", header=None, dtype=str)
    read = read_log(exports / "garbage-trucks.csv")
    assert_pings(read, "America/New_York", rows[4], rows[0], rows[1], clock="America/New_York")
    assert read.pings["vehicle"].tolist() == rows[2].tolist()


def test_gpslogger_has_a_count_above_its_header(exports):
    rows = pd.read_csv(exports / "gpslogger.csv", skiprows=1)
    read = read_log(exports / "gpslogger.csv")
    assert_pings(read, "Europe/Oslo", rows["time"], rows["lat"], rows["lon"])
    assert read.pings["vehicle"].nunique() == 1


def test_an_mtk_logger_writes_utc_and_rows_without_a_fix(exports):
    rows = pd.read_csv(exports / "mtk-logger.csv").query("VALID != 'No fix'")
    read = read_log(exports / "mtk-logger.csv")
    times = rows["DATE"] + " " + rows["TIME"]
    assert_pings(read, "Europe/Stockholm", times, rows["LATITUDE"], rows["LONGITUDE"])
    assert read.report.counts == {"no GPS fix": 14}


def test_gpx(exports):
    pattern = r'<trkpt lat="(.*?)" lon="(.*?)">.*?<time>(.*?)<'
    lat, lon, times = zip(*re.findall(pattern, (exports / "car.gpx").read_text()), strict=True)
    assert_pings(read_log(exports / "car.gpx"), "Europe/Zagreb", list(times), lat, lon)


def test_nmea_gives_one_ping_per_fix(exports):
    pattern = r"GGA,([\d.]+),(\d\d)([\d.]+),N,(\d{3})([\d.]+),W"
    fixes = re.findall(pattern, (exports / "logger.nmea").read_text())
    times = [f"20040807T{fix[0]}" for fix in fixes]
    parts = np.array(fixes, float).T
    lat, lon = parts[1] + parts[2] / 60, -parts[3] - parts[4] / 60
    assert_pings(read_log(exports / "logger.nmea"), "America/Chicago", times, lat, lon)


def test_chicago_counts_local_time_as_if_it_were_unix_time(exports):
    rows = pd.read_csv(exports / "chicago-trips.csv")
    usable = rows.dropna(subset=["pickup_latitude", "dropoff_latitude"]).query("trip_seconds > 0")
    read = read_log(exports / "chicago-trips.csv")
    assert read.report.rows_read == len(rows)
    assert read.legs["departure"].dt.hour.tolist() == usable["trip_start_hour"].tolist()
    assert read.legs["duration_s"].tolist() == usable["trip_seconds"].tolist()
    np.testing.assert_allclose(read.legs["destination_lon"], usable["dropoff_longitude"])


def test_new_york_trips_run_between_zones(exports):
    rows = pd.read_csv(exports / "new-york-trips.csv", parse_dates=[1, 2])
    rows["seconds"] = (rows["dropoff_datetime"] - rows["pickup_datetime"]).dt.total_seconds()
    usable, legs = rows.query("seconds > 0"), read_log(exports / "new-york-trips.csv").legs
    assert legs["origin"].tolist() == usable["pickup_location_id"].astype(str).tolist()
    assert legs["departure"].tolist() == usable["pickup_datetime"].tolist()
    assert legs["duration_s"].tolist() == usable["seconds"].tolist()


def test_san_francisco_legs_all_run_between_its_stops(shared_data):
    read = read_log(shared_data / "san-francisco" / "legs.csv.gz")
    listed = read_stops(shared_data / "san-francisco" / "stops.csv")
    assert (read.kind, read.report.rows_kept, read.report.counts) == ("legs", 144_526, {})
    assert set(read.legs["origin"]) == set(listed.stops.ids)
