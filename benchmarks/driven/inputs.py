"""What each input gains in forecasting a stay, on days left out of the trucks' earlier weeks."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.driven.trucks import load_trucks
from benchmarks.harness import print_table
from itt_core.gps.activities import with_activities
from itt_core.gps.sequence import visits_in_order
from itt_core.intervals.stays.by_place import fit_places
from itt_core.intervals.stays.quantiles import LEVELS, WEIGHTS
from itt_core.model.arrays import Floats

# A day's fold is its date modulo this, which is not 7, so that every fold knows every weekday.
FOLDS = 5
# An effect counts for half at this many visits.
SHRINKAGE = 8

# From the visits to learn from and those to forecast, a row of quantiles for each of the latter.
Model = Callable[[pd.DataFrame, pd.DataFrame], Floats]


def one_for_all(known: pd.DataFrame, asked: pd.DataFrame) -> Floats:
    return np.tile(np.quantile(known["service_min"], LEVELS), (len(asked), 1))


def own_level(known: pd.DataFrame, asked: pd.DataFrame) -> Floats:
    """Each stop's own level, with one spread for all."""
    log_stay = np.log(known["service_min"])
    level = log_stay.groupby(known["place"]).mean()
    misses = np.quantile(log_stay - known["place"].map(level), LEVELS)
    return np.exp(np.add.outer(asked["place"].map(level).fillna(level.mean()).to_numpy(), misses))


def ours(known: pd.DataFrame, asked: pd.DataFrame, by: Sequence[str] = ()) -> Floats:
    """The product's model, with a factor for each combination of the columns `by`."""
    factor, asked_factor = np.ones(len(known)), np.ones(len(asked))
    if by:
        log_stay = np.log(known["service_min"])
        miss = log_stay - log_stay.groupby(known["place"]).transform("mean")
        key, asked_key = (rows[list(by)].astype(str).sum(axis=1) for rows in (known, asked))
        effect = np.exp(miss.groupby(key).sum() / (miss.groupby(key).size() + SHRINKAGE))
        factor, asked_factor = (each.map(effect).fillna(1).to_numpy() for each in (key, asked_key))
    size = max(known["place"].max(), asked["place"].max()) + 1
    table = fit_places(known["service_min"].to_numpy() / factor, known["place"].to_numpy(), size)
    return table.minutes[asked["place"]] * asked_factor[:, None]


MODELS: dict[str, Model] = {
    "the same for every stop": one_for_all,
    "the stop's own level": own_level,
    "and its own spread (ours)": ours,
    "ours and the hour": partial(ours, by=["hour"]),
    "ours and the weekday": partial(ours, by=["weekday"]),
    "ours and the vehicle": partial(ours, by=["vehicle"]),
    "ours and the hour at that stop": partial(ours, by=["label", "hour"]),
    "ours and the vehicle at that stop": partial(ours, by=["label", "vehicle"]),
}


def error_of(model: Model, visits: pd.DataFrame) -> float:
    """The continuous ranked probability score in minutes: a mean error for whole distributions."""
    fold, errors = visits["arrival"].dt.day % FOLDS, []
    for left_out, asked in visits.groupby(fold):
        miss = asked[["service_min"]].to_numpy() - model(visits[fold != left_out], asked)
        errors += list(2 * np.maximum(LEVELS * miss, (LEVELS - 1) * miss) @ WEIGHTS)
    return float(np.mean(errors))


def input_rows() -> Iterator[Sequence[object]]:
    visits = with_activities(visits_in_order(load_trucks()[1]), {})
    visits = visits.query("service_min > 0 and label != ''")
    when = visits["arrival"].dt
    visits = visits.assign(hour=when.hour, weekday=when.day_of_week)
    base = error_of(ours, visits)
    for name, model in MODELS.items():
        error = error_of(model, visits)
        yield name, f"{error:.2f}", f"{error / base - 1:+.1%}"


def inputs() -> None:
    header = ("A stay is forecast from", "Error (min)", "Against ours")
    print_table("Single stays on days left out, before the split", header, input_rows())
