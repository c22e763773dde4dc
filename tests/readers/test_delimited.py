import csv
import io
import random

import pytest

from itt_core.model.errors import InputError
from itt_core.readers.formats import encoding
from tests.readers.files import KEPT, PINGS, log, pings, stops, text

CLEAN = text(PINGS)
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
BODY = "".join(ROWS)

SAME_AS_CLEAN = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": text(PINGS, "\t", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "old Mac line ends": text(PINGS, end="\r"),
    "doubled returns": text(PINGS, end="\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "pipes": text(PINGS, "|"),
    "spaces around cells": text(PINGS, " , "),
    "quotes after spaces": text([[f'"{cell}"' for cell in row] for row in PINGS], ", "),
    "decimal comma": text(PINGS, ";").replace(".", ","),
    "quoted decimal comma": text([[f'"{c}"'.replace(".", ",") for c in row] for row in PINGS]),
    "separator line": "sep=;\n" + text(PINGS, ";"),
    "capitals": HEADER.upper() + BODY,
    "titles": "Positions, all vans\nFrom:,2026-03-01,To:,2026-03-31\n\n" + CLEAN,
    "units": HEADER + ",,deg,deg\n" + BODY,
    "empty rows": HEADER + "\n,,,\n" + "  \n".join(ROWS) + ",,,\n\n",
    "separator after each row": HEADER + text(PINGS[1:], end=",\n"),
    "separator after the header": HEADER.replace("\n", ",\n") + BODY,
    "columns reversed": text([row[::-1] for row in PINGS]),
    "spreadsheet guard": CLEAN.replace("007", '"=""007"""'),
}


@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_a_file_saved_another_way_gives_the_clean_result(content):
    read = log(content)
    assert pings(read) == KEPT
    assert read.report.counts == {}


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Café Größe", "cp1252"),
        ("Żółć Łąka", "cp1250"),
        ("Řeznictví Dvořák", "cp1250"),
        ("Şişli Fırını", "cp1254"),  # noqa: RUF001
        ("Пекарня Москва", "cp1251"),
        ("北京面包店", "gbk"),
        ("東京のパン屋", "cp932"),
        ("서울 빵집", "cp949"),
    ],
)
def test_code_pages_are_told_apart_and_the_guess_is_stated(name, code_page):
    listed = stops(f"id,name\n1,{name}\n".encode(code_page))
    assert listed.stops.depot.name == name
    assert "not UTF-8" in listed.report.notes[0]


def test_one_windows_byte_does_not_garble_a_utf8_file():
    listed = stops("id,name\n1,Müller\n2,Caf".encode() + b"\xe9\n")
    assert [stop.name for stop in listed.stops] == ["Müller", "Café"]


def test_a_stated_encoding_is_used_and_a_wrong_one_refused():
    content = "id,name\n1,Café\n".encode("mac-roman")
    assert stops(content, encoding="mac-roman").stops.depot.name == "Café"
    with pytest.raises(InputError, match="not text in the encoding utf-8"):
        stops(content, encoding="utf-8")


def test_a_quote_that_is_never_closed_costs_only_its_own_row():
    read = log(HEADER + ROWS[0] + '"' + ROWS[0] + ROWS[1] + ROWS[2])
    assert pings(read) == KEPT
    assert read.report.dropped["row"].tolist() == [3]


def test_an_open_quote_in_the_last_column_swallows_no_rows():
    rows = [[*row, "note"] for row in PINGS]
    rows[1][-1] = '"urgent'
    assert pings(log(text(rows))) == KEPT


def test_a_row_with_too_many_cells_is_not_read_askew():
    read = log(CLEAN + "007,2026-03-02 08:01:00,52,26618,10,523\n")
    assert pings(read) == KEPT
    assert read.report.counts == {"more cells than the header has": 1}


@pytest.mark.parametrize("seed", range(6))
def test_chunks_of_any_size_give_the_rows_that_were_written(seed, monkeypatch):
    draw = random.Random(seed)
    monkeypatch.setattr(encoding, "_FIRST_CHUNK_BYTES", 600)
    monkeypatch.setattr(encoding, "_CHUNK_BYTES", draw.randrange(20, 900))
    written = io.StringIO()
    writer = csv.writer(written, lineterminator=draw.choice(["\n", "\r\n"]))
    writer.writerow([*PINGS[0], "remark"])
    kept, bad_lines = [], []
    for minute in range(60):
        row = (draw.choice(["a", "Łódź, 2"]), f"2026-03-02 08:{minute:02d}:00", 52.25, 10.5)
        if is_bad := draw.random() < 0.15:
            bad_lines.append(written.getvalue().count("\n") + 1)
        else:
            kept.append(row)
        remark = draw.choice([[], [""], ['5" pipe'], ["two\nlines"], ["€"]])
        writer.writerow([*row[:2], "?" if is_bad else row[2], row[3], *remark])
    read = log(written.getvalue().encode(draw.choice(["utf-8", "utf-16"])))
    assert pings(read) == kept
    assert read.report.dropped["row"].tolist() == bad_lines
