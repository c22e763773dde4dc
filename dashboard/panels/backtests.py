"""Four tests on later days: driven routes, savings, replayed plans and single drives."""

from functools import partial

import streamlit as st

from dashboard.widgets import plans, show
from dashboard.widgets.jobs import solve_button
from itt_core.advice.evidence import Evidence, savings
from itt_core.advice.proof import SAVINGS_LIMITS, describe_against_margin, describe_savings
from itt_core.advice.recommendation import recommendation
from itt_core.evaluation.replay import FILL_RULE
from itt_core.figures import driven
from itt_core.figures.backtest_charts import coverage_chart, kept_chart
from itt_core.figures.tables import COLUMN_HELP, coverage_table, trials_table
from itt_core.gps.activities import PARKED_MIN
from itt_core.gps.driven import ROUTE_STOPS
from itt_core.project.state import Project
from itt_core.project.tasks import backtesting


def driven_routes(project: Project, found: Evidence) -> None:
    test, margin = found.driven, project.settings.margin
    st.markdown(show.plain(describe_against_margin(test, margin)))
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.subheader("At each level", anchor=False)
        show.chart(driven.levels_chart(test), "driven-levels")
    with right:
        grouping = st.segmented_control(
            "Split by",
            list(driven.GROUPINGS),
            default="Place in the route",
            required=True,
            key="driven-by",
            label_visibility="collapsed",
        )
        show.chart(driven.groups_chart(test, grouping, margin), "driven-groups")
    show.table(driven.levels_table(test, margin), driven.HELP)
    with st.expander(f"By {grouping.lower()}, as a table"):
        show.table(driven.groups_table(test, grouping, margin), driven.HELP)
    show.note(
        f"Measured on {len(test.arrivals):,} promises for {test.visits:,} arrivals. Promises were "
        "made for each vehicle's whole route as it set out, and again at every second stop for "
        f"the next {ROUTE_STOPS}.",
        f"A route ends where a vehicle stood over {PARKED_MIN:.0f} min longer than usual, so such "
        "a halt counts as no miss.",
        "Bars and brackets are 95% confidence intervals over days.",
    )


def saved(project: Project) -> None:
    with st.spinner("Planning the trips of the later days"):
        found = savings(project)
    st.markdown(show.plain(describe_savings(found)))
    if len(found.days):
        show.table(driven.savings_table(found))
        show.note(SAVINGS_LIMITS)


def replayed_plans(project: Project, found: Evidence) -> None:
    advised = recommendation(project)
    if sentence := advised and found.on_plan(advised.pick.name):
        st.markdown(show.plain(sentence))
    replay = partial(backtesting, split=found.coverage.split)
    solve_button("Plan on the earlier days and replay", replay)
    plans.out_of_date([each for each, _ in found.trials], "Replay again to catch up.")
    if not found.trials:
        st.info(
            "This plans the day's stops on what the earlier days knew, and drives those plans "
            "through each later day's traffic, to see whether they are as punctual as promised."
        )
        return
    show.table(trials_table(found), COLUMN_HELP)
    show.note(found.on_filling, FILL_RULE)
    st.subheader("Were the routes back in time?", anchor=False)
    show.chart(kept_chart(found), "kept")


def single_drives(found: Evidence) -> None:
    st.markdown(show.plain(found.on_intervals))
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(coverage_chart(found.coverage), "coverage")
    with right:
        show.table(coverage_table(found.coverage), COLUMN_HELP)
    show.note(
        "This tests drives alone. A promise also depends on the time at the stops.",
        "The score is the width plus a penalty for each miss: lower is better.",
    )
