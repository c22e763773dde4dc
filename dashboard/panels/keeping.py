"""Project files, and what is kept on the server."""

import streamlit as st

from dashboard.audience import Audience, audience
from dashboard.panels.hand_over import export_button
from dashboard.widgets import show
from dashboard.widgets.confirm import confirmed_button
from dashboard.widgets.files import take_files
from dashboard.workspace import Workspace
from itt_core.model.errors import InputError
from itt_core.project.words import counted
from itt_core.storage.folders import keep_days
from itt_core.storage.project_file import open_project

_WHO_SEES_IT = {
    Audience.OWN: "Any browser on this machine opens it.",
    Audience.IN_DOUBT: "Only this browser opens it, by a cookie. If this is your own machine, "
    "start ITT Planner with ITT_SHARED=no, and it needs no cookie.",
    Audience.SHARED: "No other user sees it.",
}


def project_files(workspace: Workspace) -> None:
    st.subheader("Keep this project", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        show.note("One file holds the log's drives, the settings, and every day with its plans.")
        export_button(workspace.project, ".itt")
    with right:
        if files := take_files("Open a saved project", "It opens beside your other projects."):
            try:
                workspace.add(open_project(files[0].content, files[0].name, workspace.tell))
            except InputError as error:
                st.error(f"{show.plain(error)} The present project is unchanged.")
            else:
                st.rerun()


def stored_data(workspace: Workspace) -> None:
    serving = audience()
    days = None if serving is Audience.OWN else keep_days(serving is Audience.SHARED)
    st.subheader("Your data", anchor=False)
    show.note(
        "Your work is saved as you go, on the machine that runs ITT Planner, in "
        f"{workspace.projects.saved.folder}.",
        _WHO_SEES_IT[serving],
        f"It is deleted {counted(days, 'day')} after your last visit."
        if days
        else "It is kept until you delete it.",
    )
    if earlier := workspace.projects.earlier_folders():
        st.button(
            f"Add the work saved by {counted(len(earlier), 'other browser')}",
            help="Work was saved on this machine under cookies that this browser does not have.",
            on_click=workspace.take_over,
            args=(earlier,),
        )
    confirmed_button(
        "Delete my data", "This deletes all your projects and uploads for good.", workspace.delete
    )
