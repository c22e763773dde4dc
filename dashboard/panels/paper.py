"""The paper's worked example and experiment, live."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from itt_core.evaluation.case_network import OUR_LAYOUT, our_network
from itt_core.evaluation.case_study import SPREADS, CrossingCounts, Experiment, ResultRow
from itt_core.evaluation.worked_example import example_rows
from itt_core.figures import case_tables
from itt_core.figures.case_network import network_chart
from itt_core.model.plan import Plan
from itt_core.project.words import STRATEGY_NAMES
from itt_core.solvers.batch import solve_all

_KEPT: dict[str, Any] = {"persist_state": "session"}


def worked_example() -> None:
    two_way = st.toggle(
        "A slow leg is slow both ways",
        True,
        help="The paper calls its graph directed, but Table 2 comes out only with this on.",
    )
    rows = example_rows(two_way)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Table 1: minutes on midpoints", anchor=False)
        show.table(case_tables.table_1(rows))
    with right:
        st.subheader("Table 2: minutes of regret without windows", anchor=False)
        show.table(case_tables.table_2_without_windows(rows))
    st.subheader("Table 2: minutes of regret with windows", anchor=False)
    show.table(case_tables.table_2_with_windows(rows))
    show.note(
        "Proven by trying all six tours. A tour's own legs take their upper times and all others "
        "their lower times; its rival is the best tour then."
    )


def experiment() -> None:
    first, second, third = st.columns(3, gap="large")
    spread = (
        first.slider("Spread on arterials", 5, 60, 20, 5, "%d%%", key="spread %", **_KEPT) / 100
    )
    samples = second.slider("Observations a leg", 20, 2000, 500, 20, key="samples", **_KEPT)
    margin = third.slider("Promised margin (minutes)", 0, 10, 2, key="case-margin", **_KEPT)
    spreads = tuple(sorted({*SPREADS, spread}))
    setup = Experiment(spreads=spreads, samples=samples, margin=margin)

    rows = _table(setup)
    shown = [row for row in rows if row.spread == spread]
    for column, row in zip(st.columns(3), shown, strict=True):
        with column:
            name = STRATEGY_NAMES[row.plan.strategy]
            st.markdown(f"**{name}** crosses the city border {row.crossings} times")
            show.chart(network_chart(our_network(), row.plan), f"network-{row.plan.strategy}")
    show.table(case_tables.table_3(rows), case_tables.HELP, height="content")
    show.note(f"Simulated on {setup.scenarios} days; ± is the 95% confidence interval.", OUR_LAYOUT)
    _survey(replace(setup, margin=0))


@st.cache_resource(max_entries=32, show_spinner=False)
def _table(setup: Experiment) -> list[ResultRow]:
    # Tours this small are solved in milliseconds, far sooner than a worker could start.
    return setup.table(solve_all(setup.table_requests()))


@st.cache_resource(show_spinner=False)
def _surveys() -> dict[Experiment, list[CrossingCounts]]:
    return {}


def _survey(setup: Experiment) -> None:
    st.subheader("Is the paper's pattern typical?", anchor=False)
    show.note(
        "In the paper the mean tour crosses the border most, the worst-case tour only twice, and "
        "the interval tour lies in between."
    )
    done, workspace = _surveys(), current()
    if setup in done:
        show.table(case_tables.pattern_table(done[setup]))
    elif st.button(f"Count it over {setup.layouts} random layouts", disabled=workspace.busy):
        requests = setup.survey_requests()

        def keep(plans: Mapping[int, Plan]) -> None:
            if len(plans) == len(requests):
                done[setup] = setup.survey(list(plans.values()))

        workspace.run(requests, keep)
        st.rerun()
