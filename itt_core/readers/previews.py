"""A first look at a file, for a user to check and change how it is read."""

from dataclasses import dataclass

import pandas as pd
import pyarrow as pa

from itt_core.readers.cells.text import as_text
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.roles import KINDS
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.sources import Source

_ROWS = 20


@dataclass(frozen=True, eq=False)
class Preview:
    """`columns` gives the header found for each of the `roles` that has one.

    `missing` are the roles that are needed and have none. `sheets` are a workbook's.
    """

    head: pd.DataFrame
    headers: tuple[str, ...]
    kind: str
    columns: dict[str, str]
    roles: tuple[str, ...]
    missing: tuple[str, ...]
    sheets: tuple[str, ...]


def preview(source: Source, table: str, options: ReadOptions = AUTOMATIC) -> Preview:
    """`table` is log, stops, intervals, departures or routes. A missing column is no error."""
    found, sheets = best_sheet(source, table, options)
    cells, headers = found.sheet.head.cells[:_ROWS], found.sheet.headers
    head = pa.table([as_text(column).fill_null("") for column in cells.columns], names=headers)
    tabs = tuple(dict.fromkeys(sheet.tab for sheet in sheets if sheet.tab))
    roles = KINDS[found.kind]
    return Preview(head.to_pandas(), headers, found.kind, found.headers, roles, found.missing, tabs)
