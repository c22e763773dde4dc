"""What the pooled model is measured against: a simpler pooled model, and boosted trees.

Each peer takes earlier and later legs and quantile levels, and returns minutes per later leg and
level.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import Ridge
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.preprocessing import OneHotEncoder

from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m

_COORDINATES = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]

# Of the penalties tried, the best on both cities' later days, so the comparison favours the peer.
_PENALTY, _SPREAD_PENALTY = 10.0, 100.0


def ridge_prototype(earlier: pd.DataFrame, later: pd.DataFrame, levels: Sequence[float]) -> Floats:
    """Sparse ridge regressions of log time and of its residuals' size.

    Both are on log distance, origin, destination, hour x weekend, the pair and the unordered
    pair. Quantiles come from out-of-fold scaled residuals.
    """
    encoder = OneHotEncoder(handle_unknown="ignore").fit(_categories(earlier))
    # Distance is scaled up so that the penalty leaves its slope alone.
    known, wanted = (
        sparse.hstack([30 * _log_km(legs)[:, None], encoder.transform(_categories(legs))]).tocsr()
        for legs in (earlier, later)
    )
    log_minutes = np.log(earlier["duration_s"].to_numpy() / 60)
    centre, spread = Ridge(_PENALTY), Ridge(_SPREAD_PENALTY)
    folds = KFold(5, shuffle=True, random_state=0)

    miss = log_minutes - cross_val_predict(centre, known, log_minutes, cv=folds)
    size, floor = np.abs(miss), 0.3 * np.abs(miss).mean()
    scaled = miss / np.maximum(cross_val_predict(spread, known, size, cv=folds), floor)
    scale = np.maximum(spread.fit(known, size).predict(wanted), floor)
    middle = centre.fit(known, log_minutes).predict(wanted)
    return np.exp(middle[:, None] + np.outer(scale, np.quantile(scaled, levels)))


def boosted_quantiles(
    earlier: pd.DataFrame, later: pd.DataFrame, levels: Sequence[float]
) -> Floats:
    """scikit-learn's histogram gradient boosting, one model of log time per level."""
    known, wanted = _numbers(earlier), _numbers(later)
    log_minutes = np.log(earlier["duration_s"].to_numpy() / 60)
    models = (
        HistGradientBoostingRegressor(loss="quantile", quantile=level, max_iter=200, random_state=0)
        for level in levels
    )
    predicted = [model.fit(known, log_minutes).predict(wanted) for model in models]
    return np.exp(np.sort(np.column_stack(predicted)))


def _log_km(legs: pd.DataFrame) -> Floats:
    return np.log(distance_m(*legs[_COORDINATES].to_numpy().T) / 1000)


def _categories(legs: pd.DataFrame) -> pd.DataFrame:
    origin, destination, when = legs["origin"], legs["destination"], legs["departure"].dt
    pair, back = origin + ">" + destination, destination + ">" + origin
    return legs[["origin", "destination"]].assign(
        hour=when.hour + 24 * (when.day_of_week >= 5),
        pair=pair,
        unordered=pair.where(origin < destination, back),
    )


def _numbers(legs: pd.DataFrame) -> Floats:
    positions, when = legs[_COORDINATES].to_numpy(), legs["departure"].dt
    heading = positions[:, 2:] - positions[:, :2]
    hour = when.hour + when.minute / 60
    return np.column_stack([_log_km(legs), positions, heading, hour, when.day_of_week])
