"""Charts of travel times."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from itt_core.figures.style import ACCENT, MUTED, chart, chart_text, faint, label_rows, shortened
from itt_core.model.problem import Problem

_MOST_DOTS = 120
MOST_HEAT_MAP_STOPS = 150


def leg_boxplots(
    problem: Problem, legs: Sequence[tuple[int, int]], observed: Sequence[np.ndarray]
) -> go.Figure:
    """A box per leg from one stop, its edges at the interval's ends, over the observed minutes."""
    intervals, stops = problem.intervals, problem.stops.items
    origins, destinations = np.array(legs, dtype=int).reshape(-1, 2).T
    tables = intervals.lower, intervals.mean, intervals.upper
    times = np.array([table[origins, destinations] for table in tables])
    labels = [f"to {stops[row].label}" for row in destinations]
    dots = "Observed drives, all hours"
    return interval_boxes("Travel time (minutes)", dots, labels, times, observed)


def interval_boxes(
    axis: str, dots_name: str, labels: list[str], times: np.ndarray, observed: Sequence[np.ndarray]
) -> go.Figure:
    """A box per label over its observed minutes. `times` has the rows lower, mean and upper."""
    lower, mean, upper = times
    figure = chart(axis, "", height=100 + 29 * len(labels))
    figure.add_box(
        y=list(range(len(labels))),
        q1=lower.round(2).tolist(),
        median=np.clip(mean, lower, upper).round(2).tolist(),
        q3=upper.round(2).tolist(),
        orientation="h",
        name="Interval, with its mean",
        line={"color": ACCENT, "width": 1.5},
        fillcolor=faint(ACCENT, 0.25),
        hoverinfo="x",
    )
    shown = [minutes[:: -(-len(minutes) // _MOST_DOTS) or 1] for minutes in observed]
    if any(map(len, shown)):
        rows = np.repeat(np.arange(len(labels)), [len(minutes) for minutes in shown])
        dots = np.concatenate(shown)
        figure.add_scatter(
            x=dots,
            y=rows + np.random.default_rng(0).uniform(-0.17, 0.17, len(rows)),
            mode="markers",
            name=dots_name,
            marker={"color": faint(MUTED, 0.7), "size": 4},
            hovertemplate="%{x:.1f} minutes<extra></extra>",
        )
        figure.update_xaxes(range=[0, 1.05 * max(np.quantile(dots, 0.995), upper.max())])
    label_rows(figure, labels)
    return figure.update_layout(showlegend=True)


def hour_profile(profile: pd.DataFrame) -> go.Figure:
    """How travel-time intervals change over the hours of the day."""
    figure = chart("Hour of departure", "Travel time (minutes)")
    hours = profile["hour"] + 0.5
    edge = {"x": hours, "mode": "lines", "line": {"width": 0, "color": ACCENT}}
    figure.add_scatter(y=profile["upper"], name="Upper", showlegend=False, **edge)
    figure.add_scatter(
        y=profile["lower"], name="Interval", fill="tonexty", fillcolor=faint(ACCENT), **edge
    )
    figure.add_scatter(x=hours, y=profile["median"], mode="lines", name="Median", line_color=ACCENT)
    figure.update_xaxes(dtick=2, ticksuffix=":00", hoverformat="d")
    return figure.update_yaxes(rangemode="tozero", hoverformat=".1f")


def heat_map(problem: Problem) -> go.Figure:
    """The width of every leg's interval, among the first stops if there are very many."""
    shown = slice(MOST_HEAT_MAP_STOPS)
    width = (problem.intervals.upper - problem.intervals.lower)[shown, shown].copy()
    np.fill_diagonal(width, np.nan)
    labels = pd.Series([chart_text(shortened(s.label, 22)) for s in problem.stops.items[shown]])
    # Plotly merges categories of one name; trailing spaces keep namesakes apart.
    names = (
        labels + pd.Series(" ", labels.index).str.repeat(labels.groupby(labels).cumcount())
    ).tolist()
    figure = chart("To", "From", height=500)
    figure.add_heatmap(
        z=width.round(1),
        x=names,
        y=names,
        colorscale="Cividis",
        colorbar={"title": "Width<br>(minutes)", "thickness": 12},
        hovertemplate="%{y} → %{x}<br>%{z} minutes wide<extra></extra>",
        hoverongaps=False,
    )
    figure.update_xaxes(type="category", showgrid=False, tickfont_size=10, tickangle=-45)
    return figure.update_yaxes(
        type="category", autorange="reversed", showgrid=False, tickfont_size=10
    )
