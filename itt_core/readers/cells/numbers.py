"""Numbers with either decimal mark, and degrees however they are written."""

import math
import re
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from itt_core.model.arrays import Floats
from itt_core.readers.cells.text import each, matches, plain, to_mask, try_cast

# 1,234 and 1.234 are a thousand and more, or little more than one.
EITHER_WAY = r"^\s*[-+]?[1-9]\d{0,2}[.,]\d{3}\s*$"

_SIMPLE = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([nsew]?)\s*(-?){_PART}\s*(?:[°o: ]\s*(?:{_PART}\s*(?:['\u2032’: ]\s*(?:{_PART})?)?)?)?"
    r"""["'\u2032”\s]*([nsew]?)"""
)


def number(cell: str, decimal_comma: bool | None = None) -> float:
    """NaN if it is none. `decimal_comma` matters only for what could be read either way."""
    text = plain(cell)
    if grouped := _GROUPED.fullmatch(text):
        is_decimal = re.match(EITHER_WAY, text) and (grouped[1] == ",") == bool(decimal_comma)
        text = text if is_decimal else text.replace(grouped[1], "")
    text = text.replace(",", ".")
    return float(text) if re.match(_SIMPLE, text) else math.nan


def numbers(column: pa.Array, decimal_comma: bool | None = None) -> Floats:
    if not pa.types.is_string(column.type):
        return decimals(column)
    values = decimals(column, partial(number, decimal_comma=decimal_comma))
    # So far either mark was taken as the decimal one; the other one groups thousands.
    marked = to_mask(pc.match_substring(column, "." if decimal_comma else ","))
    if marked.any():
        grouped = matches(column, EITHER_WAY)
        values = np.where(marked & grouped, np.round(values * 1000), values)
    return values


def degrees(column: pa.Array) -> Floats:
    """Decimal degrees from numbers, or from 52°15'51"N and the like."""
    return decimals(column, _angle)


def uses_decimal_comma(columns: Iterable[pa.Array]) -> bool | None:
    """What the numbers show that can be read in one way only; None if there are none."""
    commas = points = 0
    for column in columns:
        if pa.types.is_string(column.type):
            clear = column.filter(pc.invert(pc.match_substring_regex(column, EITHER_WAY)))
            commas += matches(clear, r"^\s*-?[\d.]*\d,\d+\s*$").sum()
            points += matches(clear, r"^\s*-?[\d,]*\d\.\d+\s*$").sum()
    return None if commas == points else bool(commas > points)


def decimals(column: pa.Array, otherwise: Callable[[str], float] = number) -> Floats:
    """Numbers that never group thousands. Cells of another shape go to `otherwise`."""
    if pa.types.is_integer(column.type):
        return column.to_numpy(zero_copy_only=False).astype(float)
    if (cast := try_cast(column, pa.float64())) is not None:
        return cast.to_numpy(zero_copy_only=False)
    text = pc.replace_substring(pc.ascii_trim_whitespace(column.cast(pa.string())), ",", ".")
    if (cast := try_cast(text, pa.float64())) is not None:
        return cast.to_numpy(zero_copy_only=False)
    simple = pc.match_substring_regex(text, _SIMPLE)
    cast = pc.if_else(simple, text, None).cast(pa.float64())
    values = cast.to_numpy(zero_copy_only=False, writable=True)
    odd = np.flatnonzero(~to_mask(simple))
    values[odd] = each(column.take(odd), otherwise)
    return values


def _angle(cell: str) -> float:
    parts = _ANGLE.fullmatch(plain(cell))
    if not parts:
        return math.nan
    before, minus, *sizes, after = parts.groups("0")
    whole, minutes, seconds = (float(size.replace(",", ".")) for size in sizes)
    if max(minutes, seconds) >= 60:
        return math.nan
    size = whole + minutes / 60 + seconds / 3600
    return -size if minus or {before, after} & {"s", "w"} else size
