"""Adding an order to a day that is already planned."""

from datetime import time
from functools import partial

import streamlit as st

from dashboard.panels.planning_board import CLICKED, keep_edit
from dashboard.widgets import show
from dashboard.widgets.bound import CLOCK
from itt_core.evaluation.editing.moves import place_of
from itt_core.evaluation.simulation import Outcome
from itt_core.figures.edit_effects import describe_move
from itt_core.model.stops import Stop
from itt_core.project import late_orders
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project


def late_order_button(project: Project, plan: ScoredPlan, disabled: bool) -> None:
    hint = "It goes to its best place, and every other stop keeps its vehicle and its order."
    pressed = st.button("Add an order", icon=":material/add:", help=hint, disabled=disabled)
    position = st.session_state.pop(CLICKED, None)
    if pressed or position:
        _dialog(project, plan, position)


@st.dialog("Add an order")
def _dialog(project: Project, plan: ScoredPlan, position: tuple[float, float] | None) -> None:
    stops = project.all_stops
    known = st.selectbox(
        "Customer",
        [stop.id for stop in stops.customers],
        None,
        format_func=stops.caption,
        placeholder="A new one",
    )
    like = stops[known] if known else Stop(id="")
    name, typed = like.name, ""
    if not known:
        name = st.text_input("Name")
        typed = st.text_input(
            "Position",
            f"{position[0]:.5f}, {position[1]:.5f}" if position else "",
            placeholder="Latitude, longitude",
            help="Or close this, and right-click the place on the map.",
        )
    with st.container(horizontal=True):
        opens = _clock("Window from", like.window_start)
        closes = _clock("Window until", like.window_end)
        service_min = st.number_input(
            "Service (min)",
            min_value=0.0,
            value=like.service_min,
            step=1.0,
            format="%g",
            placeholder="Learned",
            help="Left empty, it is learned from the log's visits, or is 0 without any.",
        )
    with st.container(horizontal=True):
        load = {
            unit: st.number_input(
                show.plain(f"Load ({unit})" if unit else "Load"), 0.0, format="%g"
            )
            for unit in stops.units
        }
    is_pickup = bool(stops.units) and st.toggle("Collect this load from the customer")
    if st.button("Add at its best place", type="primary"):
        with show.guarded(), st.spinner("Finding its best places"):
            customer = like if known else late_orders.new_customer(project, name, typed)
            order = late_orders.order_for(
                project, customer, (opens, closes), service_min, load, is_pickup
            )
            add = partial(late_orders.with_late_order, result=plan.result, order=order)
            keep_edit("the new order", plan.plan, add, partial(_say, order), offers_for=order.id)
            st.rerun()


def _clock(label: str, minutes: float | None) -> float | None:
    chosen: time | None = st.time_input(label, None if minutes is None else CLOCK.shown(minutes))
    return None if chosen is None else CLOCK.stored(chosen)


def _say(order: Stop, after: Outcome) -> str:
    if place_of(after.plan, order.id) is None:
        return f"{order.label} is unserved: it breaks a rule at every place that was tried."
    return describe_move(after, order.id)
