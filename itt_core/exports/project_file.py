"""A saved project: a zip of one JSON document and CSV tables. Raw pings are not in it."""

import io
import zipfile
import zlib
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from itt_core.model.errors import InputError
from itt_core.model.intervals import Intervals
from itt_core.project.dataset import Dataset
from itt_core.project.document import check_version, damaged, from_document, to_document
from itt_core.project.state import Project
from itt_core.readers import MAX_UNPACKED_BYTES

_DOCUMENT = "project.json"
_TEXT, _NUMBER, _TIME = pa.string(), pa.float64(), pa.timestamp("us")
_POSITION = {"lat": _NUMBER, "lon": _NUMBER}
_PLACE = {**_POSITION, "doubt_m": _NUMBER}
_ENDS = {"origin": _TEXT, "destination": _TEXT}
_COLUMNS = {
    "legs": {
        **_ENDS,
        **{"departure": _TIME, "duration_s": _NUMBER, "vehicle": _TEXT},
        **{f"{end}_{measure}": _NUMBER for end in _ENDS for measure in _PLACE},
    },
    "visits": {
        **{"vehicle": _TEXT, "arrival": _TIME, "departure": _TIME},
        **{**_PLACE, "stay_min": _NUMBER},
    },
    "footprint": _POSITION,
    "table": {**_ENDS, "lower": _NUMBER, "upper": _NUMBER, "mean": _NUMBER},
}
# What a cut, altered or foreign archive makes the zip and CSV readers raise.
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    RuntimeError,
    ValueError,
    OSError,
)


def project_bytes(project: Project) -> bytes:
    data = project.dataset
    members = {_DOCUMENT: to_document(project)}
    for name in data.parts:
        part = getattr(data, name)
        members[f"{name}.csv"] = _csv(name, _long_form(part) if name == "table" else part)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            # An entry without a date makes the same project the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 3)
    return packed.getvalue()


def open_project(content: bytes, file: str) -> Project:
    members = _unzip(content, file)
    if _DOCUMENT not in members:
        raise damaged(file, _DOCUMENT)
    check_version(members[_DOCUMENT], file)
    tables: dict[str, Any] = {}
    for name in (name for name in _COLUMNS if f"{name}.csv" in members):
        try:
            rows = _table(name, members[f"{name}.csv"])
            tables[name] = _square_form(rows) if name == "table" else rows
        except _UNREADABLE:
            raise damaged(file, f"{name}.csv") from None
    return from_document(members[_DOCUMENT], Dataset(**tables), file)


def _unzip(content: bytes, file: str) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(each.file_size for each in archive.infolist()) <= MAX_UNPACKED_BYTES:
                return {name: archive.read(name) for name in archive.namelist()}
    except _UNREADABLE:
        raise damaged(file, "the archive") from None
    raise InputError(
        f"{file} unpacks to more than {MAX_UNPACKED_BYTES // 2**20:,} MB, the limit for a project. "
        "Start a new one from a shorter log."
    )


def _texts(name: str) -> list[str]:
    return [column for column, kind in _COLUMNS[name].items() if kind == _TEXT]


def _csv(name: str, rows: pd.DataFrame) -> bytes:
    # An apostrophe keeps text from running as a formula, should someone unzip the file.
    guarded = {
        column: rows[column].astype("str").str.replace(r"^(['=+\-@\t\r])", r"'\1", regex=True)
        for column in _texts(name)
    }
    schema = pa.schema(_COLUMNS[name])
    written = io.BytesIO()
    cells = rows.assign(**guarded).reindex(columns=schema.names)
    pa.csv.write_csv(pa.Table.from_pandas(cells, schema, preserve_index=False), written)
    return written.getvalue()


def _table(name: str, content: bytes) -> pd.DataFrame:
    columns = _COLUMNS[name]
    rows = pa.csv.read_csv(
        io.BytesIO(content),
        parse_options=pa.csv.ParseOptions(newlines_in_values=True),
        convert_options=pa.csv.ConvertOptions(column_types=columns, include_columns=list(columns)),
    ).to_pandas()
    return rows.assign(**{column: rows[column].str.removeprefix("'") for column in _texts(name)})


def _long_form(table: Intervals) -> pd.DataFrame:
    legs = pd.MultiIndex.from_product([table.ids] * 2, names=list(_ENDS)).to_frame(index=False)
    return legs.assign(**{t: getattr(table, t).ravel() for t in ("lower", "upper", "mean")})


def _square_form(rows: pd.DataFrame) -> Intervals:
    ids = rows["origin"].unique().tolist()
    lower, upper, mean = np.reshape(rows[["lower", "upper", "mean"]].T, (3, len(ids), len(ids)))
    return Intervals.given(ids, lower, upper, mean)
