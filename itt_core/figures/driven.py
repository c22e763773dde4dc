"""Charts and tables of the promises made for routes that were really driven."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from itt_core.evaluation.driven import DrivenTest, WindowCoverage
from itt_core.evaluation.savings import Savings
from itt_core.figures.style import ACCENT, MUTED, chart, chart_text, shortened

_MARGIN_COLOUR = "#E69F00"
_POSITIONS = {"1st": 1, "2nd–3rd": 3, "4th–5th": 5, "6th–8th": 8, "9th–12th": 12, "later": np.inf}
_MOST_GROUPS = 40

GROUPINGS: Mapping[str, Callable[[pd.DataFrame], pd.Series]] = {
    "Place in the route": lambda rows: pd.cut(
        rows["position"], [0, *_POSITIONS.values()], labels=list(_POSITIONS)
    ),
    "Vehicle": lambda rows: rows["vehicle"].replace("", "not named"),
    "Day": lambda rows: rows["day"],
}
HELP = {
    "Held": "The share of real arrivals inside their window, with its 95% range over days.",
    "Score (min)": "The width plus a penalty for each minute outside. Lower is better.",
}


def levels_chart(test: DrivenTest) -> go.Figure:
    """Promised against kept at each level. A point on the diagonal is a promise kept exactly."""
    figure = chart("Promised (% of arrivals)", "Kept (% of arrivals)", height=320)
    line = {"color": MUTED, "dash": "dot", "width": 1}
    figure.add_scatter(x=[45, 100], y=[45, 100], mode="lines", line=line, name="As promised")
    rows = test.rows
    _add(figure, "Our windows", [100 * row.claimed for row in rows], rows, ACCENT)
    return figure


def groups_chart(test: DrivenTest, grouping: str, margin: float) -> go.Figure:
    """How often the 90% windows held in each group, beside a fixed margin."""
    figure = chart(grouping, "Kept (% of arrivals)", height=320)
    parts = dict(list(test.by(GROUPINGS[grouping](test.arrivals)).items())[-_MOST_GROUPS:])
    names = [chart_text(shortened(_name(key), 24)) for key in parts]
    fixed = [part.with_margin(margin).coverage() for part in parts.values()]
    _add(figure, "Our 90% windows", names, [part.coverage() for part in parts.values()], ACCENT)
    _add(figure, f"Mean ± {margin:g} min", names, fixed, _MARGIN_COLOUR)
    figure.add_hline(90, line={"color": MUTED, "dash": "dot", "width": 1})
    figure.update_layout(scattermode="group", scattergap=0.7)
    return figure.update_xaxes(type="category").update_yaxes(range=[0, 103])


def levels_table(test: DrivenTest, margin: float) -> pd.DataFrame:
    rows = [_row(f"{row.claimed:.0%} window", row) for row in test.rows]
    if rows:
        fixed = _row(f"Mean ± {margin:g} min", test.with_margin(margin).coverage())
        rows.append(fixed | {"Score (min)": f"{fixed['Score (min)']} as a 90% window"})
    return pd.DataFrame(rows)


def groups_table(test: DrivenTest, grouping: str, margin: float) -> pd.DataFrame:
    """The 90% windows in each group."""
    return pd.DataFrame(
        {
            grouping: _name(key),
            "Promises": f"{len(part.arrivals):,}",
            "Held": _held(ours := part.coverage()),
            "Width (min)": f"{ours.width:.0f}",
            f"Mean ± {margin:g} min held": _held(part.with_margin(margin).coverage()),
        }
        for key, part in test.by(GROUPINGS[grouping](test.arrivals)).items()
    )


def savings_table(savings: Savings) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "Day": _name(day.day),
            "Trips": f"{day.trips:,}",
            "Stops": f"{day.stops:,}",
            "As driven (min)": f"{day.driven_min:,.0f}",
            "Our order (min)": f"{day.planned_min:,.0f}",
            "Saved (%)": f"{100 * (1 - day.planned_min / day.driven_min):.1f}",
            "As driven (km)": f"{day.driven_km:,.0f}",
            "Our order (km)": f"{day.planned_km:,.0f}",
        }
        for day in savings.days.itertuples()
    )
    return table if savings.days["driven_km"].any() else table.iloc[:, :-2]


def _name(key: object) -> str:
    return f"{key:%a %d %b}" if hasattr(key, "weekday") else str(key)


def _row(promise: str, row: WindowCoverage) -> dict[str, str]:
    return {
        "Promise": promise,
        "Held": _held(row),
        "Late": f"{row.late:.1%}",
        "Width (min)": f"{row.width:.1f}",
        "Score (min)": f"{row.score:.1f}",
    }


def _held(row: WindowCoverage) -> str:
    doubt = f" ({100 * row.low:.0f}–{100 * row.high:.0f})" if np.isfinite(row.low) else ""
    return f"{row.real:.1%}{doubt}"


def _add(figure: go.Figure, name: str, x: list, rows: list[WindowCoverage], colour: str) -> None:
    real, low, high = 100 * np.array([(row.real, row.low, row.high) for row in rows]).T
    figure.add_scatter(
        x=x,
        y=real,
        error_y={"array": high - real, "arrayminus": real - low, "thickness": 1.2},
        mode="markers",
        marker={"color": colour, "size": 9},
        name=name,
        yhoverformat=".1f",
    )
