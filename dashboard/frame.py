"""What surrounds every page: who the user is, the title row, messages and the job's progress."""

import logging
from functools import cache
from pathlib import Path

import streamlit as st

from dashboard.panels.projects import day_menu, project_menu, undo_buttons
from dashboard.session import current, sign_in
from dashboard.widgets import show
from dashboard.widgets.files import send_files
from dashboard.widgets.jobs import job_bar
from dashboard.workspace import Workspace
from itt_core.model.errors import InputError
from itt_core.solvers.worker import compile_in_background

FAULT = "This part could not be shown because of a fault in ITT Planner. Your work is safe."

# After the first page is drawn, so that it has the processor to itself.
_compile_once = cache(compile_in_background)


def show_page(page: st.Page) -> None:
    st.html(Path(__file__).with_name("style.css"))
    st.logo(Path(__file__).with_name("logo.svg"))
    try:
        with show.guarded():
            sign_in()
            _title_row(page.title, current())
            job_bar()
            _messages(current())
            page.run()
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed", page.title)
        st.error(f"{FAULT} The details are in the server's output.")
    finally:
        _compile_once()


def _title_row(title: str, workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False, width="stretch")
        if workspace.project.dataset.origin.generated:
            st.badge("Generated data", color="orange", help="No real fleet drove this log.")
        undo_buttons(workspace)
        day_menu(workspace)
        project_menu(workspace)
        try:
            send_files()
        except InputError as error:
            workspace.tell(str(error))


def _messages(workspace: Workspace) -> None:
    errors, notices = workspace.take_messages()
    with st.container():
        for error in errors:
            st.error(show.plain(error))
        for notice in notices:
            st.toast(show.plain(notice), duration="long")
