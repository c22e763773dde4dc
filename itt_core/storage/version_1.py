"""The migration from version 1 of the format, whose tables were CSV.

The fingerprints of version 1 are worked out here just as it did, to tell which of its plans were
up to date. Those plans then get today's fingerprints, so that the migration outdates none.
"""

import hashlib
import io
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from itt_core.model.intervals import Intervals
from itt_core.project.state import Project
from itt_core.storage.contents import Contents
from itt_core.storage.parts import UNREADABLE, OnDamage, decode_parts, join
from itt_core.storage.records import encode
from itt_core.storage.schema.model import FleetRecord, QuantilesRecord, StopsRecord
from itt_core.storage.schema.settings import LogFilterRecord, VisitRulesRecord

_TEXT, _NUMBER, _TIME = pa.string(), pa.float64(), pa.timestamp("us")
_POSITION = {"lat": _NUMBER, "lon": _NUMBER}
_PLACE = {**_POSITION, "doubt_m": _NUMBER}
_ENDS = {"origin": _TEXT, "destination": _TEXT}
_COLUMNS = {
    "legs": {
        **_ENDS,
        **{"departure": _TIME, "duration_s": _NUMBER, "vehicle": _TEXT},
        **{f"{end}_{measure}": _NUMBER for end in _ENDS for measure in _PLACE},
    },
    "visits": {
        **{"vehicle": _TEXT, "arrival": _TIME, "departure": _TIME},
        **{**_PLACE, "stay_min": _NUMBER},
    },
    "footprint": _POSITION,
    "table": {**_ENDS, "lower": _NUMBER, "upper": _NUMBER, "mean": _NUMBER},
}


def read_tables(read: Callable[[str], bytes]) -> dict[str, Any]:
    """Those tables of an archive that are there and can be read."""
    tables = {}
    for name, columns in _COLUMNS.items():
        with suppress(*UNREADABLE, pa.ArrowException):
            rows = _read_csv(read(f"{name}.csv"), columns)
            tables[name] = _square_form(rows) if name == "table" else rows
    return tables


def migrate(saved: Mapping[str, Any], tables: Mapping[str, Any], on_damage: OnDamage) -> Project:
    """The project of a document of version 1, over the tables that were saved with it."""
    renamed = {name: saved.get(name, {}) for name in ("name", "stops", "settings", "results")}
    renamed["dataset.origin"] = saved.get("origin")
    with suppress(*UNREADABLE):
        renamed["results"] = [{**each, "purpose": each["shelf"]} for each in saved["results"]]
    parts = decode_parts(renamed, Contents(), on_damage)

    listed = saved.get("tables")
    wanted = [name for name in _COLUMNS if not isinstance(listed, list) or name in listed]
    for name in wanted:
        if name in tables:
            parts[f"dataset.{name}"] = tables[name]
        elif isinstance(listed, list):
            on_damage(f"dataset.{name}")

    project = join(parts).project
    try:
        then = _fingerprints(saved, tables_key({n: tables[n] for n in wanted if n in tables}))
        now = project.inputs
    except UNREADABLE:  # A part that the plans depend on is lost, so they are out of date.
        return project
    results = []
    for result in project.results:
        outdated = {name: old for name, old in result.inputs if then.get(name, old) != old}
        results.append(replace(result, inputs=tuple((dict(now) | outdated).items())))
    return replace(project, results=tuple(results))


def tables_key(tables: Mapping[str, Any]) -> str:
    """The fingerprint that version 1 gave its travel-time data."""
    pieces = []
    for rows in (tables[name] for name in ("legs", "visits") if name in tables):
        numbers = rows.select_dtypes("number").sort_index(axis=1)
        columns = (np.nan_to_num(column.to_numpy(float)) for _, column in numbers.items())
        pieces += [column.tobytes() for column in columns if column.any()]
        pieces.append(rows["departure"].to_numpy("datetime64[s]").tobytes())
    if (legs := tables.get("legs")) is not None:
        texts = (legs["origin"] + "\t" + legs["destination"], legs["vehicle"])
        pieces += ["\n".join(lines).encode() for lines in texts]
    if (table := tables.get("table")) is not None:
        times = np.stack([table.lower, table.upper, table.mean])
        pieces += ["\n".join(table.ids).encode(), times.tobytes()]
    return hashlib.sha256(b"".join(pieces)).hexdigest()[:16]


def _fingerprints(saved: Mapping[str, Any], data_key: str) -> dict[str, str]:
    s, stops = saved["settings"], saved["stops"]
    if stops and s["stop_ids"] is not None:
        depot, *others = stops["items"]
        picked = set(s["stop_ids"])
        stops = {"items": [depot, *(stop for stop in others if stop["id"] in picked)]}
    inputs: dict[str, list[tuple[Any, Any]]] = {
        "the stops": [(StopsRecord | None, stops)],
        "the travel-time data": [
            (str, data_key),
            (VisitRulesRecord, s["visit_rules"]),
            (LogFilterRecord, s["log_filter"]),
        ],
        "the travel-time model": [
            (str, s["method"]),
            (float, s["speed_kmh"]),
            (float, s["spread"]),
        ],
        "the quantiles": [(QuantilesRecord, s["quantiles"])],
        "the start": [(float, s["start"]), (date | None, s["day"])],
        "the fleet": [(FleetRecord | None, s["fleet"])],
        "the kind of scenario": [(bool | None, s["two_way"])],
    }
    texts = {
        name: b"\n".join(encode(kind, value, Contents()) for kind, value in values)
        for name, values in inputs.items()
    }
    return {name: hashlib.sha256(text).hexdigest()[:12] for name, text in texts.items()}


def _read_csv(content: bytes, columns: Mapping[str, Any]) -> pd.DataFrame:
    rows = pa.csv.read_csv(
        io.BytesIO(content),
        parse_options=pa.csv.ParseOptions(newlines_in_values=True),
        convert_options=pa.csv.ConvertOptions(column_types=columns, include_columns=list(columns)),
    ).to_pandas()
    # An apostrophe kept text from running as a formula.
    texts = (name for name, kind in columns.items() if kind == _TEXT)
    return rows.assign(**{name: rows[name].str.removeprefix("'") for name in texts})


def _square_form(rows: pd.DataFrame) -> Intervals:
    ids = rows["origin"].unique().tolist()
    lower, upper, mean = np.reshape(rows[["lower", "upper", "mean"]].T, (3, len(ids), len(ids)))
    return Intervals.given(ids, lower, upper, mean)
