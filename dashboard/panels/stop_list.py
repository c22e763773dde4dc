"""The stops on a map and in a table that can be edited."""

from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.confirm import confirmed_button
from dashboard.widgets.files import download
from itt_core.exports.tables import csv_bytes, stops_table
from itt_core.figures.data_maps import stops_map
from itt_core.model.stops import Stops
from itt_core.project.loading import proposed_stops
from itt_core.project.state import Project
from itt_core.readers import ReadOptions, Upload, read_stops

_HEADINGS = {
    "id": "Id",
    "name": "Name",
    "window_start": "Opens",
    "window_end": "Closes",
    "service_min": "Service (min)",
    "demand": "Demand",
    "priority": "Priority",
    "hard_window": "Hard window",
    "zone": "Zone",
    "lat": "Latitude",
    "lon": "Longitude",
    "waiting_factor": "Waiting factor",
    "lateness_factor": "Lateness factor",
    "radius_m": "Radius (m)",
    "depot": "Depot",
}


def offer_proposal(project: Project) -> None:
    if project.dataset.legs is None or project.dataset.origin.generated:
        return
    propose = partial(current().update, lambda now: now.with_stops(proposed_stops(now)))
    what = "the places that the log's vehicles visited most often"
    if project.stops is None:
        st.button("No list? Propose stops", help=f"Takes {what}.", type="primary", on_click=propose)
    else:
        consequence = f"This replaces the stop list and your edits to it with {what}."
        confirmed_button("Propose stops instead", consequence, propose, type="tertiary")


def stop_list(project: Project) -> None:
    if (stops := project.stops) is None:
        st.info("The stops appear here, on a map and in a table that you can edit.")
        return
    if not stops.has_positions:
        _editor(stops)
        show.note("A map needs lat and lon for every stop.")
        return
    left, right = st.columns([2, 3], gap="medium")
    with left:
        show.map_of(project, partial(stops_map, stops), "stops-map", height=420)
    with right:
        _editor(stops)


def _editor(stops: Stops) -> None:
    table = stops_table(stops)
    edited = st.data_editor(
        table,
        key=f"stops-{hash(stops)}",
        hide_index=True,
        num_rows="dynamic",
        height=360,
        placeholder="",
        column_order=list(_HEADINGS),
        column_config=_HEADINGS,
    )

    def apply(project: Project) -> Project:
        # Edits pass the same checks as a file.
        upload = Upload("The edited table", csv_bytes(edited))
        options = ReadOptions(decimal_comma=False, encoding="utf-8")
        return project.with_stops(read_stops(upload, options).stops)

    with st.container(horizontal=True, vertical_alignment="center"):
        unchanged = edited.equals(table)
        st.button("Apply edits", on_click=current().update, args=(apply,), disabled=unchanged)
        download("Stops", partial(csv_bytes, table), "stops.csv")
        show.note("An empty service time is learned from visits, where the log has any.")
