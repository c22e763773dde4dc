"""Invented rows in the shapes that telematics and routing products export."""

from datetime import datetime

import pandas as pd

from tests.readers.files import log, pings, stops, workbook


def test_traccar_csv_uses_the_time_of_the_fix_and_survives_commas_in_addresses():
    row = "{},7,osmand,2026-03-02 08:09:00,2026-03-02 08:08:00,2026-03-02 08:0{}:00,{},52.26,10.52,"
    read = log(
        "id,deviceId,protocol,serverTime,deviceTime,fixTime,valid,latitude,longitude,altitude,"
        "speed,course,address,accuracy,battery\n"
        f"{row.format(1, 1, 'true')}70,0,0,1 Mill Lane, Braunschweig, DE,5,80\n"
        f"{row.format(2, 2, 'false')}70,0,0,1 Mill Lane, DE,5,80\n"
        f"{row.format(3, 3, 'true')}70,0,0,,5,80\n"
    )
    assert pings(read) == [("7", f"2026-03-02 08:0{minute}:00", 52.26, 10.52) for minute in (1, 3)]
    dropped = read.report.dropped[["reason", "address", "battery"]]
    assert dropped.to_numpy().tolist() == [["no GPS fix", "1 Mill Lane,DE", "80"]]


def test_traccar_workbook_has_a_sheet_per_device():
    def sheet(device):
        return [
            *([], ["Report type:", "Route"], [], ["Device:", device], ["Group:", "North"]),
            *(["Period:", "2026-03-02 00:00:00 - 2026-03-03 00:00:00"], []),
            ["Valid", "Time", "Latitude", "Longitude", "Altitude", "Speed", "Address"],
            [True, datetime(2026, 3, 2, 8), 52.26, 10.52, "70 m", "0.0 kn", "1 Mill Lane"],
        ]

    read = log(workbook(First=sheet("Van 1"), Second=sheet("Van 2")))
    assert pings(read) == [(f"Van {n}", "2026-03-02 08:00:00", 52.26, 10.52) for n in (1, 2)]


def test_geotab_trips_have_serial_dates_and_place_names():
    read = log(
        "Device,Start Date,Driving Duration,Stop Date,Origin,Destination\n"
        "Van 1,46083.3333333333,0.00868055556,46083.3420138889,Depot,Old Mill\n"
    )
    leaves = pd.Timestamp("2026-03-02 08:00")
    assert read.legs.iloc[0, :5].tolist() == ["Depot", "Old Mill", leaves, 750, "Van 1"]


def test_webfleet_trips_have_the_day_first_and_microdegrees():
    read = log(
        "objectname;start_time;end_time;start_latitude;start_longitude;end_latitude;end_longitude\n"
        "Van 1;02/03/2026 08:00:00;02/03/2026 08:12:30;51507400;-127800;51520000;-100000\n"
    )
    leaves = pd.Timestamp("2026-03-02 08:00")
    assert read.legs.iloc[0, 2:].tolist() == [leaves, 750, "Van 1", 51.5074, -0.1278, 51.52, -0.1]
    assert (read.kind, read.timezone) == ("trips", "Europe/London")


def test_optimoroute_stops_in_both_window_forms():
    start = "Order ID,Location name,Latitude,Longitude,Duration (minutes),Load #1,"
    row = "\n007,Old Mill,52.26,10.52,5,3,"
    apart = stops(f"{start}Time window from,Time window to{row}13:00,15:00").stops
    assert stops(f"{start}Time window{row}1pm-3pm").stops == apart
    stop = apart["007"]
    assert (stop.name, stop.lat, stop.service_min, stop.demand) == ("Old Mill", 52.26, 5, 3)
    assert (stop.window_start, stop.window_end) == (780, 900)


def test_route4me_stops_have_addresses_but_no_coordinates():
    listed = stops(
        "Alias,Address,Time Window Start,Time Window End\n"
        'Depot,"1 Mill Lane, Leeds",,\nBakery,"2 High St, Leeds",9:00 AM,1:30 PM\n'
    )
    assert listed.stops.ids == ("Depot", "Bakery")
    assert (listed.stops["Bakery"].window_start, listed.stops["Bakery"].window_end) == (540, 810)
    assert listed.stops["Bakery"].address == "2 High St, Leeds"
