"""Intervals in their clean file form, and CSV that is safe to open in a spreadsheet."""

import re
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from itt_core.model.intervals import Basis, Intervals
from itt_core.storage.files import replacing

FORMULA = r"^([=+\-@\t\r])"


def intervals_table(intervals: Intervals) -> pd.DataFrame:
    """An interval table in its clean file form: a row per leg."""
    ids = np.array(intervals.ids, dtype=object)
    legs = np.nonzero(~np.eye(len(ids), dtype=bool))
    return pd.DataFrame(
        {
            "origin": ids[legs[0]],
            "destination": ids[legs[1]],
            "lower": intervals.lower[legs].round(3),
            "upper": intervals.upper[legs].round(3),
            "mean": intervals.mean[legs].round(3),
            "observations": intervals.observations[legs],
            "basis": np.array([basis.label for basis in Basis])[intervals.basis[legs]],
            **({} if intervals.km is None else {"km": intervals.km[legs].round(3)}),
        }
    )


def csv_bytes(table: pd.DataFrame, header: bool = True) -> bytes:
    """UTF-8 CSV in which no text can run as a formula; the readers undo the added apostrophe."""
    safe = table.rename(columns=lambda name: re.sub(FORMULA, r"'\1", str(name)))
    for column in safe.select_dtypes(include=["object", "string", "category"]):
        text = safe[column].astype("string")
        number = text.str.fullmatch(r"-\d+(\.\d+)?").fillna(False)
        safe[column] = text.where(number, text.str.replace(FORMULA, r"'\1", regex=True))
    try:
        return (_by_pandas(safe.head(0), True) if header else b"") + _by_arrow(safe)
    except pa.ArrowException:  # a cell needs quotes, or a time has a fraction of a second
        return _by_pandas(safe, header)


def write_csv(tables: pd.DataFrame | Iterable[pd.DataFrame], path: str | Path | None) -> None:
    """Write a table, or its pieces one after another, to `path` or else to standard output."""
    pieces = [tables] if isinstance(tables, pd.DataFrame) else tables
    with nullcontext(sys.stdout.buffer) if path is None else replacing(path) as file:
        for at, piece in enumerate(pieces):
            file.write(csv_bytes(piece, header=at == 0))


def _by_arrow(table: pd.DataFrame) -> bytes:
    """The rows, several times as fast as pandas writes them, but with no quoting."""
    cells = pa.Table.from_pandas(table, preserve_index=False)
    whole = (
        each.with_type(pa.timestamp("s", each.type.tz))
        if pa.types.is_timestamp(each.type)
        else each
        for each in cells.schema
    )
    rows = pa.BufferOutputStream()
    options = pa.csv.WriteOptions(include_header=False, quoting_style="none")
    pa.csv.write_csv(cells.cast(pa.schema(whole)), rows, options)
    return rows.getvalue().to_pybytes()


def _by_pandas(table: pd.DataFrame, header: bool) -> bytes:
    return table.to_csv(index=False, header=header, lineterminator="\n").encode()
