"""Where the vehicles start: a row of the list, a position, a file, or a click on the map."""

from functools import partial

import streamlit as st

from dashboard.panels.upload import upload_box
from dashboard.session import current
from dashboard.widgets import show
from itt_core.model.errors import InputError
from itt_core.project.orders import with_depot_at, with_depots
from itt_core.project.state import Project
from itt_core.readers.stop_lists.depots import depot_at, signs_of_an_order

_PICKING = "depot-by-click"
_UNDO = "the choice of depot"


def depot_choice(project: Project) -> bool:
    """Ask for the depot if none was marked, else offer to change it.

    Returns whether the next click on the map is to place it.
    """
    stops, is_assumed = project.all_stops, project.reading.depot_assumed
    is_doubtful = is_assumed and (len(stops) == 1 or bool(signs_of_an_order(stops)))
    if is_assumed:
        first = stops.caption(stops.depot.id)
        signs = " and ".join(signs_of_an_order(stops))
        doubt = f" It looks like an order, as it has {signs}, and would not be served." * bool(
            signs
        )
        asked = f"No row is marked as the depot, so the first, {first}, was taken.{doubt}"
        (st.warning if is_doubtful else st.info)(
            show.plain(f"{asked} Where do the vehicles start?"), icon=":material/help:"
        )
    is_open = is_doubtful or "depots" in current().refused
    with st.expander("Choose the depot" if is_assumed else "Change the depot", is_open):
        left, right = st.columns(2, gap="medium")
        with left:
            _by_row_or_position(project)
            is_picking = stops.has_positions and st.toggle("Click it on the map", key=_PICKING)
        with right:
            hint = "A row per depot, with a position or an address, and its hours if it has any."
            upload_box("depots", "Depot file", hint)
    return is_picking


def place_depot(lat: float, lon: float) -> None:
    """Put the depot where the map was clicked."""
    lon = (lon + 180) % 360 - 180  # a map that was panned around the globe counts on
    current().update(lambda now: with_depot_at(now, round(lat, 6), round(lon, 6)), _UNDO)
    st.session_state.pop(_PICKING, None)
    st.rerun()


def _by_row_or_position(project: Project) -> None:
    stops = project.all_stops
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = st.selectbox("A row of the list", stops.ids, format_func=stops.caption)
        choose = partial(
            current().update, lambda now: with_depots(now, [now.all_stops[row]]), _UNDO
        )
        st.button("This is the depot", on_click=choose)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        text = st.text_input("Or its position", placeholder="52.2647, 10.5236")
        st.button("Put it here", on_click=current().update, args=(partial(_at, text), _UNDO))


def _at(text: str, project: Project) -> Project:
    depot = depot_at(text)
    if depot is None or depot.lat is None or depot.lon is None:
        raise InputError(f"'{text}' is not a position. Write it like 52.2647, 10.5236.")
    return with_depot_at(project, depot.lat, depot.lon)
