"""Promised against kept. A point on the diagonal is a promise kept exactly."""

from collections.abc import Sequence

import plotly.graph_objects as go

from itt_core.advice.evidence import Evidence
from itt_core.evaluation.coverage import CLAIMS, Coverage
from itt_core.figures.style import ACCENT, MUTED, chart, chart_text, strategy_colour
from itt_core.project.scores import joint_name
from itt_core.project.words import METHOD_NAMES


def coverage_chart(coverage: Coverage) -> go.Figure:
    figure = _diagonal("Claimed by the interval (%)", "Later drives inside it (%)")
    for method, colour in (("pooled", ACCENT), ("empirical", "#AA4499")):
        real = [coverage.row(method, claimed).real for claimed in CLAIMS]
        _add(figure, METHOD_NAMES[method], real, colour)
    return figure


def kept_chart(evidence: Evidence) -> go.Figure:
    figure = _diagonal("Confidence of the promised tour time (%)", "Replays that kept it (%)")
    for group, trial in evidence.distinct_trials:
        kept = [trial.time_kept(level) for level in CLAIMS]
        _add(figure, joint_name(group), kept, strategy_colour(group[0].plan.strategy))
    return figure


def _diagonal(x_title: str, y_title: str) -> go.Figure:
    figure = chart(x_title, y_title, height=300)
    line = {"color": MUTED, "dash": "dot", "width": 1}
    figure.add_scatter(x=[45, 100], y=[45, 100], mode="lines", line=line, name="As promised")
    return figure.update_yaxes(hoverformat=".1f")


def _add(figure: go.Figure, name: str, shares: Sequence[float], colour: str) -> None:
    figure.add_scatter(
        x=[100 * level for level in CLAIMS],
        y=[100 * share for share in shares],
        mode="lines+markers",
        name=chart_text(name),
        line_color=colour,
    )
