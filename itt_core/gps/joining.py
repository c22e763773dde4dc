"""The rows of stop reports and delivery scans joined into visits, and the legs between them."""

import numpy as np
import pandas as pd

from itt_core.gps.records import LEAP, LOOP, REASONS
from itt_core.gps.rules import VisitRules
from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m
from itt_core.readers.cells.text import Mask
from itt_core.readers.zones import seconds_on_the_clock

# After longer than this, the vehicle has been elsewhere or has rested, and no drive was seen.
_LONGEST_DRIVE_S = 4 * 3600
_LONGEST_BETWEEN_SCANS_S = 2 * 3600
# Rows without a name are of one place if they lie this close.
_SAME_DOOR_M = 25
# Many reports give whole minutes.
_ROUNDING_S = 60


def join_visits(
    rows: pd.DataFrame, rules: VisitRules, timezone: str | None
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return the legs, the visits and what was left out, as `Observations` holds them.

    Rows in a row at one place, such as a customer's parcels, are one visit. From scans, a visit
    is the moment of its last scan and its stay is unknown; a leg then `includes_stay`, since it
    is the drive together with the stay at its destination.
    """
    visits = _merged(rows, rules)
    before, after = (part.reset_index(drop=True) for part in (visits[:-1], visits[1:]))
    seconds = seconds_on_the_clock(before["departure"], after["arrival"], timezone)
    includes_stay = after["is_scan"].to_numpy()
    longest_s = np.where(includes_stay, _LONGEST_BETWEEN_SCANS_S, _LONGEST_DRIVE_S)
    metres = _metres(before, after)
    faults = {
        "drive with no known departure or arrival": np.isnan(seconds),
        "hours between two rows, as overnight": seconds > longest_s,
        "drive to or from an unknown place": _is_unknown(before) | _is_unknown(after),
        REASONS[LOOP]: _at_one_place(before, after, rules),
        "no time between two places": seconds <= 0,
        REASONS[LEAP]: metres > rules.max_speed_kmh / 3.6 * (seconds + _ROUNDING_S),
    }
    reason = np.select(list(faults.values()), list(faults), "")
    follows = (before["vehicle"] == after["vehicle"]).to_numpy()
    legs = pd.DataFrame(
        {
            "origin": before["place"],
            "destination": after["place"],
            "departure": before["departure"],
            "duration_s": seconds,
            "vehicle": before["vehicle"],
            **{f"origin_{axis}": before[axis] for axis in ("lat", "lon")},
            **{f"destination_{axis}": after[axis] for axis in ("lat", "lon")},
        }
    )
    if visits["is_scan"].any():
        legs["includes_stay"] = includes_stay
    dropped = before[["vehicle", "lat", "lon"]].assign(reason=pd.array(reason, dtype="str"))
    dropped.insert(1, "timestamp", before["departure"].fillna(before["arrival"]))
    kept = follows & (reason == "")
    tables = legs[kept], _with_stays(visits, timezone), dropped[follows & ~kept]
    legs, visits, dropped = (table.reset_index(drop=True) for table in tables)
    return legs, visits, dropped


def _merged(rows: pd.DataFrame, rules: VisitRules) -> pd.DataFrame:
    """The visits of each vehicle in the order of time."""
    rows = rows.drop_duplicates().assign(at=rows["arrival"].fillna(rows["departure"]))
    rows = rows.sort_values(["vehicle", "at"], kind="stable", ignore_index=True)
    before, after = (part.reset_index(drop=True) for part in (rows[:-1], rows[1:]))
    pause_s = (after["at"] - before["departure"].fillna(before["at"])).dt.total_seconds()
    longest_s = np.where(after["is_scan"], _LONGEST_BETWEEN_SCANS_S, rules.min_stay_s)
    goes_on = (before["vehicle"] == after["vehicle"]) & (pause_s <= longest_s)
    goes_on &= _at_one_place(before, after, rules)
    visits = rows.groupby(np.cumsum(np.append(True, ~goes_on))).agg(
        vehicle=("vehicle", "first"),
        arrival=("arrival", "min"),
        departure=("departure", "max"),
        lat=("lat", "first"),
        lon=("lon", "first"),
        place=("place", "first"),
        is_scan=("is_scan", "all"),
    )
    return visits.assign(arrival=visits["arrival"].mask(visits["is_scan"], visits["departure"]))


def _with_stays(visits: pd.DataFrame, timezone: str | None) -> pd.DataFrame:
    stay_s = seconds_on_the_clock(visits["arrival"], visits["departure"], timezone)
    table = visits.assign(
        arrival=visits["arrival"].fillna(visits["departure"]),
        departure=visits["departure"].fillna(visits["arrival"]),
        doubt_m=0.0,
        stay_min=np.where(visits["is_scan"], np.nan, stay_s / 60),
    )
    columns = ["vehicle", "arrival", "departure", "lat", "lon", "doubt_m", "stay_min", "place"]
    return table.loc[~_is_unknown(visits), columns]


def _at_one_place(before: pd.DataFrame, after: pd.DataFrame, rules: VisitRules) -> Mask:
    """One name may be a chain's, so its positions must agree too."""
    metres = _metres(before, after)
    reach_m = np.where(before["place"] == "", _SAME_DOOR_M, rules.match_radius_m)
    near = np.where(np.isnan(metres), before["place"] != "", metres <= reach_m)
    return near & (before["place"] == after["place"]).to_numpy()


def _is_unknown(visits: pd.DataFrame) -> Mask:
    return ((visits["place"] == "") & visits["lat"].isna()).to_numpy()


def _metres(before: pd.DataFrame, after: pd.DataFrame) -> Floats:
    return distance_m(
        *(table[axis].to_numpy() for table in (before, after) for axis in ("lat", "lon"))
    )
