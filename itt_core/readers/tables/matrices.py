"""Square matrices from other systems, with the ids of the stops along both edges."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.ids import id_finder
from itt_core.readers.cells.text import as_text, texts, tidy
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.names import meanings
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.tables.form import Form

# A first column with this share of the header's ids belongs to a matrix, however faulty.
_SHARED_IDS = 0.6


@dataclass(frozen=True)
class Matrix:
    """A matrix whose cells are the one column of a `form`, with the role `cell`, row by row.

    `title` is the text of its corner and the name of its sheet, which may give a unit.
    """

    ids: list[str]
    form: Form
    title: str
    rows_are_destinations: bool

    def square(self, values: Floats) -> Floats:
        """The form's values, origin by destination. An empty cell takes that of the way back."""
        given = values.reshape(len(self.ids), -1)
        table = np.where(np.isnan(given), given.T, given)
        np.fill_diagonal(table, 0)
        self.form.require(table.ravel() >= 0, "cell", "Every pair of stops needs 0 or more.")
        return table.T.copy() if self.rows_are_destinations else table


def matrix_in(sheet: Sheet, options: ReadOptions) -> Matrix | None:
    """The sheet as a matrix; None unless its first column and first row list the same ids."""
    if len(sheet.headers) < 3 or not len(sheet.head):
        return None
    # Ids that are numbers make the header look like a row of data.
    is_unnamed = sheet.headers[1:3] == ("Column 2", "Column 3")
    first_row = [tidy(str(column[0].as_py() or "")) for column in sheet.head.cells.columns]
    corner, *across = first_row if is_unnamed else sheet.headers
    places = {name.removesuffix(".0"): at for at, name in enumerate(across, 1) if name}
    find, first = id_finder(places), texts(sheet.head.cells.column(0))[is_unnamed:][: len(places)]
    known = set(filter(None, map(find, first)))
    if len(known) < max(_SHARED_IDS * len(first), 2):
        return None

    block = Block.join(list(sheet.blocks()))
    block = block.take(np.flatnonzero(~block.blank())[is_unnamed:])
    ids = list(texts(block.cells.column(0)))
    found = [find(stop_id) for stop_id in ids]
    lacking = [stop for stop, column in zip(ids, found, strict=True) if column is None]
    lacking += [name for name in places if name not in found and not name.startswith("Column ")]
    if lacking or len(set(found)) < len(found):
        problem = (
            f"{lacking[0] or 'an empty id'} is on one edge only" if lacking else "an id repeats"
        )
        raise InputError(f"{sheet.name}: {problem}. List each stop once along both edges.")
    columns = [as_text(block.cells.column(places[name])) for name in found if name]
    by_row = np.arange(len(ids) ** 2).reshape(len(ids), -1).T.ravel()
    title = f"{'' if corner == 'Column 1' else corner} {sheet.tab}".strip()
    header = f"of the matrix ({title})" if title else "of the matrix"
    cells = pa.record_batch({header: pa.concat_arrays(columns).take(by_row)})
    long = Block(cells, np.repeat(block.rows, len(ids)))
    form = Form(Columns(sheet, "intervals", {"cell": header}), long, options)
    return Matrix(ids, form, title, _rows_are_destinations(corner))


def _rows_are_destinations(corner: str) -> bool:
    """A corner such as `to/from` names the rows first, unless its arrows say otherwise."""
    ends = [end for word in meanings(corner) for end in ("from", "to") if end in word]
    names_columns_first = re.search("→.*↓", corner, re.DOTALL)
    return ends[-2:] == (["from", "to"] if names_columns_first else ["to", "from"])
