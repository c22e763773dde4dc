"""Starting a solve, and watching it from any page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from itt_core.project.state import Project
from itt_core.project.tasks import Task


def solve_button(label: str, prepare: Callable[[Project], Task], **options: Any) -> None:
    workspace = current()
    options = {"type": "primary", "icon": ":material/play_arrow:", **options}
    st.button(label, on_click=workspace.start, args=(prepare,), disabled=workspace.busy, **options)


def job_bar() -> None:
    if current().busy:
        with st.bottom:
            _progress()


@st.fragment(run_every=0.5)
def _progress() -> None:
    workspace = current()
    if workspace.job is None or not workspace.busy:
        st.rerun()
    progress = workspace.job.progress
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.progress(min(max(progress.fraction, 0.0), 1.0), show.plain(progress.message))
        st.button("Cancel", on_click=workspace.cancel, help="The best plans so far are kept.")
