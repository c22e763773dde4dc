"""Promises against what happened: a day's stops, and the weeks."""

from collections import defaultdict
from datetime import date, timedelta

import pandas as pd
import plotly.graph_objects as go

from itt_core.evaluation.today.scorecard import Tally, verdicts
from itt_core.figures.style import ACCENT, MUTED, chart
from itt_core.project.state import Project
from itt_core.project.words import clock_text, day_text, window_text

_ORDER = {"kept": 1, "not tracked": 2}


def promises_table(project: Project) -> pd.DataFrame:
    """The open day's promises, the broken ones first and those that were not tracked last."""
    stops, found = project.all_stops, verdicts(project.promises, project.tracking)
    rows = (
        {
            "Stop": stops.caption(promise.stop) if stops.find(promise.stop) else promise.stop,
            "Promised": window_text(promise.start, promise.end),
            "Served at": clock_text(start),
            "Promise": verdict.capitalize(),
            "Missed by (min)": f"{max(promise.start - start, start - promise.end, 1):.0f}"
            if start is not None and verdict != "kept"
            else "",
        }
        for promise, verdict, start in sorted(found, key=lambda each: _ORDER.get(each[1], 0))
    )
    return pd.DataFrame(rows)


def weeks_table(days: list[tuple[date, Tally]]) -> pd.DataFrame:
    weeks = defaultdict(list)
    for day, found in days:
        weeks[day - timedelta(day.weekday())].append(found)
    rows = []
    for monday, of_week in weeks.items():
        week = sum(of_week, Tally())
        rows.append(
            {
                "Week from": day_text(monday),
                "Days": len(of_week),
                "Promises": week.promised,
                "Kept": f"{week.kept / week.promised:.0%}",
                "Expected kept": f"{week.expected_kept / week.promised:.0%}",
                "Early": week.early,
                "Late": week.late,
                "Skipped": week.skipped,
                "On time": f"{week.on_time / week.held:.0%}" if week.held else "",
                "Expected on time": f"{week.expected_on_time / week.held:.0%}" if week.held else "",
            }
        )
    return pd.DataFrame(rows)


def days_chart(days: list[tuple[date, Tally]]) -> go.Figure:
    figure, dates = chart("Day", "Promises kept (%)", 280), [day for day, _ in days]
    kept = [round(100 * each.kept / each.promised) for _, each in days]
    expected = [round(100 * each.expected_kept / each.promised) for _, each in days]
    figure.add_bar(x=dates, y=kept, name="Measured", marker_color=ACCENT)
    line = {"color": MUTED, "dash": "dash"}
    figure.add_scatter(x=dates, y=expected, name="Expected by the plan", mode="lines", line=line)
    return figure.update_yaxes(range=[0, 101]).update_xaxes(tickformat="%e %b")
