"""Plans side by side."""

from collections.abc import Sequence

import streamlit as st

from dashboard.session import current
from dashboard.widgets import plans, show
from dashboard.widgets.jobs import solve_button
from itt_core.advice.cautions import labelled
from itt_core.advice.facts import describe_plan
from itt_core.advice.reasons import describe_alike, missed_targets
from itt_core.advice.recommendation import Recommendation
from itt_core.figures import comparison_charts as charts
from itt_core.figures.tables import COLUMN_HELP, comparison_table
from itt_core.project import tasks
from itt_core.project.scores import ScoredPlan, distinct, joint_name
from itt_core.project.state import Project, Purpose

_MAPS_IN_A_ROW = 3


def side_by_side(project: Project, found: Recommendation) -> None:
    """The day's plans in a table and as boxes, with any that the recommendation is held against."""
    levels, currency = project.settings.quantiles, project.settings.currency
    solved = found.compared
    show.table(comparison_table(solved, currency, best=found.best), COLUMN_HELP)
    show.points([*describe_alike(solved), *missed_targets(solved)])
    show.chart(charts.tour_time_boxplots(solved, levels), "tour-times")
    show.note(
        f"Boxes run from the {levels.lower:.0%} to the {levels.upper:.0%} quantile of the days, "
        "with the median inside; whiskers reach the best and the worst day."
    )


def trade_off(project: Project, found: Recommendation) -> None:
    """All plans as cost against reliability, beside the map of the one that is selected."""
    first, every, currency = found.pick, found.candidates, project.settings.currency
    groups = distinct(every)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            bad_day = st.toggle(
                "Show the time on a bad day", not first.outcome.problem.stops.has_deadlines
            )
            if not tasks.has_curve(project):
                range_of = "buffers and targets" if project.settings.fleet else "settings"
                solve_button(f"Trace the curve over more {range_of}", tasks.curve)
        figure = charts.trade_off_chart(every, currency, bad_day, found.best)
        event = show.chart(figure, "trade-off", on_select="rerun", selection_mode="points")
    with right:
        picked = [point["customdata"] for point in event.selection.points if "customdata" in point]
        group = next((groups[at] for at in picked if at < len(groups)), None)
        plan = group[0] if group else first
        st.markdown(f"**{show.plain(joint_name(group or [first]))}**")
        plans.routes_map(project, plan, "trade-off-map", height=380)
        show.note(
            describe_plan(plan, currency), "" if group else "Select a point to see its routes."
        )
        if plan.result.purpose == Purpose.CURVE:
            st.button(
                "Add to the day's plans",
                on_click=current().update,
                args=(lambda now: now.adopt(plan.result),),
            )


def maps(project: Project, solved: Sequence[ScoredPlan]) -> None:
    groups = distinct(solved)
    columns = st.columns(min(len(groups), _MAPS_IN_A_ROW))
    for at, group in enumerate(groups):
        with columns[at % _MAPS_IN_A_ROW]:
            st.markdown(f"**{show.plain(labelled(joint_name(group), group[0]))}**")
            plans.routes_map(project, group[0], f"compare-map-{at}", height=420)


def service_levels(solved: Sequence[ScoredPlan]) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("By the margin allowed", anchor=False)
        show.chart(charts.margin_chart(solved), "by-margin")
    with right:
        st.subheader("By stop, the riskiest first", anchor=False)
        show.chart(charts.per_stop_chart(solved), "by-stop")
