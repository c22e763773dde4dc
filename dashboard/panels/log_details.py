"""A closer look at the log: one vehicle's day, and what was left out."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.widgets import show
from dashboard.widgets.files import download
from dashboard.workspace import Workspace
from itt_core.exports.tables import csv_bytes
from itt_core.figures.data_maps import day_map
from itt_core.figures.data_tables import visits_table
from itt_core.gps import VisitRules, track
from itt_core.project.legs import days_visits
from itt_core.project.loading import read_dataset
from itt_core.project.state import Project
from itt_core.project.words import counted

_RULES = {
    "min_stay_s": "Shortest visit (s)",
    "stay_radius_m": "Stays within (m)",
    "match_radius_m": "Distance to its stop (m)",
    "max_gap_s": "Longest signal gap (s)",
}


def vehicle_day(workspace: Workspace) -> None:
    project, visits = workspace.project, workspace.project.dataset.visits
    if visits is None or visits.empty:
        st.info("To see where a vehicle went and stood, add a log of pings, stop reports or scans.")
    else:
        _day(workspace, visits)
    if "log" in workspace.batches:
        with st.expander("What counts as a visit"):
            _rules_form(workspace, project.settings.visit_rules)


def left_out(workspace: Workspace) -> None:
    origin = workspace.project.dataset.origin
    if not origin.dropped:
        has_log = workspace.project.dataset.legs is not None
        st.info(
            f"{'Nothing of the log was left out' if has_log else 'There is no log yet'}. Rows and "
            "columns that were left out of a list are named under Stops and Vehicles."
        )
        return
    left = sum(count for _, count in origin.dropped)
    show.note(f"The log has {counted(origin.rows, 'row')}. {left:,} rows and drives were left out.")
    show.table(pd.DataFrame(origin.dropped, columns=["Reason", "Count"]), width="content")
    if (rows := workspace.raw_data().dropped) is not None:
        download("The rows left out", partial(csv_bytes, rows), "left-out.csv")


def _day(workspace: Workspace, visits: pd.DataFrame) -> None:
    project = workspace.project
    left, right = st.columns([3, 2], gap="medium")
    with right:
        with st.container(horizontal=True):
            vehicle = st.selectbox("Vehicle", sorted(visits["vehicle"].unique()))
            days = visits.loc[visits["vehicle"] == vehicle, "departure"].dt.date.unique()
            day = st.selectbox("Day", sorted(days), format_func="{:%a %d %b %Y}".format)
        seen = days_visits(project, vehicle, day)
        show.table(visits_table(seen), height=350)
    with left:
        pings = workspace.raw_data().pings
        path = (
            seen[:0] if pings is None else track(pings, vehicle, day, project.settings.visit_rules)
        )
        show.map_of(project, partial(day_map, path, seen), "day-map", height=430)


def _rules_form(workspace: Workspace, rules: VisitRules) -> None:
    with st.form("visit-rules", border=False):
        values = {
            field: column.number_input(label, 1.0, None, float(getattr(rules, field)), 10.0, "%.0f")
            for column, (field, label) in zip(st.columns(len(_RULES)), _RULES.items(), strict=True)
        }

        def find_again(project: Project) -> Project:
            project = project.set(visit_rules=replace(rules, **values))
            return replace(project, dataset=read_dataset(project, workspace.batches["log"]))

        if st.form_submit_button("Find visits again"):
            with st.spinner("Finding visits"):
                workspace.update(find_again)
            st.rerun()
