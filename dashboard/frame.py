"""What surrounds every page: who the user is, the title row, messages and the job's progress."""

import logging
from functools import cache
from pathlib import Path

import streamlit as st

from dashboard.session import current, sign_in
from dashboard.widgets import show
from dashboard.widgets.bound import bound, setting
from dashboard.widgets.jobs import job_bar
from itt_core.figures.base_map import tile_url
from itt_core.project.state import Project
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
            _title_row(page.title, current().project)
            job_bar()
            with st.container():
                for message in current().take_messages():
                    st.error(show.plain(message))
            page.run()
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed", page.title)
        st.error(f"{FAULT} The details are in the server's output.")
    finally:
        _compile_once()


def _title_row(title: str, project: Project) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(title, anchor=False, width="stretch")
        if project.dataset.origin.generated:
            st.badge("Generated data", color="orange", help="No real fleet drove this log.")
        with st.popover(show.plain(project.name), icon=":material/settings:", key="settings"):
            bound(st.text_input, "Project name", project.name, Project.renamed, max_chars=60)
            setting(st.text_input, "Currency", "currency", max_chars=4)
            if tile_url():
                setting(
                    st.toggle,
                    "Street map behind the routes",
                    "tiles",
                    help="Map tiles come from the internet. Nothing else leaves this machine.",
                )
            if st.user.get("is_logged_in"):
                st.button("Sign out", on_click=st.logout)
