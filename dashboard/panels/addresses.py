"""Stops whose position is in doubt, beside a map on which the planner places or moves a pin."""

import os
from collections import Counter
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.audience import on_own_machine
from dashboard.panels.roads import prepare
from dashboard.session import current
from dashboard.widgets import show
from itt_core.figures.data_maps import pin_map
from itt_core.model.stops import Stop
from itt_core.project.positions import Doubt, position_doubts
from itt_core.project.roads import known_positions, with_addresses, with_stop_pinned
from itt_core.project.state import Project
from itt_core.project.words import counted
from itt_core.roads.addresses.book import entry_of
from itt_core.roads.lines import Position

_MATCH_HELP = (
    "None: no position. Street: the house is not mapped. Close: found with some allowance. "
    "Far: a long way from any road. Parking: your vehicles always stand elsewhere."
)


def address_alert(project: Project) -> None:
    """A line that leads to this panel while any stop has an address but no position."""
    lacking = [stop for stop in project.stops or () if stop.address and stop.lat is None]
    roads = project.settings.roads
    if roads and not roads.server and lacking and len(lacking) == len(project.all_stops):
        show.warnings([f"None of the addresses is in {roads.name}. Does it cover your town?"])
    elif lacking and roads:
        st.warning(f"No position for {counted(len(lacking), 'stop')} yet: see Addresses below.")
    elif lacking:
        st.info(
            "The list has addresses without positions. To find them, add a map of your town "
            "under Roads below."
        )


def addresses(project: Project) -> None:
    if project.stops is None:
        st.info("Stops with a doubtful address or position appear here, to be placed on a map.")
        return
    doubts = {doubt.stop.id: doubt for doubt in position_doubts(project)}
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show.note(_summary(project, len(doubts)))
        rows = [(d.stop.label, d.stop.address, d.kind, d.remark) for d in doubts.values()]
        table = pd.DataFrame(rows, columns=["Stop", "Address", "Match", "Why"])
        if all(table["Stop"] == table["Address"]) or not any(table["Address"]):
            table = table.drop(columns="Address")
        show.table(table, {"Match": _MATCH_HELP})
        _second_source(project, any(d.kind in ("None", "Street") for d in doubts.values()))
    with right:
        ids = [*doubts, *(stop_id for stop_id in project.stops.ids if stop_id not in doubts)]
        # The key changes with the list, so that the next doubtful stop comes up after each pin.
        key = f"pin-{project.day_number}-{ids[0]}-{len(doubts)}"
        chosen = st.selectbox("Stop to place", ids, format_func=project.stops.caption, key=key)
        _pin_editor(project, project.stops[chosen], doubts.get(chosen))


def _summary(project: Project, doubts: int) -> str:
    book = dict(project.address_book)
    matches = Counter(found.match for s in project.all_stops if (found := entry_of(s, book)))
    sure = (("exact", "found exactly"), ("pinned", "pinned by you"))
    parts = [f"{matches[match]:,} {words}" for match, words in sure if matches[match]]
    parts.append(f"{doubts:,} to check" if doubts else "none in doubt")
    return (
        f"Positions: {', '.join(parts)}. To move a stop, choose it and drag its pin. Later lists "
        "get the same position."
    )


def _pin_editor(project: Project, stop: Stop, doubt: Doubt | None) -> None:
    at: Position | None = None if stop.lat is None or stop.lon is None else (stop.lat, stop.lon)
    if offer := doubt.offer if doubt else None:
        st.button(
            "Move it to where vehicles park", on_click=_pin, args=(stop, offer), type="primary"
        )
    with (
        st.form(f"pin-typed-{stop.id}-{at}", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        text = st.text_input("Latitude, longitude", f"{at[0]}, {at[1]}" if at else "")
        if st.form_submit_button("Keep this position"):
            _pin_typed(stop, text)
            st.rerun()
    if len(known_positions(project.stops)):
        draw = partial(pin_map, project.all_stops, stop, offer)
        # A new key after each move forgets the click, which would otherwise redo an undone move.
        key = f"pin-map-{stop.id}-{st.session_state.setdefault('pins set', 0)}"
        if clicked := show.map_of(project, draw, key, 340, clicks=True):
            _pin(stop, clicked)
            st.rerun()


def _pin(stop: Stop, at: Position) -> None:
    st.session_state["pins set"] = st.session_state.get("pins set", 0) + 1
    move = partial(with_stop_pinned, stop_id=stop.id, lat=at[0], lon=at[1])
    current().update(move, f"the pin of {stop.label}")


def _pin_typed(stop: Stop, text: str) -> None:
    try:
        lat, lon = map(float, text.replace(",", " ").split())
    except ValueError:
        current().tell(f"'{text}' is no position. Write it like 52.2647, 10.5236.")
    else:
        _pin(stop, (lat, lon))


def _second_source(project: Project, is_needed: bool) -> None:
    from itt_core.roads.addresses.geocoder import WHAT_IS_SENT, Geocoder

    url = os.environ.get("ITT_GEOCODER", "")
    if not is_needed or not (url or on_own_machine()):
        return
    with st.expander("Ask your own Nominatim or Photon server"):
        if on_own_machine():
            url = st.text_input("Its address", url, placeholder="http://localhost:8080")
        show.note(WHAT_IS_SENT, "Nothing is sent until you press the button.")
        if st.button("Send these addresses", disabled=not url):
            prepare(
                lambda now, advance: with_addresses(now, advance, Geocoder(url).find),
                "the geocoder's answers",
            )
