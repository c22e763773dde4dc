"""Columns of loads, each in the unit that its header, its cells or a column beside it names."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.loads import conversion
from itt_core.readers.columns.names import measure_named
from itt_core.readers.tables.form import TYPED_UNIT, Form

# Headers that say what is measured, but not in which unit.
_VAGUE = ("", "weight", "volume")


def read_loads(form: Form, load: str) -> dict[str, Floats]:
    """The amounts in each column of a `load` such as `demand`, by unit; "" is for no unit."""
    keys = [key for key in form.columns.headers if key.partition("_")[0] == load]
    stated = {key.partition("_")[2]: key for key in keys}
    loads = {}
    for unit, key in stated.items():
        of_rows = _units_of_rows(form, key, unit)
        usual = next(iter(Counter(filter(None, of_rows)).most_common(1)), ("", 0))[0]
        if not usual:
            loads[unit] = form.numbers(key)
        else:
            own = usual if unit in _VAGUE and usual not in {*stated, *loads} else unit
            loads[own] = _converted(form, key, of_rows, usual if own in _VAGUE else own)
    return loads


def _units_of_rows(form: Form, key: str, unit: str) -> list[str]:
    """Each row's unit of weight or volume, as in `1.2 t`; empty where the row names none."""
    typed = (re.search(TYPED_UNIT, cell) for cell in form.texts(key))
    beside = form.parsed(f"{unit}_unit", _measure)
    return [measure_named(a[1]) if a else b or "" for a, b in zip(typed, beside, strict=True)]


def _measure(cell: str) -> str:
    if not measure_named(cell):
        raise InputError(f"'{cell}' is no known unit. Give one such as kg, t, lb, m3 or l.")
    return measure_named(cell)


def _converted(form: Form, key: str, of_rows: list[str], unit: str) -> Floats:
    """The column's amounts in one unit. A row that names none is taken to be in that one."""
    bare = (
        re.sub(TYPED_UNIT, "", cell) if own else cell
        for cell, own in zip(form.texts(key), of_rows, strict=True)
    )
    amounts = form.numbers_in(key, pa.array(list(bare)))
    factors = np.array([conversion(own or unit, unit) or np.nan for own in of_rows])
    form.require(~np.isnan(factors), key, f"Give the amount in {unit}.")
    if (factors != 1).any():
        form.notes.append(f"The amounts in {form.columns.headers[key]} were converted to {unit}.")
    return (amounts * factors).round(9)
