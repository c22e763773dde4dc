"""Saving, opening and deleting work."""

from functools import partial

import streamlit as st

from dashboard.panels.hand_over import export_button
from dashboard.widgets import show
from dashboard.widgets.confirm import confirmed_button
from dashboard.widgets.files import take_files
from dashboard.workspace import Workspace
from itt_core.exports.project_file import open_project
from itt_core.exports.store import data_folder, keep_days
from itt_core.model.errors import InputError
from itt_core.project.demo import demo_project
from itt_core.project.loading import blank_like
from itt_core.project.words import counted

_REPLACES = "This replaces the present project. Save that first if you want to keep it."


def project_files(workspace: Workspace) -> None:
    project = workspace.project
    st.subheader("Keep this project", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        show.note("One file holds the stops, legs, settings, plans and what-ifs.")
        with st.container(horizontal=True):
            export_button(project, ".itt")
            confirmed_button(
                "Start empty", _REPLACES, partial(workspace.begin, blank_like(project))
            )
            confirmed_button(
                "Back to the demo", _REPLACES, partial(workspace.begin, demo_project())
            )
    with right:
        if files := take_files("Open a saved project", _REPLACES):
            try:
                workspace.begin(open_project(files[0].content, files[0].name))
            except InputError as error:
                st.error(f"{show.plain(error)} The present project is unchanged.")
            else:
                st.rerun()


def stored_data(workspace: Workspace) -> None:
    st.subheader("Your data", anchor=False)
    show.note(
        f"Your work is saved as you go, on the machine that runs ITT Planner, in {data_folder()}. "
        f"No other user sees it. It is deleted {counted(keep_days(), 'day')} after your last visit."
    )
    confirmed_button(
        "Delete my data", "This deletes your uploads and plans for good.", workspace.delete
    )
