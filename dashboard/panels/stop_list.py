"""The stops on a map and in a table that can be edited."""

from functools import partial

import streamlit as st

from dashboard.panels.depot import depot_choice, place_depot
from dashboard.panels.understood import columns_as_read, doubts, totals
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.files import download
from itt_core.exports.records import stops_table
from itt_core.exports.tables import csv_bytes
from itt_core.figures.data_maps import stops_map
from itt_core.model.stops import Stops
from itt_core.project.orders import with_edited_stops
from itt_core.project.state import Project
from itt_core.readers.columns.matching import role_label
from itt_core.readers.stop_lists.reading import read_edited_stops

# The columns that lead the table. The others follow in the order of the clean form.
_FIRST = ("id", "name", "window_start", "window_end", "service_min", "demand", "pickup")
_HEADINGS = {
    "service_min": "Service (min)",
    "parking_min": "Parking (min)",
    "radius_m": "Radius (m)",
}


def stop_list(project: Project) -> None:
    if (stops := project.stops) is None:
        st.info("The stops appear here, on a map and in a table that you can edit.")
        return
    totals(project)
    doubts("stops", project.reading)
    is_picking = depot_choice(project)
    if stops.has_positions:
        left, right = st.columns([2, 3], gap="medium")
        with left:
            _map(project, is_picking)
    else:
        right = st.container()
        show.note("A map needs a position for every stop.")
    with right:
        _editor(stops)
        columns_as_read("stops", project.reading)
        if project.day_notes:
            show.note(*project.day_notes)


def _map(project: Project, is_picking: bool) -> None:
    stops = project.all_stops
    # A new key forgets the last click once it has moved the depot.
    key = f"depot-map-{hash(stops.depot)}" if is_picking else "stops-map"
    if click := show.map_of(project, partial(stops_map, stops), key, 420, clicks=is_picking):
        place_depot(*click)


def _editor(stops: Stops) -> None:
    table = stops_table(stops, every_column=True)
    is_used = {"demand": "" in stops.units, "name": any(stop.name for stop in stops.customers)}
    used = [name for name in stops_table(stops) if is_used.get(name, True)]
    shown = [name for name in table if name in used or st.session_state.get("every-column")]
    order = [name for first in _FIRST for name in shown if name == first or _is_load(name, first)]
    edited = st.data_editor(
        table,
        key=f"stops-{hash(stops)}",
        hide_index=True,
        num_rows="dynamic",
        height=360,
        placeholder="",
        column_order=list(dict.fromkeys([*order, *shown])),
        column_config={
            name: st.column_config.Column(
                _HEADINGS.get(name) or role_label("stops", name), alignment="left"
            )
            for name in table
        },
    )

    def apply(project: Project) -> Project:
        # Edits pass the same checks as a file.
        return with_edited_stops(project, read_edited_stops(csv_bytes(edited)))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Apply edits",
            on_click=current().update,
            args=(apply, "the edits to the stops"),
            disabled=edited.equals(table),
        )
        download("Stops", partial(csv_bytes, stops_table(stops)), "stops.csv")
        st.toggle("Show every column", key="every-column")
    show.note("An empty service time is learned from visits, where the log has any.")


def _is_load(name: str, load: str) -> bool:
    return load in ("demand", "pickup") and name.startswith(f"{load}_")
