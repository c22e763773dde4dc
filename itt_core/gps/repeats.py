"""Drives and visits that two overlapping exports both hold, so that each counts once."""

import numpy as np
import pandas as pd

from itt_core.gps.rules import VisitRules
from itt_core.model.geo import distance_m
from itt_core.readers.cells.text import Mask
from itt_core.readers.columns.roles import TRIP_ENDS

REPEATED_DRIVE = "drive that the log already has"

_DRIVE = ["origin", "destination", "departure", "duration_s", *TRIP_ENDS]
_VISIT = ["arrival", "departure", "lat", "lon"]


class RepeatedRows:
    """Finds the rows of a log's own legs that earlier rows, or earlier files, have already given.

    Rows that name no vehicle may be alike by chance, and all count.
    """

    def __init__(self) -> None:
        self._known = np.empty(0, np.uint64)

    def among(self, legs: pd.DataFrame) -> Mask:
        """Return which of these legs are repeats, and remember the others."""
        keys = pd.util.hash_pandas_object(legs[["vehicle", *_DRIVE]], index=False)
        repeated = (keys.duplicated() | keys.isin(self._known)) & (legs["vehicle"] != "")
        self._known = np.append(self._known, keys[~repeated])
        return repeated.to_numpy()


def known_drives(old: pd.DataFrame, new: pd.DataFrame, rules: VisitRules) -> Mask:
    """Return which of the `new` legs are drives that `old` has too.

    Two exports need not agree to the second, so a drive is also known if the same vehicle was on
    its way between the same places at the time.
    """
    known = _twins(old, new, _DRIVE)
    old, new = (
        legs.assign(start=legs["departure"], end=legs["departure"] + _spans(legs["duration_s"]))
        for legs in (old, new)
    )
    rows, others = _at_the_same_time(old, new)
    for end in ("origin", "destination"):
        alike = _at_one_place(old.iloc[others], new.iloc[rows], end, f"{end}_", rules)
        rows, others = rows[alike], others[alike]
    known[rows] = True
    return known


def joined_visits(old: pd.DataFrame, new: pd.DataFrame, rules: VisitRules) -> pd.DataFrame:
    """Return the visits of both. Of one that both saw, the longer stays: a log may end in it."""
    new = new[~_twins(old, new, _VISIT)]
    spans = [each.assign(start=each["arrival"], end=each["departure"]) for each in (old, new)]
    rows, others = _at_the_same_time(*spans)
    alike = _at_one_place(old.iloc[others], new.iloc[rows], "place", "", rules)
    rows, others = rows[alike], others[alike]
    new_min, old_min = (each["stay_min"].fillna(0).to_numpy() for each in (new, old))
    is_longer = new_min[rows] > old_min[others]
    kept = old.drop(old.index[others[is_longer]]), new.drop(new.index[rows[~is_longer]])
    return stacked(*kept).sort_values(["vehicle", "arrival"], kind="stable", ignore_index=True)


def stacked(*tables: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of all tables. Where one lacks `place` or `includes_stay`, it has none."""
    filled = [table for table in tables if len(table)] or tables[:1]
    if len(filled) == 1:
        return filled[0]
    whole = pd.concat(filled, ignore_index=True).fillna({"place": "", "includes_stay": False})
    return whole.astype({"includes_stay": bool}) if "includes_stay" in whole else whole


def _twins(old: pd.DataFrame, new: pd.DataFrame, columns: list[str]) -> Mask:
    """The new rows that an old one equals, whatever the vehicle is called. Each has one twin."""

    def numbered(table: pd.DataFrame) -> pd.MultiIndex:
        cells = table[columns].round(dict.fromkeys([*TRIP_ENDS, "lat", "lon"], 6))
        times = dict.fromkeys(cells.select_dtypes("datetime"), "datetime64[us]")
        keys = pd.util.hash_pandas_object(cells.astype(times), index=False).reset_index(drop=True)
        return pd.MultiIndex.from_arrays([keys, keys.groupby(keys).cumcount()])

    return np.array(numbered(new).isin(numbered(old)))


def _at_the_same_time(old: pd.DataFrame, new: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Rows of `new` and of `old`, in pairs of one named vehicle whose times overlap."""
    left, right = (
        table[["vehicle", "start", "end"]]
        .astype({"vehicle": "str", "start": "datetime64[us]", "end": "datetime64[us]"})
        .assign(row=np.arange(len(table)), at=lambda rows: rows["start"])
        .sort_values("at")
        for table in (new, old)
    )
    # The nearest start alone may belong to the next row, while the one before still lasts.
    pairs = pd.concat(
        pd.merge_asof(left, right, "at", by="vehicle", direction=way, suffixes=("", "_old"))
        for way in ("backward", "forward")
    )
    overlap = (pairs["start"] <= pairs["end_old"]) & (pairs["start_old"] <= pairs["end"])
    pairs = pairs[overlap & (pairs["vehicle"] != "")]
    return pairs["row"].to_numpy(int), pairs["row_old"].to_numpy(int)


def _at_one_place(
    old: pd.DataFrame, new: pd.DataFrame, label: str, prefix: str, rules: VisitRules
) -> Mask:
    """By position; else by name; and where the two have neither in common, time alone decides."""
    axes = [table[prefix + axis].to_numpy(float) for table in (old, new) for axis in ("lat", "lon")]
    metres = distance_m(*axes)
    first, second = (
        np.asarray(table.get(label, [""] * len(table)), object) for table in (old, new)
    )
    by_name = (first == second) | (first == "") | (second == "")
    doubt_m = sum(np.nan_to_num(np.asarray(t.get(f"{prefix}doubt_m", 0.0))) for t in (old, new))
    return np.where(np.isnan(metres), by_name, metres <= 2 * rules.match_radius_m + doubt_m)


def _spans(seconds: pd.Series) -> pd.Series:
    return pd.to_timedelta(seconds, unit="s")
