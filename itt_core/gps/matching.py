"""Which of today's stops a visit or the end of a leg is."""

import math
from collections import Counter

import numpy as np
import pandas as pd

from itt_core.gps.records import METRES_PER_DEGREE
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.model.arrays import Floats, Ints
from itt_core.model.stops import Stops

NO_STOP = -1


def match_legs(
    legs: pd.DataFrame, stops: Stops | None, rules: VisitRules = DEFAULT_RULES
) -> pd.DataFrame:
    """The legs with stop ids for `origin` and `destination`, wherever a stop matches.

    A place is matched by id, else by name, else by position. Other places keep their label.
    Coordinates that are missing, or were worked out from a silence, are taken from the stop.
    """
    if stops is None:
        return legs
    matched, placed = {}, np.isfinite(stops.column("lat") + stops.column("lon"))
    for end in ("origin", "destination"):
        lat, lon = legs[f"{end}_lat"].to_numpy(float), legs[f"{end}_lon"].to_numpy(float)
        codes, labels = pd.factorize(legs[end])
        rows = _rows_by_label(labels.tolist(), stops)[codes]
        doubt_m = _doubt_m(legs, f"{end}_doubt_m")
        rows = np.where(rows == NO_STOP, _rows_by_position(lat, lon, doubt_m, stops, rules), rows)
        found = rows != NO_STOP
        choices = pd.array([*stops.ids, *labels], dtype="str")
        matched[end] = choices.take(np.where(found, rows, len(stops) + codes))
        unseen = found & (np.isnan(lat + lon) | (doubt_m > 0)) & placed[rows]
        matched[f"{end}_lat"] = np.where(unseen, stops.column("lat")[rows], lat)
        matched[f"{end}_lon"] = np.where(unseen, stops.column("lon")[rows], lon)
    return legs.assign(**matched)


def match_visits(
    visits: pd.DataFrame, stops: Stops | None, rules: VisitRules = DEFAULT_RULES
) -> pd.DataFrame:
    """The visits with the id of their `stop`, which is empty for any other place.

    A visit that the log gives a `place` for is matched by that first.
    """
    if stops is None:
        return visits.assign(stop="")
    lat, lon = visits["lat"].to_numpy(float), visits["lon"].to_numpy(float)
    rows = _rows_by_position(lat, lon, _doubt_m(visits, "doubt_m"), stops, rules)
    if "place" in visits:
        codes, labels = pd.factorize(visits["place"].fillna(""))
        named = _rows_by_label(labels.tolist(), stops)[codes]
        rows = np.where(named == NO_STOP, rows, named)
    return visits.assign(stop=pd.array([*stops.ids, ""], dtype="str").take(rows))


def _rows_by_label(labels: list[str], stops: Stops) -> Ints:
    """Exact ids first, then names and ids however spelled. A name two stops share is no match."""
    exact = {stop_id: row for row, stop_id in enumerate(stops.ids)}
    loose: dict[str, int] = {}
    for texts in (stops.ids, [stop.name for stop in stops]):
        keys = [_plain(text) for text in texts]
        uses = Counter(keys)
        loose |= {key: row for row, key in enumerate(keys) if key and uses[key] == 1}
    rows = [exact.get(label, loose.get(_plain(label), NO_STOP)) for label in labels]
    return np.array(rows, dtype=np.int64)


def _plain(text: str) -> str:
    return "".join(text.casefold().split())


def _rows_by_position(
    lat: Floats, lon: Floats, doubt_m: Floats, stops: Stops, rules: VisitRules
) -> Ints:
    """The nearest stop among those whose radius, widened by the doubt, holds the position.

    Of several stops at one address, the first listed takes the match.
    """
    order = np.argsort(lat)
    lat, lon, doubt_m = lat[order], lon[order], doubt_m[order]
    nearest, nearest_m = np.full(len(lat), NO_STOP), np.full(len(lat), np.inf)
    most_doubt_m = doubt_m.max(initial=0)
    for row, stop in enumerate(stops):
        if stop.lat is None or stop.lon is None:
            continue
        radius_m = stop.radius_m or rules.match_radius_m
        reach = (radius_m + most_doubt_m) / METRES_PER_DEGREE
        # Sorted by latitude, the positions that can be in reach are one short band.
        band = slice(*np.searchsorted(lat, [stop.lat - reach, stop.lat + reach]))
        east = (lon[band] - stop.lon) * math.cos(math.radians(stop.lat))
        metres = METRES_PER_DEGREE * np.sqrt(east**2 + (lat[band] - stop.lat) ** 2)
        better = (metres <= radius_m + doubt_m[band]) & (metres < nearest_m[band])
        nearest[band][better], nearest_m[band][better] = row, metres[better]
    rows = np.empty_like(nearest)
    rows[order] = nearest
    return rows


def _doubt_m(table: pd.DataFrame, column: str) -> Floats:
    """Only what was found in pings has this column."""
    return np.nan_to_num(table[column].to_numpy(float)) if column in table else np.zeros(len(table))
