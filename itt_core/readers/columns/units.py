"""A sheet's decimal mark and the unit of its durations, or a question where it shows neither."""

from collections.abc import Callable
from functools import partial

import pyarrow as pa

from itt_core.model.arrays import Floats
from itt_core.model.errors import AmbiguousInputError
from itt_core.readers.cells.durations import SECONDS, TWO_PARTS, seconds
from itt_core.readers.cells.numbers import EITHER_WAY, numbers, uses_decimal_comma
from itt_core.readers.cells.text import first_match
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.names import duration_unit
from itt_core.readers.options import DurationUnit, ReadOptions

# Given a column's bare numbers, the units in which they would make sense.
Plausible = Callable[[Floats], list[DurationUnit]]


def decimal_comma(columns: Columns, role: str, cells: pa.Array, options: ReadOptions) -> bool:
    """Whether 1,234 among these cells is little more than one."""
    if options.decimal_comma is not None:
        return options.decimal_comma
    sheet = columns.sheet
    if not pa.types.is_string(cells.type):
        return False
    if not sheet.tab:  # a workbook's numbers say nothing about those typed as text
        shown = uses_decimal_comma([cells, *sheet.sample.cells.columns])
        if shown is not None:
            return shown
    doubtful = first_match(cells, EITHER_WAY)
    if doubtful is None or sheet.separator == ",":
        return False
    whole, part = doubtful.strip().replace(".", ",").split(",")
    small, large = f"{whole} and {part} thousandths", whole + part
    comma, point = (small, large) if "," in doubtful else (large, small)
    raise AmbiguousInputError(
        f"{sheet.name}, column {columns.headers[role]}: {doubtful} can be read in two ways, and "
        "no other number shows whether the decimal mark is a comma or a point.",
        "decimal_comma",
        {f"Decimal comma: {comma}": True, f"Decimal point: {point}": False},
    )


def duration_reader(
    columns: Columns, role: str, cells: pa.Array, options: ReadOptions, plausible: Plausible
) -> tuple[Callable[[pa.Array], Floats], list[str]]:
    """What turns a column like `cells` into seconds, and a note if its unit was inferred."""
    header, comma = columns.headers[role], decimal_comma(columns, role, cells, options)
    where = f"{columns.sheet.name}, column {header}"
    unit, notes = options.duration_unit or duration_unit(header), []
    is_stated = options.duration_unit or ":" in header or unit == "hours"
    if not is_stated and (example := first_match(cells, TWO_PARTS)):
        raise AmbiguousInputError(
            f"{where}: the unit of {example} is not stated. It can be hours and minutes, or "
            "minutes and seconds.",
            "duration_unit",
            {"Hours and minutes": "hours", "Minutes and seconds": "minutes"},
        )
    bare = numbers(cells, comma)
    if unit is None and (bare > 0).any():
        units = plausible(bare)
        if len(units) != 1:
            raise AmbiguousInputError(
                f"{where}: the unit of durations such as {bare[bare > 0][0]:g} is not stated.",
                "duration_unit",
                {each.capitalize(): each for each in units or SECONDS},
            )
        unit = units[0]
        notes.append(f"{header} states no unit and was read as {unit}.")
    return partial(seconds, unit=unit, decimal_comma=comma), notes
