"""Stops and vehicle types as tables in their clean file forms, which the readers read back."""

from collections.abc import Iterable, Sequence
from dataclasses import Field, fields
from typing import Any

import pandas as pd

from itt_core.model.clock import format_clock
from itt_core.model.fleet import Fleet
from itt_core.model.loads import Loads
from itt_core.model.stops import Stops
from itt_core.readers.tables.fields import load_column
from itt_core.readers.vocabulary import TABLES

_DTYPES: dict[object, str] = {
    str: "str",
    str | None: "str",
    bool: "bool",
    int: "Int64",
    int | None: "Int64",
}


def stops_table(stops: Stops, every_column: bool = False) -> pd.DataFrame:
    """A row per stop. The columns after `depot` are rare, and appear only where they are used."""
    table = _table(stops.items, "stops")
    table["depot"] = table["id"].isin([stop.id for stop in stops.depots])
    known = fields(stops.depot)
    rare = known[[field.name for field in known].index("depot") + 1 :]
    unused = [f.name for f in rare if all(getattr(s, f.name) == f.default for s in stops)]
    return table if every_column else table.drop(columns=unused, errors="ignore")


def fleet_table(fleet: Fleet, units: Iterable[str] = ()) -> pd.DataFrame:
    """A row per vehicle type, with a capacity column for each of its units and these `units`."""
    table = _table(fleet.types, "fleet")
    for unit in filter(None, units):
        if f"capacity_{unit}" not in table:
            table[f"capacity_{unit}"] = float("nan")
    first = ["name", "count", *(name for name in table if name.startswith("capacity"))]
    return table[[*first, *(name for name in table if name not in first)]]


def _table(items: Sequence[Any], kind: str) -> pd.DataFrame:
    columns: dict[str, pd.Series] = {}
    for field in fields(items[0]):
        values = [getattr(item, field.name) for item in items]
        if field.type == Loads:
            by_unit = pd.DataFrame(map(dict, values), dtype=float)
            name = load_column(field.name)
            columns |= {f"{name}_{unit}".rstrip("_"): by_unit[unit] for unit in by_unit}
        else:
            columns[field.name] = _column(values, field, kind)
    return pd.DataFrame(columns)


def _column(values: list[Any], field: Field[Any], kind: str) -> pd.Series:
    if TABLES[kind].roles[field.name].holds == "clock":
        return pd.Series(map(_exact_clock, values), dtype="str")
    if field.type == tuple[str, ...]:
        return pd.Series(map(";".join, values), dtype="str")
    return pd.Series(values, dtype=_DTYPES.get(field.type, "float"))


def _exact_clock(minutes: float | None) -> str:
    """`08:30`, with seconds if the time has any."""
    if minutes is None:
        return ""
    whole, seconds = divmod(round(minutes * 60), 60)
    return format_clock(whole) + f":{seconds:02d}" * bool(seconds)
