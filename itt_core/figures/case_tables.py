"""The paper's three tables."""

from collections.abc import Sequence

import pandas as pd

from itt_core.evaluation.case_study import Pattern, Row
from itt_core.evaluation.worked_example import TourRow
from itt_core.figures.tables import percent, plus_minus, without_blanks
from itt_core.project.words import STRATEGY_NAMES
from itt_core.schedule.evaluate import Cost

HELP = {
    "Crossings": "How often the tour crosses the city border.",
    "Extra": "More time than the mean tour.",
    "Gain": "Points of service level gained per 1% more travel time than the mean tour.",
}


def table_1(rows: Sequence[TourRow]) -> pd.DataFrame:
    return pd.DataFrame({"Tour": row.tour, **_cells(row.at_midpoints)} for row in rows)


def table_2_without_windows(rows: Sequence[TourRow]) -> pd.DataFrame:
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
    return pd.DataFrame(
        {
            "Tour": row.tour,
            **_cells(row.at_upper),
            **{f"Rival's {name.lower()}": cell for name, cell in _cells(row.rival).items()},
            "Regret": row.regret,
        }
        for row in rows
    )


def table_3(rows: Sequence[Row]) -> pd.DataFrame:
    return without_blanks(pd.DataFrame(_ours(row) | _papers(row) for row in rows).fillna(""))


def pattern_table(patterns: Sequence[Pattern]) -> pd.DataFrame:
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


def _ours(row: Row) -> dict[str, str]:
    return {
        "Spread": f"{row.spread:.0%}",
        "Tour": STRATEGY_NAMES[row.plan.strategy],
        "Crossings": str(row.crossings),
        "Time (min)": plus_minus(row.minutes),
        "Extra": f"{row.extra_time:.2%}" if row.plan.strategy != "mean" else "",
        "On time (%)": percent(row.service_level),
        "Gain": plus_minus(row.gain),
    }


def _papers(row: Row) -> dict[str, str]:
    if row.paper is None:
        return {}
    return {
        "Paper: time": f"{row.paper.minutes:.2f}",
        "Paper: extra": f"{row.paper.extra_time:.2%}" if row.paper.extra_time else "",
        "Paper: on time": f"{row.paper.service_level:.0%}",
        "Paper: gain": f"{row.paper.gain:.2f}" if row.paper.gain else "",
    }
