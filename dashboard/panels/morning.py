"""The morning's three steps in one row: drop the orders, plan, download the sheets."""

import streamlit as st

from dashboard.panels.hand_over import export_button
from dashboard.panels.upload import read_new
from dashboard.widgets import show
from dashboard.widgets.files import take_files
from dashboard.widgets.jobs import solve_button
from dashboard.workspace import Workspace
from itt_core.project.scores import ScoredPlan
from itt_core.project.tasks import planning

_ASKED = "orders dropped on the overview"


def morning_steps(workspace: Workspace, pick: ScoredPlan | None) -> None:
    """The step that is due stands out. `pick` is the plan to hand over, if there is one."""
    project = workspace.project
    if st.session_state.pop(_ASKED, False) and "stops" in workspace.refused:
        st.switch_page("views/data.py")  # which says what the list still needs
    is_planned = pick is not None and not pick.changed

    orders, plan, sheets = st.columns([4, 3, 3], border=True)
    with orders:
        if files := take_files("1\\. Drop the day's orders", "Each list becomes a day of its own."):
            st.session_state[_ASKED] = True
            read_new("stops", files)
    with plan:
        st.caption("2\\. Plan")
        with st.container(horizontal=True, vertical_alignment="center"):
            if project.stops is None:
                st.button("Plan the day", disabled=True, icon=":material/play_arrow:")
            else:
                solve_button("Plan the day", planning, type=_kind(due=not is_planned))
                show.next_step("plan", "Fleet and settings")
    with sheets:
        st.caption("3\\. Hand over")
        with st.container(horizontal=True, vertical_alignment="center"):
            handed = project.handed_over
            is_handed = bool(pick and handed and handed.plan.routes == pick.plan.routes)
            due = is_planned and not is_handed
            export_button(project, ".xlsx", type=_kind(due), disabled=pick is None)
            if handed:
                other = "" if is_handed else ", with other routes than these"
                show.note(f"The drivers have “{handed.name}”{other}.")


def _kind(due: bool) -> str:
    return "primary" if due else "secondary"
