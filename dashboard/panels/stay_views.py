"""The time at stops, and which stays and drives make the plan uncertain."""

import streamlit as st

from dashboard.widgets import show
from itt_core.advice.recommendation import recommendation
from itt_core.evaluation.uncertainty import sources_of_spread
from itt_core.figures.stays import sources_chart, stay_boxplots, stays_table
from itt_core.model.problem import Problem
from itt_core.project.state import Project
from itt_core.project.stays import observed_stays, stays_of

_SHOWN, _OF_EACH = 12, 7


def stays(project: Project, problem: Problem) -> None:
    table = stays_of(project, problem)
    if table.empty:
        st.info("No time is spent at any stop. Give service times, or add a log of pings.")
        return
    widest = table.head(_SHOWN)
    show.chart(stay_boxplots(problem.stops, widest, observed_stays(project)), "stay-boxplots")
    show.note(
        "The stops whose stays vary most. Box edges are at the chosen quantiles.",
        "Nights, habitual breaks and waiting for a window are no part of a stay.",
    )
    with st.expander("All stops, as a table"):
        show.table(stays_table(problem.stops, table))


def uncertainty(project: Project) -> None:
    if (found := recommendation(project)) is None:
        st.info("Plan the day to see which of its stays and drives matter most.")
        return
    outcome = found.pick.outcome
    sources = sources_of_spread(outcome)
    if sources.empty:
        st.info("Nothing in this plan varies.")
        return
    is_stay = sources["origin"] == ""
    largest, at_stops = sources.groupby(is_stay).head(_OF_EACH), sources["share"][is_stay].sum()
    st.markdown(
        show.plain(
            f"In the plan “{found.pick.name}”, stays cause {at_stops:.0%} of the uncertainty and "
            f"drives {1 - at_stops:.0%}. The {len(largest)} below, out of {len(sources):,}, "
            f"cause {largest['share'].sum():.0%} of it."
        )
    )
    show.chart(sources_chart(outcome.problem.stops, largest), "sources")
    show.note(
        "Simulated. The labels give the mean time ± its standard deviation. Drives include halts."
    )
