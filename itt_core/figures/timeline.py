"""A plan through the day."""

import pandas as pd
import plotly.graph_objects as go

from itt_core.figures.style import ACCENT, MUTED, RISK, chart, faint, label_rows
from itt_core.model.clock import format_clock
from itt_core.project.words import RISKY


def timeline(table: pd.DataFrame, confidence: float) -> go.Figure:
    """A row per stop of a timetable: its window, the band service starts in, and the arrival."""
    figure = chart("Time of day", "", height=110 + 21 * len(table))
    rows = list(range(len(table)))
    first = table[["window_start", "arrival"]].min(axis=None) - 10
    last = table[["window_end", "promise_to"]].max(axis=None) + 10
    windowed = table[["window_start", "window_end"]].notna().any(axis=1)

    def bars(name: str, start: pd.Series, end: pd.Series, colour: str, width: float) -> None:
        figure.add_bar(
            base=start,
            x=(end - start).clip(lower=1),
            y=rows,
            orientation="h",
            width=width,
            name=name,
            marker_color=colour,
            hovertext=start.map(format_clock) + " to " + end.map(format_clock),
            hoverinfo="text+name",
        )

    if windowed.any():
        opens = table["window_start"].fillna(first).where(windowed)
        bars("Window", opens, table["window_end"].fillna(last), faint(MUTED, 0.3), 0.8)
    risky = windowed & (table["on_time"] < RISKY)
    bands = (
        (~risky, f"Service starts ({confidence:.0%} of days)", ACCENT),
        (risky, f"Under {RISKY:.0%} on time", RISK),
    )
    for chosen, name, colour in bands:
        if chosen.any():
            bars(name, table["promise_from"].where(chosen), table["promise_to"], colour, 0.36)
    figure.add_scatter(
        x=table["arrival"],
        y=rows,
        mode="markers",
        name="Expected arrival",
        marker={
            "symbol": "diamond",
            "size": 8,
            "color": "#FFFFFF",
            "line": {"width": 1.5, "color": "#222222"},
        },
        hovertext=table["arrival"].map(format_clock),
        hoverinfo="text+name",
    )
    step = 30 if last - first < 300 else 60
    ticks = list(range(int(first // step) * step, int(last) + step, step))
    figure.update_xaxes(
        tickvals=ticks, ticktext=list(map(format_clock, ticks)), range=[first, last], showgrid=True
    )
    label_rows(figure, (table["position"].astype(str) + ". " + table["name"]).tolist())
    return figure.update_layout(barmode="overlay")
