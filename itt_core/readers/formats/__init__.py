"""File formats, told by a file's first bytes and not by its name."""

import re
from collections.abc import Callable

from itt_core.model.errors import InputError
from itt_core.readers.formats.delimited import read_delimited
from itt_core.readers.formats.encoding import wide_encoding
from itt_core.readers.formats.geojson import read_json
from itt_core.readers.formats.markup import read_xml
from itt_core.readers.formats.nmea import read_nmea
from itt_core.readers.formats.parquet import read_parquet
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.formats.workbook import read_workbook
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

# What a folder or an archive is searched for.
SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet"),
    *(".gpx", ".kml", ".kmz", ".geojson", ".json", ".jsonl", ".nmea"),
)


def _refuse(file: File, options: ReadOptions) -> list[Sheet]:
    raise InputError(
        f"{file.name} is not in a format that can be read. "
        "Export it as CSV, Excel, Parquet, GPX, KML, GeoJSON or NMEA."
    )


_START = r"\A(\xef\xbb\xbf|\ufeff)?\s*"
_FORMATS: dict[str, Callable[[File, ReadOptions], list[Sheet]]] = {
    r"\APAR1": read_parquet,
    r"\A(PK\x03\x04|\xd0\xcf\x11\xe0)": read_workbook,
    _START + r"<(\?xml|gpx|kml|!--|!DOCTYPE (?!html))": read_xml,
    _START + r'[\[\x1e]?\s*\{\s*"': read_json,
    r"(?m)^[^,;\n]*\$[A-Z]{2}(RMC|GGA|GLL|ZDA|GSV|GSA),": read_nmea,
    _START + r"(%PDF|<html|<!DOCTYPE)|[\x01-\x08]": _refuse,
    r"": read_delimited,
}


def sheets_of(file: File, options: ReadOptions) -> list[Sheet]:
    """The tables in a file; none if it is empty."""
    start = file.start(2048)
    text = start.decode(wide_encoding(start[:256]) or "latin-1", "replace")
    read = next(read for sign, read in _FORMATS.items() if re.search(sign, text))
    return read(file, options)
