"""A whole table whose cells are read by role, with errors that name the row and the column."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.readers.cells.numbers import degrees, numbers
from itt_core.readers.cells.text import (
    Mask,
    as_text,
    distinct,
    each,
    matches,
    says_nothing,
    texts,
    tidy,
)
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.mapping import YEAR_FIRST, Cells, Columns
from itt_core.readers.columns.short_years import with_year_placed
from itt_core.readers.columns.units import Plausible, decimal_comma, duration_reader
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.vocabulary import cell_means

T = TypeVar("T")

TYPED_UNIT = r"(?<=\d)\s*([^\W\d_]+|m3|ft3|[€$£])\s*$"


@dataclass(frozen=True, eq=False)
class Form:
    """A table's rows, with methods that read the cells of a role. Reading may add to the `notes`.

    A role with no column reads as empty cells. A bad cell raises an error at once, unless there
    is a dictionary of `faults`: that collects the first problem of each row, by its place.
    """

    columns: Columns
    block: Block
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    faults: dict[int, str] | None = None

    def __len__(self) -> int:
        return len(self.block)

    @property
    def name(self) -> str:
        return self.columns.sheet.name

    @property
    def cells(self) -> Cells:
        return self.columns.cells(self.block)

    def with_roles(self, **headers: str | None) -> "Form":
        """The form with these roles given to other headers, or with None to no column."""
        changed = {role: h for role, h in (self.columns.headers | headers).items() if h}
        return replace(self, columns=replace(self.columns, headers=changed))

    def with_year_placed(self) -> "Form":
        """The form with dates such as 26-03-02 read the right way round."""
        columns = with_year_placed(self.columns, self.options)
        self.notes.extend([YEAR_FIRST] * columns.year_first)
        return replace(self, columns=columns)

    def column(self, role: str) -> pa.Array:
        return self.cells.get(role, pa.nulls(len(self), pa.string()))

    def unused(self) -> list[str]:
        """The headers of the columns that hold something and have no role."""
        cells, used = self.block.cells, self.columns.headers.values()
        return [h for h in cells.schema.names if h not in used and matches(cells[h], r"\S").any()]

    def error(self, at: int, problem: str, role: str = "") -> InputError:
        column = f", column {self.columns.headers[role]}" if role in self.columns.headers else ""
        return InputError(f"{self.name}, row {self.block.rows[at]}{column}: {problem}")

    def reject(self, at: int, problem: str, role: str = "") -> None:
        """Raise an error for the row at this place, or add it to the `faults`."""
        if self.faults is None:
            raise self.error(at, problem, role) from None
        self.faults.setdefault(at, str(self.error(at, problem, role)))

    def require(self, holds: Mask, role: str, remedy: str) -> None:
        """Reject each row where it does not hold."""
        for at in np.flatnonzero(~holds).tolist():
            cell = tidy(str(self.column(role)[at].as_py() or ""))
            problem = f"'{cell}' cannot be used" if cell else "the cell is empty"
            self.reject(at, f"{problem}. {remedy}", role)

    def texts(self, role: str) -> NDArray[np.object_]:
        return texts(self.column(role))

    def parsed(self, role: str, parse: Callable[[str], T]) -> list[T | None]:
        """None for an empty cell. `parse` raises an InputError for what it cannot read."""
        values: list[T | None] = []
        for at, cell in enumerate(self.texts(role)):
            try:
                values.append(None if says_nothing(cell) else parse(cell))
            except InputError as error:
                self.reject(at, str(error), role)
                values.append(None)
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
        if (typed := self.typed_unit(role)) and re.fullmatch(units, typed, re.IGNORECASE):
            column = pa.array([re.sub(TYPED_UNIT, "", cell) for cell in self.texts(role)])
        return self.numbers_in(role, column)

    def typed_unit(self, role: str) -> str:
        """The unit beside the role's numbers, as in `3 km`; empty unless there is just one."""
        cells = distinct(self.column(role))[1]
        typed = {found[1] for cell in cells if (found := re.search(TYPED_UNIT, cell))}
        return typed.pop() if len(typed) == 1 else ""

    def numbers_in(self, role: str, column: pa.Array) -> Floats:
        """The numbers in a `column` that stands in for the role's own."""
        comma = decimal_comma(self.columns, role, column, self.options)
        return self.checked(numbers(column, comma), role, "Give a number.")

    def minutes(self, role: str, plausible: Plausible) -> Floats:
        if role not in self.columns.headers:
            return np.full(len(self), math.nan)
        column = self.column(role)
        read, notes = duration_reader(self.columns, role, column, self.options, plausible)
        self.notes.extend(notes)
        return self.checked((read(column) / 60).round(9), role, "Give a number of minutes.")


def read_form(
    source: Source, table: str, options: ReadOptions, most_rows: float = math.inf, limit: str = ""
) -> Form:
    """The source's table, without empty rows. Past `most_rows`, the error ends with `limit`."""
    return form_of(*best_sheet(source, table, options), options, most_rows, limit)


def form_of(
    columns: Columns,
    sheets: Sequence[Sheet],
    options: ReadOptions,
    most_rows: float = math.inf,
    limit: str = "",
    faults: dict[int, str] | None = None,
) -> Form:
    """The rows of the sheet that `columns` belong to, which is one of the file's `sheets`."""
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
    whole, notes = _mended(Block.join(blocks), options), [*sheet.notes, *columns.notes]
    if len(sheets) > 1 and options.sheet is None:
        notes.append(f"Of {len(sheets)} tables, read {sheet.name}.")
    if rows > 1 and _is_totals(columns, whole):
        notes.append(f"Row {whole.rows[-1]} holds totals and was left out.")
        whole = whole.take(np.arange(rows - 1))
    form = Form(columns, whole, options, notes, faults)
    for at in np.flatnonzero(whole.faulty()).tolist():
        fault = whole.faults[whole.rows[at]]
        form.reject(at, f"{fault}. Put quotes around a cell that holds the separator.")
    return form


def _mended(block: Block, options: ReadOptions) -> Block:
    """The block with the user's corrections in place of its cells."""
    if not options.mended:
        return block
    places = {row: at for at, row in enumerate(block.rows.tolist())}
    cells = {name: as_text(block.cells[name]).to_pylist() for name in block.cells.schema.names}
    for row, header, text in options.mended:
        if row in places and header in cells:
            cells[header][places[row]] = text or None
    columns = {name: pa.array(column, pa.string()) for name, column in cells.items()}
    mended = {row for row, _, _ in options.mended}
    faults = {row: fault for row, fault in block.faults.items() if row not in mended}
    return Block(pa.record_batch(columns), block.rows, faults)


def _is_totals(columns: Columns, block: Block) -> bool:
    """Whether the last row starts with Total, and is not a filling station of that name."""
    last = (tidy(str(column[-1].as_py() or "")) for column in block.cells.columns)
    if not cell_means(next(filter(None, last), ""), "totals"):
        return False
    lat = degrees(columns.cells(block).get("lat", pa.nulls(len(block), pa.string())))
    return not (np.abs(lat[:-1] - lat[-1]) < 1).any()
