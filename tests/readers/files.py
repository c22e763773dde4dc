"""Small files, written inline."""

import io
import zipfile

import openpyxl

from itt_core.readers import ReadOptions, Upload, read_log, read_stops

PINGS = [
    ["vehicle", "timestamp", "lat", "lon"],
    ["007", "2026-03-02 08:00:00", "52.26418", "10.521"],
    ["007", "2026-03-02 08:00:30", "52.26518", "10.522"],
    ["Müller 2", "2026-03-24 14:01:00", "52.26618", "10.523"],
]
KEPT = [(vehicle, at, float(lat), float(lon)) for vehicle, at, lat, lon in PINGS[1:]]


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def upload(content, name="log.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def log(content, **options):
    return read_log(upload(content), ReadOptions(**options))


def stops(content, **options):
    return read_stops(upload(content, "stops.csv"), ReadOptions(**options))


def pings(read):
    """A log's pings as plain rows, with times as the local clock shows them."""
    table = read.pings.assign(timestamp=read.pings["timestamp"].dt.tz_localize(None).astype(str))
    return list(table.itertuples(index=False, name=None))


def utc(read):
    return read.pings["timestamp"].dt.tz_convert("UTC").dt.strftime("%H:%M").tolist()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def archive(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(name, content)
    return saved.getvalue()
