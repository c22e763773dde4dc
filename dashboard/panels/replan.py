"""Who is at risk, and a replan that shows its gain before it is accepted."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.files import download
from itt_core.advice.today import as_handed_over, at_risk, describe_replan
from itt_core.evaluation.today.replanning import Proposal, replan
from itt_core.exports.formats import FORMATS
from itt_core.exports.replan_sheets import replan_sheets
from itt_core.exports.tables import csv_bytes
from itt_core.figures.today_tables import changes_table, gain_table, stops_table
from itt_core.project.state import Project
from itt_core.project.today import Today, rerouted_at, with_replan
from itt_core.project.words import RISKY, clock_text, listed

_OFFERED = "replan on offer"
# After this long the vehicles have moved on, and the offer is withdrawn.
_VALID_MIN = 5.0
# Counted work ends a replan long before, unless the server is very busy.
_MOST_SECONDS = 30.0


@dataclass(frozen=True, eq=False)
class Offer:
    project: Project
    today: Today
    proposal: Proposal


def on_offer(project: Project, today: Today) -> Offer | None:
    """The replan that awaits an answer, unless it has been overtaken."""
    offer = st.session_state.get(_OFFERED)
    if offer is None or offer.project != project:
        return None
    is_fresh = 0 <= today.forecast.now - offer.today.forecast.now <= _VALID_MIN
    return offer if is_fresh else None


def stops_at_risk(project: Project, today: Today) -> None:
    day = today.forecast
    st.subheader("At risk", anchor=False)
    if risky := sorted(at_risk(day), key=lambda each: each.on_time):
        table = stops_table(today, risky, project.settings.confidence)
        columns = ["Stop", "Vehicle", "Due", "New window", "On time"]
        show.table(table[columns], height=320 if len(table) > 8 else "auto")
    else:
        show.note(f"No stop ahead has less than a {RISKY:.0%} chance of being on time.")
    if skipped := [day.problem.stops.caption(each.stop) for each in day.having("skipped")]:
        st.markdown(f"**Skipped:** {show.plain(listed(skipped))}")
    what = "From where the vehicles are. A parcel stays on its van, and nothing changes unasked."
    with st.container(horizontal=True):
        is_new = any(at is not None for at in rerouted_at(project, day.now))
        if is_new:
            _new_sheets(project, today)
        kind: Any = "secondary" if is_new else "primary"
        is_asked = st.button("Replan the rest", type=kind, help=what, disabled=day.rest is None)
    if is_asked:
        with st.spinner("Looking for better routes"):
            proposal = replan(day, replace(project.settings.options, seconds=_MOST_SECONDS))
        st.session_state[_OFFERED] = Offer(project, today, proposal)
        st.rerun()


def _new_sheets(project: Project, today: Today) -> None:
    download(
        "New driver sheets",
        partial(replan_sheets, project, today),
        f"{project.name} {today.day} from {clock_text(today.forecast.now)}.xlsx",
        FORMATS[".xlsx"].media_type,
        type="primary",
        key="new driver sheets",
        help="What each vehicle still has to drive, with the routes that changed marked as new.",
    )


def all_stops(project: Project, today: Today) -> None:
    table = stops_table(today, today.forecast.stops, project.settings.confidence)
    show.table(table)
    download("These stops as CSV", lambda: csv_bytes(table), f"stops {today.day}.csv")


def show_offer(offer: Offer) -> None:
    proposal, settings = offer.proposal, offer.project.settings
    st.subheader("Replan", anchor=False)
    st.markdown(show.plain(describe_replan(offer.today, proposal, settings.currency)))
    show.warnings(proposal.notes)
    if proposal.changed:
        show.table(gain_table(offer.today, proposal, settings))
    with st.container(horizontal=True):
        if proposal.changed:
            st.button("Accept the new routes", type="primary", on_click=_accept, args=(offer,))
        st.button("Keep the routes", on_click=st.session_state.pop, args=(_OFFERED, None))
    if proposal.changed:
        show.table(changes_table(proposal), height=200)
        show.note("The map shows the new routes. Old and new are simulated on the same days.")


def _accept(offer: Offer) -> None:
    st.session_state.pop(_OFFERED, None)
    day, proposal = offer.today.day, offer.proposal
    current().update(lambda now: with_replan(as_handed_over(now), day, proposal), "the replan")
