"""Four views of the legs' intervals."""

from functools import partial

import streamlit as st

from dashboard.widgets import show
from dashboard.widgets.files import download
from itt_core.exports.tables import csv_bytes, intervals_table
from itt_core.figures.data_maps import legs_map
from itt_core.figures.data_tables import legs_table
from itt_core.figures.leg_charts import MOST_HEAT_MAP_STOPS, heat_map, hour_profile, leg_boxplots
from itt_core.model.problem import Problem
from itt_core.project.legs import (
    MOST_FROM_ONE_STOP,
    least_reliable,
    legs_from,
    observed_minutes,
    profile_of,
)
from itt_core.project.state import Project

_SHOWN = 10


def boxplots(project: Project, problem: Problem) -> None:
    origin = _pick_stop(problem, "Legs from", problem.stops.ids)
    if legs := legs_from(problem, origin or problem.stops.depot.id, _SHOWN):
        show.chart(leg_boxplots(problem, legs, observed_minutes(project, legs)), "leg-boxplots")
        driven = sum(bool(problem.intervals.observations[leg]) for leg in legs)
        which = "driven most often from there" + ", and then the shortest" * (driven < len(legs))
        show.note(
            f"The legs {which}." if driven else "The shortest legs from there.",
            "Box edges are at the chosen quantiles.",
        )
        with st.expander("As a table"):
            show.table(legs_table(problem, legs))


def through_the_day(project: Project, problem: Problem) -> None:
    if project.dataset.legs is None:
        st.info("Only a log can show how travel times change through the day.")
        return
    with st.container(horizontal=True):
        origin = _pick_stop(problem, "From", [None, *problem.stops.ids])
        others = [stop for stop in problem.stops.ids if stop != origin]
        destination = _pick_stop(problem, "To", others) if origin else None
    leg = (origin, destination) if origin and destination else None
    show.chart(hour_profile(profile_of(project, leg)), "hour-profile")
    show.note("Estimated. Hours in which the fleet rarely drives rest on little data.")


def least_reliable_legs(project: Project, problem: Problem) -> None:
    if project.dataset.is_empty:
        st.info("All legs are assumed to vary alike. Only a log can show which are less reliable.")
        return
    legs = least_reliable(problem, _SHOWN)
    if problem.stops.has_positions:
        show.map_of(project, partial(legs_map, problem, legs), "legs-map", height=420)
    show.note(f"Widest intervals for their length, at most {MOST_FROM_ONE_STOP} from each stop.")
    show.table(legs_table(problem, legs))


def all_legs(problem: Problem) -> None:
    show.chart(heat_map(problem), "heat-map")
    show.note("A cell is the width of a leg's interval: the brighter, the less certain its time.")
    if len(problem.stops) > MOST_HEAT_MAP_STOPS:
        show.note(f"The chart shows the first {MOST_HEAT_MAP_STOPS} stops; the file has all.")
    download(
        "All intervals", lambda: csv_bytes(intervals_table(problem.intervals)), "intervals.csv"
    )


def _pick_stop(problem: Problem, label: str, ids: list | tuple) -> str | None:
    def name(stop_id: str | None) -> str:
        return "The average leg" if stop_id is None else problem.stops.caption(stop_id)

    return st.selectbox(label, ids, format_func=name, key=label, persist_state="session", width=320)
