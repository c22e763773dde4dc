"""The paper's three tables."""

from collections.abc import Sequence

import pandas as pd

from itt_core.evaluation.case_study import CrossingCounts, ResultRow
from itt_core.evaluation.worked_example import TourRow
from itt_core.figures.tables import percent, plus_minus, without_blanks
from itt_core.project.words import STRATEGY_NAMES
from itt_core.schedule.evaluate import Cost

_GAIN = "Points on time per 1% more driving"
HELP = {
    "Border crossings": "How often the tour crosses the city border.",
    "Extra time": "More time than the mean tour.",
    _GAIN: "Against the mean tour. The paper calls this the service level gain.",
}


def table_1(rows: Sequence[TourRow]) -> pd.DataFrame:
    """Each tour's minutes when every leg takes the middle of its interval."""
    return pd.DataFrame({"Tour": row.tour, **_cells(row.at_midpoints)} for row in rows)


def table_2_without_windows(rows: Sequence[TourRow]) -> pd.DataFrame:
    """Each tour's regret when only travel counts."""
    return pd.DataFrame(
        {
            "Tour": row.tour,
            "Cost": row.at_upper.travel,
            "Rival's cost": row.rival_without_windows,
            "Regret": row.regret_without_windows,
        }
        for row in rows
    )


def table_2_with_windows(rows: Sequence[TourRow]) -> pd.DataFrame:
    """Each tour's regret when waiting and lateness count too."""
    return pd.DataFrame(
        {
            "Tour": row.tour,
            **_cells(row.at_upper),
            **{f"Rival's {name.lower()}": cell for name, cell in _cells(row.rival).items()},
            "Regret": row.regret,
        }
        for row in rows
    )


def table_3(rows: Sequence[ResultRow]) -> pd.DataFrame:
    """The simulated experiment, with the paper's published figures beside ours."""
    return without_blanks(pd.DataFrame(_ours(row) | _papers(row) for row in rows).fillna(""))


def pattern_table(patterns: Sequence[CrossingCounts]) -> pd.DataFrame:
    """In how many random cities the tours cross the border as in the paper."""
    return pd.DataFrame(
        {
            "Spread": f"{pattern.spread:.0%}",
            "Layouts": pattern.layouts,
            "Exactly the paper's pattern": pattern.as_in_paper,
            "In its order, ties allowed": pattern.ordered,
            "All three cross equally often": pattern.all_alike,
        }
        for pattern in patterns
    )


def _cells(cost: Cost) -> dict[str, float]:
    return {name.capitalize(): minutes for name, minutes in vars(cost).items()}


def _ours(row: ResultRow) -> dict[str, str]:
    return {
        "Spread": f"{row.spread:.0%}",
        "Tour": STRATEGY_NAMES[row.plan.strategy],
        "Border crossings": str(row.crossings),
        "Time (min)": plus_minus(row.minutes),
        "Extra time": f"{row.extra_time:.2%}" if row.plan.strategy != "mean" else "",
        "On time (%)": percent(row.service_level),
        _GAIN: plus_minus(row.gain),
    }


def _papers(row: ResultRow) -> dict[str, str]:
    if row.paper is None:
        return {}
    return {
        "Paper: time (min)": f"{row.paper.minutes:.2f}",
        "Paper: extra time": f"{row.paper.extra_time:.2%}" if row.paper.extra_time else "",
        "Paper: on time": f"{row.paper.service_level:.0%}",
        "Paper: points per 1%": f"{row.paper.gain:.2f}" if row.paper.gain else "",
    }
