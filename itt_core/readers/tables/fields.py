"""The fields of stops and vehicle types, each read from its column according to its type."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from functools import partial
from typing import Any, TypeVar

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.loads import Loads, as_names
from itt_core.readers.columns.matching import role_of
from itt_core.readers.options import DurationUnit
from itt_core.readers.tables.form import Form
from itt_core.readers.tables.loads import read_loads
from itt_core.readers.vocabulary import cell_means, words

T = TypeVar("T")
# For each field, its value in every row. None and NaN leave a field at its default.
Values = dict[str, list[Any]]

# As seconds or as hours, stays with such a median would be absurd.
_SURELY_MINUTES = (2, 45)
_LOADS_BY_UNIT = {"demands": "demand", "pickups": "pickup", "capacities": "capacity"}
_PLAIN_LOADS = tuple(_LOADS_BY_UNIT.values())
# Of these fields, a cell may repeat only the field's own unit.
_OWN_UNITS = {"height_m": "m", "weight_t": "t"}


def load_column(field: str) -> str:
    """The name that the columns of a field of loads start with, such as `demand` for `demands`."""
    return _LOADS_BY_UNIT.get(field, field)


def read_fields(form: Form, kind: type, skip: Collection[str] = ()) -> Values:
    """The fields of the dataclass `kind` that have a column, other than those to `skip`."""
    values: Values = {}
    for field in fields(kind):
        if field.type == Loads:
            values |= _loads(form, field.name)
        elif field.name in form.columns.headers and field.name not in {*skip, *_PLAIN_LOADS}:
            values[field.name] = _column(form, field.name, field.type)
    return values


def build(form: Form, kind: Callable[..., T], rows: Mapping[int, dict[str, Any]]) -> dict[int, T]:
    """A value for each row that has no fault, by its place, from the fields that are set."""
    built = {}
    for at, row in rows.items():
        try:
            if at not in (form.faults or ()):
                built[at] = kind(**{name: each for name, each in row.items() if is_set(each)})
        except InputError as error:
            form.reject(at, str(error))
    return built


def flag(cell: str) -> bool:
    if not cell_means(cell, "yes", "not"):
        raise InputError(f"'{cell}' is neither yes nor no. Write one of the two.")
    return cell_means(cell, "yes")


def is_set(value: object) -> bool:
    """Whether a field has a value, and is not to be left at its default."""
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def _column(form: Form, name: str, kind: Any) -> list[Any]:
    role = role_of(form.columns.kind, name)
    if kind is bool:
        return form.parsed(name, flag)
    if kind == tuple[str, ...]:
        return form.parsed(name, partial(_names, name, form.columns.headers[name]))
    if kind in (str, str | None):
        return [text or None for text in form.texts(name)]
    if role and role.holds == "duration":
        if name.endswith("hours"):
            return (form.minutes(name, _hours) / 60).tolist()
        return form.minutes(name, _minutes if name == "service_min" else _surely_minutes).tolist()
    numbers = form.numbers(name, _OWN_UNITS.get(name, ".*"))
    if kind in (int, int | None):
        form.require(~(np.nan_to_num(numbers) % 1 > 0), name, "Give a whole number.")
        return [int(number) if math.isfinite(number) else None for number in numbers]
    return numbers.tolist()


def _names(field: str, header: str, cell: str) -> tuple[str, ...]:
    """Other programs separate names with commas or bars; the clean form only with semicolons.

    A yes in a column such as `Tail lift required` names the skill that the header does.
    """
    if header == field:
        return as_names(cell)
    if field in ("needs", "has") and not cell.isdecimal() and cell_means(cell, "yes", "not"):
        skill = " ".join(w for w in words(header) if not cell_means(w, "filler", "skills"))
        return as_names(skill) if flag(cell) else ()
    if field == "vehicles" and cell_means(cell, "all"):
        return ()
    return as_names(cell.replace(",", ";").replace("|", ";"))


def _loads(form: Form, field: str) -> Values:
    """Each row's loads by unit. A load with no unit has a field of its own, where there is one."""
    load = load_column(field)
    amounts, values = read_loads(form, load), {}
    if load != field and "" in amounts:
        values[load] = amounts.pop("").tolist()
    values[field] = [
        tuple((unit, column[at]) for unit, column in amounts.items() if not math.isnan(column[at]))
        for at in range(len(form))
    ]
    return values


def _minutes(values: Floats) -> list[DurationUnit]:
    shortest, longest = _SURELY_MINUTES
    return ["minutes"] if shortest <= np.median(values[values > 0]) <= longest else []


def _surely_minutes(values: Floats) -> list[DurationUnit]:
    return ["minutes"] if 2 <= np.median(values[values > 0]) <= 90 else []


def _hours(values: Floats) -> list[DurationUnit]:
    largest = np.nanmax(values)
    return ["hours" if largest <= 24 else "minutes" if largest <= 24 * 60 else "seconds"]
