"""Readers of the clean CSV forms."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from itt_core.model.intervals import Intervals
from itt_core.model.options import ignore_progress
from itt_core.model.plan import Route
from itt_core.model.stops import Stop, Stops
from itt_core.readers.options import AUTOMATIC
from itt_core.readers.report import Report
from itt_core.readers.sources import files_in

ENDS = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]


@dataclass(frozen=True, eq=False)
class Log:
    pings: pd.DataFrame
    legs: pd.DataFrame
    timezone: str | None
    report: Report
    kind: str
    day_first: bool | None = None


@dataclass(frozen=True, eq=False)
class StopList:
    stops: Stops
    report: Report


@dataclass(frozen=True, eq=False)
class Preview:
    head: pd.DataFrame
    headers: tuple[str, ...]
    kind: str
    columns: dict[str, str]
    roles: tuple[str, ...]
    sheets: tuple[str, ...] = ()


def _read(sources: Any) -> pd.DataFrame:
    frames = []
    for file in files_in(sources, [".csv"]):
        with file.open() as stream:
            if file.start(4) == b"PAR1":
                frames.append(pd.read_parquet(stream))
            else:
                frames.append(pd.read_csv(stream, dtype=str, keep_default_na=False))
    return pd.concat(frames, ignore_index=True)


def timezone_at(lat: float, lon: float) -> str:
    import tzfpy

    return tzfpy.get_tz(lon, lat)


def parse_clock(text: str) -> float:
    hour, minute = text.split(":")[:2]
    return int(hour) * 60.0 + int(minute)


def preview(source: Any, table: str, options: Any = AUTOMATIC) -> Preview:
    head = _read(source).head(20)
    kind = "stops" if table == "stops" else "pings" if "lat" in head else "legs"
    return Preview(head, tuple(head), kind, {c: c for c in head}, tuple(head))


def read_log(
    sources: Any,
    options: Any = AUTOMATIC,
    on_progress: Any = ignore_progress,
    *,
    allow_empty: bool = False,
) -> Log:
    rows, zone = _read(sources), options.timezone
    is_pings = "lat" in rows
    pings = (rows if is_pings else rows[:0]).reindex(columns=["vehicle", "timestamp", "lat", "lon"])
    pings = pings.astype({"vehicle": "category", "lat": float, "lon": float})
    zone = zone or (timezone_at(pings.lat.median(), pings.lon.median()) if is_pings else None)
    at = pd.to_datetime(pings.timestamp, format="ISO8601").dt
    pings["timestamp"] = at.tz_convert(zone) if at.tz else at.tz_localize(zone or "UTC")
    names = ["origin", "destination", "departure", "duration_s", "vehicle", *ENDS]
    legs = (rows[:0] if is_pings else rows).reindex(columns=names, fill_value="")
    legs["departure"] = pd.to_datetime(legs.departure)
    for name in ["duration_s", *ENDS]:
        legs[name] = pd.to_numeric(legs[name]).astype(float)
    return Log(pings, legs, zone, Report((), len(rows)), "pings" if is_pings else "legs")


def read_stops(source: Any, options: Any = AUTOMATIC) -> StopList:
    kinds: dict[str, Any] = dict.fromkeys(["id", "name", "zone"], str)
    kinds |= dict.fromkeys(["lat", "lon", "service_min", "demand", "radius_m"], float)
    kinds |= dict.fromkeys(["window_start", "window_end"], parse_clock)
    rows = _read(source).to_dict("records")
    rows.sort(key=lambda row: row.get("depot", "").lower() not in ("1", "yes", "true"))
    stops = [Stop(**{k: kinds[k](v) for k, v in r.items() if v and k in kinds}) for r in rows]
    return StopList(Stops(tuple(stops)), Report((), len(rows)))


def read_intervals(source: Any, options: Any = AUTOMATIC) -> Intervals:
    rows = _read(source)
    codes, ids = pd.factorize(rows[["origin", "destination"]].to_numpy().ravel())
    times = np.zeros((2, len(ids), len(ids)))
    for i, j in ((codes[1::2], codes[::2]), (codes[::2], codes[1::2])):
        times[:, i, j] = rows[["lower", "upper"]].astype(float).T
    return Intervals.given(list(ids), *times)


def read_departures(source: Any, options: Any = AUTOMATIC) -> pd.DataFrame:
    rows = _read(source)[["origin", "destination", "departure"]]
    return rows.assign(departure=pd.to_datetime(rows.departure))


def read_routes(source: Any, options: Any = AUTOMATIC, start: float = 480) -> tuple[Route, ...]:
    return tuple(Route(tuple(r.stop), start) for _, r in _read(source).groupby("vehicle"))


SUFFIXES = ("csv", "tsv", "txt", "gz", "zip", "xlsx", "xls", "ods", "parquet", "gpx", "nmea")
ROLE_LABELS = {r: r for r in "vehicle timestamp lat lon origin destination departure duration_s id name".split()}


def log_files(sources: Any) -> list[Any]:
    from pathlib import Path

    given = [Path(s) for s in ([sources] if isinstance(sources, (str, Path)) else sources)]
    return [f for s in given for f in (sorted(s.rglob("*.csv*")) if s.is_dir() else [s])]


def in_zone_of(stops: Stops | None, options: Any) -> Any:
    if options.timezone or stops is None or stops.depot.lat is None or stops.depot.lon is None:
        return options
    return replace(options, timezone=timezone_at(stops.depot.lat, stops.depot.lon))
