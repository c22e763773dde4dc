import gzip
import io
from datetime import datetime, time, timedelta

import pandas as pd
import pytest

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers import preview
from tests.readers.files import (
    KEPT,
    PINGS,
    archive,
    log,
    pings,
    stops,
    text,
    upload,
    utc,
    workbook,
)

TYPED = [[v, datetime.fromisoformat(at), lat, lon] for v, at, lat, lon in KEPT]
TABLE = pd.DataFrame(TYPED, columns=PINGS[0])
RMC = "$GPRMC,070000.00,A,3351.000,S,15112.000,E,0.0,0.0,020326,,"


def gpx(*tracks):
    point = '<trkpt lat="52.26" lon="10.52"><time>2026-03-02T{}:00Z</time></trkpt>'
    body = "".join(
        f"<trk><name>{name}</name><trkseg>{''.join(map(point.format, times))}</trkseg></trk>"
        for name, *times in tracks
    )
    return f'<?xml version="1.0"?><gpx>{body}</gpx>'


CONTAINERS = {
    "gzip": lambda: gzip.compress(text(PINGS).encode()),
    "zip": lambda: archive(
        {
            "b.tsv.gz": gzip.compress(text([PINGS[0], PINGS[3]], "\t").encode()),
            "a.csv": text(PINGS[:3]),
            "__MACOSX/._a.csv": b"\x00\x05",
            "readme.txt": "Exported for you.",
        }
    ),
    "workbook": lambda: workbook(About=[["Export"]], Data=[["Title"], [], PINGS[0], *TYPED]),
    "parquet": TABLE.to_parquet,
    "parquet with zones and categories": lambda: TABLE.assign(
        vehicle=TABLE["vehicle"].astype("category"),
        timestamp=TABLE["timestamp"].dt.tz_localize("Europe/Berlin").dt.as_unit("ns"),
        tags=[[1], [], [2]],
    ).to_parquet(),
}


@pytest.mark.parametrize("make", CONTAINERS.values(), ids=CONTAINERS)
def test_every_format_gives_the_clean_result_whatever_its_name(make):
    assert pings(log(make())) == KEPT


@pytest.mark.parametrize("make", CONTAINERS.values(), ids=CONTAINERS)
def test_a_file_that_was_cut_short_is_refused(make):
    content = make()
    with pytest.raises(InputError, match="damaged, cut short"):
        log(content[: len(content) * 2 // 3])


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"\x89PNG\r\n\x1a\n\0\0\0\r\x01", '[{"lat": 1}]'])
def test_other_formats_are_refused_by_naming_ours(content):
    with pytest.raises(InputError, match="Export it as CSV, Excel"):
        log(content)


def test_a_workbooks_times_durations_and_numeric_ids_are_read():
    rows = [
        ["id", "window_start", "window_end", "service", "demand"],
        [7, time(8, 30), timedelta(hours=25), time(0, 10), 1.234],
    ]
    stop = stops(workbook(Stops=rows)).stops.depot
    assert (stop.id, stop.window_start, stop.window_end) == ("7", 510, 1500)
    assert (stop.service_min, stop.demand) == (10, 1.234)


def test_a_number_typed_as_text_in_a_workbook_is_asked_about():
    with pytest.raises(AmbiguousInputError, match=r"1\.450"):
        stops(workbook(Stops=[["id", "demand"], ["a", 2.5], ["b", "1.450"]]))


def test_errors_count_a_workbooks_rows_as_the_spreadsheet_does():
    rows = [[], [], [None, "id", "demand"], [None, "a", 1], [], [None, "b", "lots"]]
    with pytest.raises(InputError, match="sheet Stops, row 6, column demand"):
        stops(workbook(Stops=rows))


def test_a_sheet_can_be_chosen():
    book = workbook(Mon=[["id"], ["a"]], Tue=[["id"], ["b"]])
    assert stops(book).stops.ids == ("a",)
    assert "sheet Mon" in stops(book).report.notes[0]
    assert stops(book, sheet="Tue").stops.ids == ("b",)
    assert preview(upload(book), "stops").sheets == ("Mon", "Tue")
    with pytest.raises(InputError, match="Choose from Mon, Tue"):
        stops(book, sheet="Wed")


def test_parquet_durations_carry_their_unit():
    legs = {"from": ["a"], "to": ["b"], "departure": [TYPED[0][1]], "duration": [timedelta(0, 90)]}
    pd.DataFrame(legs).to_parquet(saved := io.BytesIO())
    assert log(saved.getvalue()).legs["duration_s"].tolist() == [90]


def test_gpx_tracks_are_vehicles_only_if_they_overlap_in_time():
    in_turn = log(gpx(("out", "08:00", "08:10"), ("back", "09:00")))
    at_once = log(gpx(("van 1", "08:00", "08:10"), ("van 2", "08:05")))
    assert in_turn.pings["vehicle"].nunique() == 1
    assert at_once.pings["vehicle"].tolist() == ["van 1", "van 1", "van 2"]
    assert utc(in_turn) == ["08:00", "08:10", "09:00"]


def test_a_gpx_file_that_breaks_off_keeps_its_points_and_says_so():
    read = log(gpx(("day", "08:00", "08:10", "08:20"))[:-40])
    assert utc(read) == ["08:00", "08:10"]
    assert "breaks off after point 2" in read.report.notes[0]


def test_gpx_waypoints_are_a_stop_list_in_the_declared_encoding():
    content = (
        '\n<?xml version="1.0" encoding="GBK"?><gpx xmlns="http://www.topografix.com/GPX/1/1">'
        '<wpt lat="39.9" lon="116.4"><name>北京</name></wpt></gpx>'
    )
    depot = stops(content.encode("gbk")).stops.depot
    assert (depot.id, depot.lat, depot.lon) == ("北京", 39.9, 116.4)


def test_nmea_drops_fixes_that_are_void_or_garbled():
    read = log("\n".join([RMC, RMC.replace(",A,", ",V,"), f"{RMC}*00", "$GPGSV,3,1"]))
    assert [row[1:] for row in pings(read)] == [("2026-03-02 18:00:00", -33.85, 151.2)]
    assert read.report.counts == {"no GPS fix": 1, "wrong checksum": 1}


def test_nmea_without_rmc_takes_its_date_from_zda():
    fix = "$GNGGA,070000,5215.000,N,01030.000,E,1,05"
    assert pings(log(f"$GNZDA,065959,02,03,2026,00,00\n{fix}"))[0][1] == "2026-03-02 08:00:00"
    with pytest.raises(InputError, match="holds no dates"):
        log(fix)
