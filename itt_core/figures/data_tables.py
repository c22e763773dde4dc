"""Tables of legs and visits as people read them."""

from collections.abc import Sequence

import pandas as pd

from itt_core.model.intervals import Basis
from itt_core.model.problem import Problem
from itt_core.project.legs import Leg


def legs_table(problem: Problem, legs: Sequence[Leg]) -> pd.DataFrame:
    """A row per leg, with its interval and what that rests on."""
    intervals, stops = problem.intervals, problem.stops.items
    return pd.DataFrame(
        {
            "From": stops[leg[0]].label,
            "To": stops[leg[1]].label,
            "Lower (min)": round(intervals.lower[leg], 1),
            "Upper (min)": round(intervals.upper[leg], 1),
            "Drives": intervals.observations[leg],
            "Basis": Basis(intervals.basis[leg]).label,
        }
        for leg in legs
    )


def visits_table(visits: pd.DataFrame) -> pd.DataFrame:
    """A place that is not on the list goes by the log's name for it. Scans show no stays."""
    unlisted = visits.get("place", visits["name"]).replace("", "Not a listed stop")
    table = pd.DataFrame(
        {
            "No.": range(1, len(visits) + 1),
            "Stop": visits["name"].where(visits["name"] != "", unlisted),
            "Arrived": visits["arrival"].dt.strftime("%a %H:%M"),
            "Stayed (min)": visits["stay_min"].round(),
        }
    )
    return table.dropna(axis="columns", how="all") if len(table) else table
