"""Putting a table of legs back in the order in which each vehicle drove it."""

import numpy as np
import pandas as pd

from itt_core.gps.nearby import cluster, in_space
from itt_core.gps.stays import STAY_COLUMNS, arrivals_of, optional_column
from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.geo import distance_m

# Ends without a name that lie this close are one place.
SAME_PLACE_M = 100.0
# A place that is visited this often is a regular one.
REGULAR_VISITS = 3
# Moving about a site for longer than this is a trip, and the stays around it are two.
_LONGEST_SHUNT_MIN = 10.0
# The gaps between trips are stays only if most trips begin where the one before ended. A taxi's
# do not: it drives about unrecorded between fares.
_LEAST_CONNECTED = 0.6
_MINUTE = np.timedelta64(1, "m")


def visits_in_order(legs: pd.DataFrame) -> pd.DataFrame:
    """The visits at the ends of `legs`, by vehicle and time. No rows if the log shows no stays.

    The columns are `vehicle, label, lat, lon, arrival, departure, stay_min`, and three more.
    `scanned` marks a delivery scan. `leg` is the position in `legs` of the drive that led here from
    the row above, or -1 where the log has none. `place` numbers the named and the regular places,
    and is -1 for any other.

    A stay is the gap between two drives that meet. Where they do not, it comes from the legs'
    stay columns, and is NaN without them.
    """
    rows = np.flatnonzero(~_shunts(legs))
    vehicle = pd.factorize(legs["vehicle"], sort=True)[0] if "vehicle" in legs else rows * 0
    rows = rows[np.lexsort((legs["departure"].to_numpy()[rows], vehicle[rows]))]
    legs = legs.iloc[rows]
    left, came = legs["departure"].to_numpy("M8[ms]"), arrivals_of(legs).to_numpy("M8[ms]")
    before, after = (optional_column(legs, column) / 60 for column in STAY_COLUMNS)

    gap = (left[1:] - came[:-1]) / _MINUTE
    same_vehicle = np.diff(vehicle[rows]) == 0
    meets = same_vehicle & (gap > -1) & _same_place(legs.iloc[:-1], legs.iloc[1:])
    meets &= ~(gap - after[:-1] - before[1:] > _LONGEST_SHUNT_MIN)
    # Scans show no drive to or from the depot, so one day's legs never meet the next day's.
    counted = same_vehicle & (meets | (optional_column(legs, "includes_stay")[1:] != 1))
    if np.isnan(after).all() and meets.sum() < max(_LEAST_CONNECTED * counted.sum(), 1):
        return _table(legs.head(0), "origin", left[:0], gap[:0], rows[:0]).assign(place=-1)

    after = np.where(np.append(meets, False), np.append(np.maximum(gap, 0), 0), after)
    fresh = np.flatnonzero(~np.append(False, meets))
    starts = _table(legs.iloc[fresh], "origin", left[fresh], before[fresh], np.full_like(fresh, -1))
    visits = pd.concat([starts, _table(legs, "destination", came, after, rows)])
    visits = visits.iloc[np.argsort(np.append(2 * fresh, 2 * np.arange(len(rows)) + 1))]
    return visits.assign(place=_number_places(visits)).reset_index(drop=True)


def _table(legs: pd.DataFrame, end: str, at: np.ndarray, stay: Floats, leg: Ints) -> pd.DataFrame:
    """The visits at one end of some legs. `at` is when each leg left or reached that end."""
    stood = np.rint(np.nan_to_num(stay) * 60_000).astype("m8[ms]")
    return pd.DataFrame(
        {
            "vehicle": legs["vehicle"].to_numpy() if "vehicle" in legs else "",
            "label": legs[end].to_numpy(),
            "lat": optional_column(legs, f"{end}_lat"),
            "lon": optional_column(legs, f"{end}_lon"),
            "arrival": at - stood if end == "origin" else at,
            "departure": at if end == "origin" else at + stood,
            "stay_min": stay,
            "scanned": optional_column(legs, "includes_stay") == 1,
            "leg": leg,
        }
    )


def _shunts(legs: pd.DataFrame) -> Bools:
    """Short moves within one place, such as from one gate to the next."""
    return _same_place(legs, legs) & (legs["duration_s"].to_numpy() <= 60 * _LONGEST_SHUNT_MIN)


def _same_place(arriving: pd.DataFrame, leaving: pd.DataFrame) -> Bools:
    """Whether each leg of `arriving` ends where the leg in the same row of `leaving` begins."""
    end, start = arriving["destination"].array, leaving["origin"].array
    metres = distance_m(
        *(optional_column(arriving, f"destination_{axis}") for axis in ("lat", "lon")),
        *(optional_column(leaving, f"origin_{axis}") for axis in ("lat", "lon")),
    )
    return np.where((end != "") & (start != ""), end == start, metres <= SAME_PLACE_M)


def _number_places(visits: pd.DataFrame) -> Ints:
    named = (visits["label"] != "").to_numpy()
    place = np.full(len(visits), -1)
    place[named], names = pd.factorize(visits["label"][named])
    unnamed = ~named & np.isfinite(visits["lat"] + visits["lon"]).to_numpy()
    if unnamed.any():
        points = in_space(visits["lat"][unnamed], visits["lon"][unnamed])
        found = cluster(points, SAME_PLACE_M, REGULAR_VISITS)
        numbers = np.unique(np.append(found, -1), return_inverse=True)[1][:-1] - 1
        place[unnamed] = np.where(found < 0, -1, len(names) + numbers)
    return place
