"""Proposing a stop list from the log, for a planner who has none."""

from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from itt_core.figures.stays import places_table
from itt_core.gps.places import TRAFFIC_HALT, stops_among
from itt_core.project.state import Project
from itt_core.project.stays import places_visited


def offer_proposal(project: Project) -> None:
    if project.dataset.legs is None or project.dataset.origin.generated:
        return
    if project.stops is None:
        what = "Takes the places that the log's vehicles visited most often."
        st.button("No list? Propose stops", help=what, type="primary", on_click=_take)
    places = st.expander("Places visited often", key="places-visited", on_change="rerun")
    if places.open:
        with places, show.guarded():
            _places(project)


def _places(project: Project) -> None:
    places = places_visited(project)
    show.table(places_table(places))
    show.note(
        "Places where vehicles sleep are taken for depots.",
        "Places with only very short stays are set apart, since they may be lights or gates.",
    )
    with st.container(horizontal=True):
        st.button("Use as the stop list", on_click=_take)
        if (places["kind"] == TRAFFIC_HALT).any():
            st.button("Use with the short halts", on_click=_take, args=(True,))


def _take(with_halts: bool = False) -> None:
    current().update(partial(_with_proposal, with_halts=with_halts), "the proposed stops")


def _with_proposal(project: Project, with_halts: bool) -> Project:
    return project.with_stops(stops_among(places_visited(project), with_halts))
