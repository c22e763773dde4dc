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
    workbook,
)

TYPED = [[v, datetime.fromisoformat(at), lat, lon] for v, at, lat, lon in KEPT]
TABLE = pd.DataFrame(TYPED, columns=PINGS[0])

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


@pytest.mark.parametrize("content", [b"%PDF-1.7", b"\x89PNG\r\n\x1a\n\0\0\0\r\x01", "<html>"])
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
