"""Roles for the columns that no name gave away, as in a file with no header."""

import numpy as np

from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.timestamps import on_days, timestamps
from itt_core.readers.columns import content
from itt_core.readers.columns.content import Candidates
from itt_core.readers.columns.roles import TRIP_ENDS


def guess_columns(kind: str, named: Candidates, free: Candidates) -> dict[str, str]:
    """Headers among the `free` columns, for roles that are not `named` yet."""
    guess = {"pings": _pings, "trips": _trips, "legs": _trips, "stops": _stops}.get(kind)
    return guess(named, free) if guess else {}


def _pings(named: Candidates, free: Candidates) -> dict[str, str]:
    found = _position(named, free)
    if "timestamp" not in named and len(times := content.times_among(free)) == 1:
        clocks = [header for header in content.clocks_among(free) if header not in times]
        is_date = len(clocks) == 1 and _has_no_clock(times[0], free)
        found |= {"date": times[0], "timestamp": clocks[0]} if is_date else {"timestamp": times[0]}
    cells = {**named, **{role: free[header] for role, header in found.items()}}
    if "vehicle" in named or not cells.keys() >= {"timestamp", "lat", "lon"}:
        return found
    at = timestamps(cells["timestamp"], True).at
    if "date" in cells and np.isnat(at).all():
        at = on_days(cells["date"], cells["timestamp"], True).at
    lat, lon = (np.clip(degrees(cells[axis]), -180, 180) for axis in ("lat", "lon"))
    others = {header: column for header, column in free.items() if header not in found.values()}
    vehicle = content.vehicle_among(others, at, lat, lon, surely=bool(found))
    return found | ({"vehicle": vehicle} if vehicle else {})


def _trips(named: Candidates, free: Candidates) -> dict[str, str]:
    found: dict[str, str] = {}
    if named.keys().isdisjoint(["origin", "destination", *TRIP_ENDS]):
        found |= _all_or_none(TRIP_ENDS, content.coordinates_among(free))
    if named.keys().isdisjoint(["departure", "arrival"]):
        roles = ("departure",) if "duration_s" in named else ("departure", "arrival")
        found |= _all_or_none(roles, content.times_among(free))
    return found


def _stops(named: Candidates, free: Candidates) -> dict[str, str]:
    found = _position(named, free)
    if found and not named:
        others = {header: cells for header, cells in free.items() if header not in found.values()}
        found |= _all_or_none(("id",), content.ids_among(others)[:1])
    return found


def _position(named: Candidates, free: Candidates) -> dict[str, str]:
    if "lat" in named or "lon" in named:
        return {}
    return _all_or_none(("lat", "lon"), content.coordinates_among(free))


def _has_no_clock(header: str, columns: Candidates) -> bool:
    at = timestamps(columns[header], True).at
    return not (at > at.astype("M8[D]")).any()


def _all_or_none(roles: tuple[str, ...], headers: list[str]) -> dict[str, str]:
    """With more candidates than roles, any choice would be a guess."""
    return dict(zip(roles, headers, strict=True)) if len(roles) == len(headers) else {}
