"""Scoring against known truth, shared by the tests and the benchmarks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from itt_core.model.geo import distance_m


@dataclass(frozen=True)
class Accuracy:
    found: float
    true: float
    median_error_s: float
    mean_error_s: float


def leg_accuracy(found, truth):
    """A leg is right if the same van left within 2 minutes, between the same two stops.

    Places that are off the stop list must be right to within 150 m.
    """
    truth = truth.sort_values("departure").reset_index(names="true_leg")
    pairs = pd.merge_asof(
        found.sort_values("departure"),
        truth,
        on="departure",
        by="vehicle",
        direction="nearest",
        tolerance=pd.Timedelta(minutes=2),
        suffixes=("", "_true"),
    )
    right = np.ones(len(pairs), dtype=bool)
    for end in ("origin", "destination"):
        columns = [f"{end}_lat", f"{end}_lon", f"{end}_lat_true", f"{end}_lon_true"]
        right &= distance_m(*pairs[columns].to_numpy().T) <= 150
        right &= (pairs[end] == pairs[f"{end}_true"]).to_numpy()
    pairs = pairs[right].drop_duplicates("true_leg")
    error_s = pairs["duration_s"] - pairs["duration_s_true"]
    shares = len(pairs) / len(truth), len(pairs) / len(found)
    return Accuracy(*shares, error_s.abs().median(), error_s.mean())


def courier_agreement(path, visits):
    """The share of the couriers' pings that are in a visit just if they are labelled OnFoot."""
    pings = pd.read_csv(path, dtype={"vehicle": str}, parse_dates=["timestamp"])
    pairs = pd.merge_asof(
        pings.sort_values("timestamp"),
        visits.sort_values("arrival"),
        left_on="timestamp",
        right_on="arrival",
        by="vehicle",
    )
    return ((pairs["timestamp"] <= pairs["departure"]) == (pairs["label"] == "OnFoot")).mean()
