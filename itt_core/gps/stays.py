"""Writing each stay on the legs beside it, so that a table of legs carries the whole log."""

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats

STAY_COLUMNS = ("origin_stay_s", "destination_stay_s")


def with_stays(legs: pd.DataFrame, visits: pd.DataFrame | None) -> pd.DataFrame:
    """The legs with the seconds that the vehicle stood at each end, NaN where that is unknown.

    Stays that the legs already have, because a file gave them, are kept.
    """
    if visits is None or visits.empty:
        return legs
    ends = legs["departure"], arrivals_of(legs)
    stays = {}
    for column, event, times in zip(STAY_COLUMNS, ("departure", "arrival"), ends, strict=True):
        seen = pd.Series(
            60 * visits["stay_min"].to_numpy(float), _keys(visits["vehicle"], visits[event])
        )
        found = seen[~seen.index.duplicated()].reindex(_keys(legs["vehicle"], times)).round()
        given = optional_column(legs, column)
        stays[column] = np.where(np.isnan(given), found, given)
    return legs.assign(**stays)


def arrivals_of(legs: pd.DataFrame) -> pd.Series:
    return legs["departure"] + pd.to_timedelta(legs["duration_s"], unit="s")


def optional_column(table: pd.DataFrame, column: str) -> Floats:
    """A numeric column that not every log has; all NaN where it is absent."""
    return table[column].to_numpy(float) if column in table else np.full(len(table), np.nan)


def _keys(vehicles: pd.Series, times: pd.Series) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([vehicles.astype(str), times.to_numpy("M8[s]")])
