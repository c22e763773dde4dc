"""What a log shows, whatever today's stop list is."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from itt_core.gps.cleaning import cleaned
from itt_core.gps.halts import findings
from itt_core.gps.joining import join_visits
from itt_core.gps.records import (
    DROPPED_PING,
    HALT,
    MICRODEGREES,
    PING,
    REASONS,
    SOUND,
    Findings,
    Records,
    stack,
)
from itt_core.gps.repeats import REPEATED_DRIVE, RepeatedRows, stacked
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.gps.vehicles import map_tracks
from itt_core.gps.visits import position, visits_among
from itt_core.model.arrays import Ints
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.readers import Log


@dataclass(frozen=True, eq=False)
class Observations:
    """A log's legs and visits, in local time without a zone.

    `legs` holds the log's own legs and those found in its pings, whose places have positions but
    no labels. `visits` has `vehicle, arrival, departure, lat, lon, doubt_m, stay_min`. `dropped`
    has `vehicle, timestamp, lat, lon, reason` for each ping left out, and for the start of each
    drive left out.

    `doubt_m` says how far off a position may be that was worked out from a silence, and is 0 for
    one that was seen. Legs from pings have it as `origin_doubt_m` and `destination_doubt_m`.

    Visits from stop reports and delivery scans have the log's label as `place`. Scans show no
    stay: `stay_min` is NaN, and legs have `includes_stay`.
    """

    legs: pd.DataFrame
    visits: pd.DataFrame
    dropped: pd.DataFrame


def observe(
    log: Log, rules: VisitRules = DEFAULT_RULES, on_progress: OnProgress = ignore_progress
) -> Observations:
    """Clean a log's pings, and find its visits and the legs between them."""

    def examine(vehicle: str, pings: Records) -> tuple[Findings, int]:
        return with_visits(findings(*cleaned(pings, rules), rules), rules), len(pings)

    found, done = {}, 0
    for vehicle, (visits, count) in map_tracks(examine, log.pings):
        found[vehicle] = visits
        done += count
        on_progress(Progress(done / len(log.pings), "Finding visits"))
    given = (
        of_given_legs(log.legs, RepeatedRows()),
        of_given_visits(log.visits, rules, log.timezone),
    )
    return combined([*given, tabulate(found, log.timezone)])


def track(
    pings: pd.DataFrame, vehicle: str, day: date, rules: VisitRules = DEFAULT_RULES
) -> pd.DataFrame:
    """One vehicle's pings of one local day, cleaned and in order: `timestamp, lat, lon`."""
    own = pings[pings["vehicle"] == vehicle]
    own = own[own["timestamp"].dt.tz_localize(None).dt.normalize() == pd.Timestamp(day)]
    tracks = dict(map_tracks(lambda _, raw: cleaned(raw, rules)[0].pings, own))
    kept = tracks.get(vehicle, np.empty(0, PING))
    times = _local(kept["ms"], str(own["timestamp"].dt.tz))
    lat, lon = kept["lat"] / MICRODEGREES, kept["lon"] / MICRODEGREES
    return pd.DataFrame({"timestamp": times, "lat": lat, "lon": lon})


def with_visits(found: Findings, rules: VisitRules) -> Findings:
    """The findings of a whole track, with only the halts that are visits."""
    return replace(found, halts=visits_among(found.halts, rules))


def of_given_legs(legs: pd.DataFrame, repeats: RepeatedRows) -> Observations:
    """The observations that are a log's own legs, each drive once."""
    nothing = tabulate({}, None)
    if legs.empty:
        return nothing
    is_repeat = repeats.among(legs)
    names = {"departure": "timestamp", "origin_lat": "lat", "origin_lon": "lon"}
    dropped = legs.loc[is_repeat, ["vehicle", *names]].rename(columns=names)
    kept = legs[~is_repeat].reset_index(drop=True)
    return Observations(kept, nothing.visits, dropped.assign(reason=REPEATED_DRIVE))


def of_given_visits(rows: pd.DataFrame, rules: VisitRules, timezone: str | None) -> Observations:
    """The observations that follow from the rows of stop reports and delivery scans."""
    return Observations(*join_visits(rows, rules, timezone)) if len(rows) else tabulate({}, None)


def combined(parts: Iterable[Observations]) -> Observations:
    """The observations of all parts of a log, in their order."""
    tables = zip(*((part.legs, part.visits, part.dropped) for part in parts), strict=True)
    return Observations(*(stacked(*alike) for alike in tables))


def tabulate(found: Mapping[str, Findings], timezone: str | None) -> Observations:
    """The tables for the results of `with_visits`, by vehicle."""
    names = pd.array(list(found), dtype="str")
    vehicle, stays = _stacked([each.halts for each in found.values()], HALT)
    arrival_ms, departure_ms = (
        (stays[end] + 500) // 1000 * 1000 for end in ("arrival", "departure")
    )
    lat, lon = position(stays)
    visits = pd.DataFrame(
        {
            "vehicle": names.take(vehicle),
            "arrival": _local(arrival_ms, timezone),
            "departure": _local(departure_ms, timezone),
            "lat": lat,
            "lon": lon,
            "doubt_m": stays["doubt_m"].astype(float),
            "stay_min": (departure_ms - arrival_ms) / 60_000,
        },
        copy=False,
    )
    driven = np.flatnonzero((vehicle[:-1] == vehicle[1:]) & (stays["fault"][:-1] == SOUND))
    duration_s = np.maximum((arrival_ms[driven + 1] - departure_ms[driven]) / 1000, 1)

    owner, pings = _stacked([each.dropped for each in found.values()], DROPPED_PING)
    spoiled = np.flatnonzero(stays["fault"] != SOUND)
    owner, ms = np.append(owner, vehicle[spoiled]), np.append(pings["ms"], departure_ms[spoiled])
    fault = np.append(pings["fault"], stays["fault"][spoiled])
    dropped = pd.DataFrame(
        {
            "vehicle": names.take(owner),
            "timestamp": _local(ms, timezone),
            "lat": np.append(pings["lat"] / MICRODEGREES, lat[spoiled]),
            "lon": np.append(pings["lon"] / MICRODEGREES, lon[spoiled]),
            "reason": pd.array(REASONS, dtype="str").take(fault),
        }
    )
    dropped = dropped.take(np.lexsort((fault, ms, owner))).reset_index(drop=True)
    return Observations(_legs(visits, driven, duration_s), visits, dropped)


def _legs(visits: pd.DataFrame, driven: Ints, duration_s: np.ndarray) -> pd.DataFrame:
    """The legs from the visits in rows `driven` to the next."""
    unlabelled = pd.array([""], dtype="str").take(np.zeros_like(driven))
    columns = {
        "origin": unlabelled,
        "destination": unlabelled.copy(),
        "departure": visits["departure"].array.take(driven),
        "duration_s": duration_s,
        "vehicle": visits["vehicle"].array.take(driven),
    }
    for measures in (("lat", "lon"), ("doubt_m",)):
        for end, rows in (("origin", driven), ("destination", driven + 1)):
            columns |= {f"{end}_{name}": visits[name].to_numpy()[rows] for name in measures}
    return pd.DataFrame(columns, copy=False)


def _stacked(parts: Sequence[Records], dtype: np.dtype) -> tuple[Ints, Records]:
    """All records in one array, with the number of the part that each came from."""
    numbers = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return numbers, stack(parts, dtype)


def _local(ms: Ints, timezone: str | None) -> pd.DatetimeIndex:
    """What the clock on the wall showed, without a zone."""
    times = pd.DatetimeIndex((ms * 1000).view("M8[us]"), tz="UTC")
    return times.tz_convert(timezone or "UTC").tz_localize(None)
