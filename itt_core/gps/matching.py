"""Which of today's stops a visit or the end of a leg is."""

from collections import Counter

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.model.arrays import Floats, Ints
from itt_core.model.geo import EARTH_RADIUS_M
from itt_core.model.stops import Stops

NO_STOP = -1


def match_legs(
    legs: pd.DataFrame, stops: Stops | None, rules: VisitRules = DEFAULT_RULES
) -> pd.DataFrame:
    """The legs with stop ids for `origin` and `destination`, wherever a stop matches.

    A place is matched by id, else by name, else by position. Other places keep their label.
    Missing coordinates are filled in from the stop.
    """
    if stops is None:
        return legs
    matched = {}
    for end in ("origin", "destination"):
        lat, lon = legs[f"{end}_lat"].to_numpy(float), legs[f"{end}_lon"].to_numpy(float)
        codes, labels = pd.factorize(legs[end])
        rows = _rows_by_label(labels.tolist(), stops)[codes]
        unnamed = rows == NO_STOP
        rows[unnamed] = _rows_by_position(lat[unnamed], lon[unnamed], stops, rules)
        found = rows != NO_STOP
        choices = pd.array([*stops.ids, *labels], dtype="str")
        matched[end] = choices.take(np.where(found, rows, len(stops) + codes))
        blank = found & np.isnan(lat + lon)
        matched[f"{end}_lat"] = np.where(blank, stops.column("lat")[rows], lat)
        matched[f"{end}_lon"] = np.where(blank, stops.column("lon")[rows], lon)
    return legs.assign(**matched)


def match_visits(
    visits: pd.DataFrame, stops: Stops | None, rules: VisitRules = DEFAULT_RULES
) -> pd.DataFrame:
    """The visits with the id of their `stop`, which is empty for any other place."""
    if stops is None:
        return visits.assign(stop="")
    rows = _rows_by_position(visits["lat"].to_numpy(), visits["lon"].to_numpy(), stops, rules)
    return visits.assign(stop=pd.array([*stops.ids, ""], dtype="str").take(rows))


def in_space(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Positions as points in metres from the Earth's centre, one a row, for a search tree."""
    north, east = np.radians(lat), np.radians(lon)
    ring = np.cos(north)
    axes = [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    return EARTH_RADIUS_M * np.column_stack(axes)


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


def _rows_by_position(lat: Floats, lon: Floats, stops: Stops, rules: VisitRules) -> Ints:
    """The nearest stop among those that have the position within their radius."""
    rows = np.full(len(lat), NO_STOP)
    places = in_space(stops.column("lat"), stops.column("lon"))
    placed = np.flatnonzero(np.isfinite(places).all(axis=1))
    asked = np.flatnonzero(np.isfinite(lat + lon))
    if not len(placed) or not len(asked):
        return rows
    from scipy.spatial import KDTree  # slow to import, and logs with ids never need it

    # Of several stops at one address, the first listed takes the match.
    placed = np.sort(placed[np.unique(places[placed], axis=0, return_index=True)[1]])
    tree, points = KDTree(places[placed]), in_space(lat[asked], lon[asked])
    # The tree answers "none" with the row after its last.
    radius_m = np.append(stops.column("radius_m", rules.match_radius_m)[placed], 0)
    for rank in range(1, len(placed) + 1):
        metres, nearest = (
            answer[:, 0]
            for answer in tree.query(points, [rank], distance_upper_bound=radius_m.max())
        )
        inside = metres <= radius_m[nearest]
        rows[asked[inside]] = placed[nearest[inside]]
        # A stop further off may have a wider radius.
        still_open = ~inside & np.isfinite(metres)
        asked, points = asked[still_open], points[still_open]
        if not len(asked):
            break
    return rows
