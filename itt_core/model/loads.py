"""Loads by unit and lists of names, in the hashable forms that frozen dataclasses keep."""

import math
from collections.abc import Iterable, Mapping

from itt_core.model.errors import InputError

# Pairs of unit and amount, such as (("kg", 120.0), ("m3", 0.4)).
Loads = tuple[tuple[str, float], ...]

# The sizes of the units of each measure.
_MEASURES = {
    "weight": {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237},
    "volume": {"m3": 1.0, "l": 0.001, "ft3": 0.028316846592},
}


def conversion(unit: str, other: str) -> float | None:
    """How many of the `other` unit one `unit` is; None if they measure different things.

    A load that is just called a weight or a volume is taken to be in the unit that it meets.
    """
    if unit and other and unit.removesuffix("s") == other.removesuffix("s"):
        return 1.0  # a pallet and pallets
    for measure, sizes in _MEASURES.items():
        if {unit, other} <= {measure, *sizes}:
            return 1.0 if measure in (unit, other) else sizes[unit] / sizes[other]
    return None


def as_loads(given: Mapping[str, float] | Loads, owner: str) -> Loads:
    """Checked loads from a mapping or from pairs. `owner` is named in errors."""
    loads = tuple((unit, float(amount)) for unit, amount in dict(given).items())
    for unit, amount in loads:
        if not 0 <= amount < math.inf:
            raise InputError(f"{owner}: a load is {amount:g} {unit}. Give a number of 0 or more.")
    return loads


def as_names(given: str | Iterable[str]) -> tuple[str, ...]:
    """Names from a list, or from one text that separates them with semicolons."""
    names = given.split(";") if isinstance(given, str) else given
    return tuple(filter(None, (name.strip() for name in names)))


def by_unit(plain: float | None, loads: Loads) -> dict[str, float]:
    """A load with no unit, if there is one, under the unit "" beside those that have units."""
    return ({} if plain is None else {"": plain}) | dict(loads)


def format_loads(loads: Mapping[str, float]) -> str:
    """`120 kg, 0.4 m3`."""
    return ", ".join(f"{round(amount, 3):,.10g} {unit}".strip() for unit, amount in loads.items())
