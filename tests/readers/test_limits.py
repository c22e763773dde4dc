import gzip
import io

import openpyxl
import pandas as pd
import pytest

from itt_core.model.errors import InputError
from itt_core.model.stops import MAX_STOPS
from itt_core.readers import read_intervals, read_log, sources
from tests.readers.files import KEPT, PINGS, archive, log, pings, stops, text, upload, workbook

LONG = text([PINGS[0], *[PINGS[1]] * 5_000]).encode()
ENTITIES = (
    '<?xml version="1.0"?><!DOCTYPE gpx [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>'
)


def test_an_upload_past_the_limit_is_sent_to_the_command_line(monkeypatch, tmp_path):
    monkeypatch.setattr(sources, "MAX_UPLOAD_BYTES", len(LONG) - 1)
    with pytest.raises(InputError, match=r"limit for an upload.*itt legs"):
        log(LONG)
    (path := tmp_path / "long.csv").write_bytes(LONG)
    assert read_log(path).report.rows_kept == 5_000


@pytest.mark.parametrize(
    "pack",
    [
        lambda: gzip.compress(LONG),
        lambda: archive({"a.csv": LONG}),
        lambda: archive({f"{n}.csv.gz": gzip.compress(LONG[:60_000]) for n in range(3)}),
        lambda: pd.DataFrame([PINGS[1]] * 5_000, columns=PINGS[0]).to_parquet(),
        lambda: workbook(Log=[PINGS[0], *[PINGS[1]] * 1_000]),
    ],
    ids=["gzip", "zip", "gzip in zip", "parquet", "workbook"],
)
def test_an_upload_that_unpacks_past_the_limit_is_refused(pack, monkeypatch):
    monkeypatch.setattr(sources, "MAX_UNPACKED_BYTES", 100_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        log(pack())


def test_the_number_of_stops_is_limited():
    ids = [[f"s{number}"] for number in range(MAX_STOPS + 2)]
    assert len(stops(text([["id"], *ids[:MAX_STOPS]])).stops) == MAX_STOPS
    for too_many in (ids[:-1], ids):
        with pytest.raises(InputError, match="limit is 2,000"):
            stops(text([["id"], *too_many]))
    with pytest.raises(InputError, match="limit is 2,000"):
        read_intervals(upload(text([["from,to,lower,upper"], *(["a", *s, "1,2"] for s in ids)])))


@pytest.mark.parametrize(
    "content",
    [
        ENTITIES,
        ENTITIES.encode("utf-16"),
        archive({"[Content_Types].xml": "<Types/>", "xl/sharedStrings.xml": ENTITIES}),
    ],
    ids=["gpx", "gpx in UTF-16", "workbook"],
)
def test_xml_entities_are_refused(content):
    with pytest.raises(InputError, match="XML entities"):
        log(content)


def with_cells(*addresses):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Log=PINGS)))
    for address in addresses:
        book.active[address] = "note"
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize("stray", [["XFD1048576"], ["B900000", "ZZ3"], ["XFD2", "C2000"]])
def test_stray_far_cells_are_left_out_and_named(stray):
    read = log(with_cells(*stray))
    assert pings(read) == KEPT
    assert all(address in read.report.notes[0] for address in stray)


def test_a_sheet_that_spans_too_many_cells_is_refused():
    with pytest.raises(InputError, match="limit is 50,000,000"):
        log(with_cells(*(f"ZZ{900_000 + row}" for row in range(20))))


def test_the_stated_number_of_title_rows_is_the_true_one():
    assert pings(log("A remark\n" * 99 + text(PINGS))) == KEPT
    with pytest.raises(InputError, match="100 rows above its header, and the limit is 99"):
        log("A remark\n" * 100 + text(PINGS))


def test_a_missing_file_or_an_empty_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"no file .*gone\.csv"):
        read_log(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="holds no file of a known type"):
        read_log(tmp_path)


def test_the_number_of_columns_is_limited():
    with pytest.raises(InputError, match="more than 1,000 columns"):
        log("a," * 1_001)
