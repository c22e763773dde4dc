"""Proposing a stop list from the log, for a planner who has none."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.confirm import confirmed_button
from itt_core.advice.proof import describe_places
from itt_core.figures.stays import places_table
from itt_core.gps.places import TRAFFIC_HALT, stops_among
from itt_core.project.state import Project
from itt_core.project.stays import places_visited
from itt_core.readers import Reading

_OPEN = "places-visited"
_WHAT = "the places that the log's vehicles visited most often"


def offer_proposal(project: Project) -> None:
    if _has_own_log(project) and project.stops is None:
        st.button("No list? Propose stops", help=f"Takes {_WHAT}.", type="primary", on_click=_first)


def places_visited_often(project: Project) -> None:
    if not _has_own_log(project):
        return
    places = st.expander("Places that the log visits often", key=_OPEN, on_change="rerun")
    if places.open:
        with places, show.guarded():
            _places(project)


def _has_own_log(project: Project) -> bool:
    return project.dataset.legs is not None and not project.dataset.origin.generated


def _places(project: Project) -> None:
    places = places_visited(project)
    st.markdown(show.plain(describe_places(places)))
    show.table(places_table(places), height=min(250, 38 + 35 * len(places)))
    choices = {"Use these as the stop list": False}
    if (places["kind"] == TRAFFIC_HALT).any():
        choices["Use these and the short halts as the stop list"] = True
    with st.container(horizontal=True):
        for label, with_halts in choices.items():
            take = partial(_take, with_halts)
            if project.stops is None:
                st.button(label, on_click=take)
            elif project.stops != stops_among(places, with_halts):
                consequence = f"This replaces the stop list and your edits to it with {_WHAT}."
                confirmed_button(label, consequence, take)


def _first() -> None:
    """Take the proposal, and show what it rests on."""
    _take(with_halts=False)
    st.session_state[_OPEN] = True


def _take(with_halts: bool) -> None:
    def proposed(project: Project) -> Project:
        stops = stops_among(places_visited(project), with_halts)
        return replace(project.with_stops(stops), reading=Reading())

    current().update(proposed, "the proposed stops")
