"""A whole table whose cells are read by role, with errors that name the row and the column."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.readers.cells.numbers import degrees, numbers
from itt_core.readers.cells.text import Mask, each, says_nothing, texts, tidy
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.columns.units import Plausible, decimal_comma, duration_reader
from itt_core.readers.formats.sheet import Block
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import Source

T = TypeVar("T")

_TOTAL = re.compile(r"(grand )?totals?:?|sum(me)?:?|gesamt:?", re.IGNORECASE)
_UNIT = r"(?<=\d)\s*([^\W\d_]+)$"


@dataclass(frozen=True, eq=False)
class Form:
    """A role with no column reads as empty cells. Reading may add to the `notes`."""

    columns: Columns
    block: Block
    options: ReadOptions
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.block)

    @property
    def name(self) -> str:
        return self.columns.sheet.name

    @property
    def cells(self) -> Cells:
        return self.columns.cells(self.block)

    def column(self, role: str) -> pa.Array:
        return self.cells.get(role, pa.nulls(len(self), pa.string()))

    def unused(self) -> list[str]:
        """The headers of the columns that hold something and have no role."""
        cells, used = self.block.cells, self.columns.headers.values()
        return [h for h in cells.schema.names if h not in used and cells[h].null_count < len(self)]

    def error(self, at: int, problem: str, role: str = "") -> InputError:
        column = f", column {self.columns.headers[role]}" if role in self.columns.headers else ""
        return InputError(f"{self.name}, row {self.block.rows[at]}{column}: {problem}")

    def require(self, holds: Mask, role: str, remedy: str) -> None:
        """Raise for the first row where it does not hold."""
        if not holds.all():
            at = int(holds.argmin())
            cell = texts(self.column(role)[at : at + 1])[0]
            problem = f"'{cell}' cannot be used" if cell else "the cell is empty"
            raise self.error(at, f"{problem}. {remedy}", role)

    def texts(self, role: str) -> NDArray[np.object_]:
        return texts(self.column(role))

    def parsed(self, role: str, parse: Callable[[str], T]) -> list[T | None]:
        """None for an empty cell. `parse` raises an InputError for what it cannot read."""
        values: list[T | None] = []
        for at, cell in enumerate(self.texts(role)):
            try:
                values.append(None if says_nothing(cell) else parse(cell))
            except InputError as error:
                raise self.error(at, str(error), role) from None
        return values

    def checked(self, values: Floats, role: str, remedy: str) -> Floats:
        """The values, of which only those of empty cells may be NaN."""
        holds = np.isfinite(values)
        unread = np.flatnonzero(~holds)
        holds[unread] = each(self.column(role).take(unread), says_nothing, bool)
        self.require(holds, role, remedy)
        return values

    def numbers(self, role: str, units: str = ".*") -> Floats:
        """A unit may be typed beside the numbers, if it is one of `units` and always the same."""
        if role not in self.columns.headers:
            return np.full(len(self), math.nan)
        column = self.column(role)
        typed = {found[1] for cell in self.texts(role) if (found := re.search(_UNIT, cell))}
        if len(typed) == 1 and re.fullmatch(units, typed.pop(), re.IGNORECASE):
            column = pa.array([re.sub(_UNIT, "", cell) for cell in self.texts(role)])
        comma = decimal_comma(self.columns, role, column, self.options)
        return self.checked(numbers(column, comma), role, "Give a number.")

    def minutes(self, role: str, plausible: Plausible) -> Floats:
        if role not in self.columns.headers:
            return np.full(len(self), math.nan)
        column = self.column(role)
        read, notes = duration_reader(self.columns, role, column, self.options, plausible)
        self.notes.extend(notes)
        return self.checked(read(column) / 60, role, "Give a number of minutes.")


def read_form(
    source: Source, table: str, options: ReadOptions, most_rows: float = math.inf, limit: str = ""
) -> Form:
    """The source's table, without empty rows. Past `most_rows`, the error ends with `limit`."""
    columns, sheets = best_sheet(source, table, options)
    if columns.missing:
        raise columns.complaint()
    sheet, blocks, rows = columns.sheet, [], 0
    for block in sheet.blocks():
        blocks.append(block.take(np.flatnonzero(~block.blank())))
        # One more may be a row of totals.
        if (rows := rows + len(blocks[-1])) > most_rows + 1:
            raise InputError(f"{sheet.name} has more than {most_rows:,} rows. {limit}")
    if not rows:
        raise InputError(
            f"{sheet.name} has no row below its header. Fill it in, or choose another."
        )
    whole, notes = Block.join(blocks), [*sheet.notes, *columns.notes]
    if len(sheets) > 1 and options.sheet is None:
        notes.append(f"Of {len(sheets)} tables, read {sheet.name}.")
    if rows > 1 and _is_totals(columns, whole):
        notes.append(f"Row {whole.rows[-1]} holds totals and was left out.")
        whole = whole.take(np.arange(rows - 1))
    form = Form(columns, whole, options, notes)
    if (faulty := whole.faulty()).any():
        at = int(faulty.argmax())
        fault = whole.faults[whole.rows[at]]
        raise form.error(at, f"{fault}. Put quotes around a cell that holds the separator.")
    return form


def _is_totals(columns: Columns, block: Block) -> bool:
    """Whether the last row starts with Total, and is not a filling station of that name."""
    last = (tidy(str(column[-1].as_py() or "")) for column in block.cells.columns)
    if not _TOTAL.fullmatch(next(filter(None, last), "")):
        return False
    lat = degrees(columns.cells(block).get("lat", pa.nulls(len(block), pa.string())))
    return not (np.abs(lat[:-1] - lat[-1]) < 1).any()
