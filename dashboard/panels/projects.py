"""The title row's controls: undo and redo, the open day, and the open project."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.projects import DEMO
from dashboard.widgets import show
from dashboard.widgets.bound import bound, setting
from dashboard.widgets.confirm import confirmed_button
from dashboard.workspace import Workspace
from itt_core.demo import demo_project
from itt_core.figures.base_map import tile_url
from itt_core.project.days import all_days, day_label, delete_day, rename_day, switch_day
from itt_core.project.loading import blank_like
from itt_core.project.state import Day, Project
from itt_core.project.words import counted

_MOST_LETTERS = 28
_TEXT: dict[str, Any] = {"max_chars": 60, "in_menu": True}


def undo_buttons(workspace: Workspace) -> None:
    labels = workspace.projects.saved.steps(workspace.projects.open.id)
    for action, label in zip(("Undo", "Redo"), labels, strict=True):
        st.button(
            action,
            key=action,
            icon=f":material/{action.lower()}:",
            type="tertiary",
            help=label and show.plain(f"{action} {label}"),
            disabled=not label,
            on_click=workspace.undo,
            args=(action == "Undo",),
        )


def day_menu(workspace: Workspace) -> None:
    project = workspace.project
    if project.stops is None and not project.other_days:
        return
    days = {day.day_number: _describe(day) for day in reversed(all_days(project))}
    with st.popover(_short(day_label(project)), icon=":material/calendar_today:", key="day-menu"):
        st.session_state["open-day"] = project.day_number
        st.selectbox(
            "Open day",
            days,
            format_func=lambda number: days.get(number, ""),
            key="open-day",
            on_change=lambda: workspace.update(
                partial(switch_day, number=st.session_state["open-day"]), "the change of day"
            ),
            width=360,
        )
        bound(st.text_input, "Name of this day", day_label(project), rename_day, **_TEXT)
        show.next_step("data", "Add a day: upload its orders")
        st.button(
            "Delete this day",
            help="Its stops and plans go, and its customers stay known. Undo brings it back.",
            on_click=workspace.update,
            args=(delete_day, f"deleting {day_label(project)}"),
        )


def project_menu(workspace: Workspace) -> None:
    project, names = workspace.project, workspace.projects.names()
    with st.popover(_short(project.name), icon=":material/folder_open:", key="settings"):
        st.session_state["open-project"] = workspace.projects.open.id
        st.selectbox(
            "Open project",
            names,
            format_func=lambda project_id: names.get(project_id, ""),
            key="open-project",
            on_change=lambda: workspace.switch(st.session_state["open-project"]),
            width=360,
        )
        bound(st.text_input, "Project name", project.name, Project.renamed, **_TEXT)
        setting(st.text_input, "Currency", "currency", max_chars=4, in_menu=True)
        if tile_url():
            setting(
                st.toggle,
                "Street map behind the routes",
                "tiles",
                in_menu=True,
                help="Map tiles come from the internet. Nothing else leaves this machine.",
            )
        with st.container(horizontal=True):
            st.button("New project", on_click=workspace.add, args=(blank_like(project),))
            _start_again_or_delete(workspace)
            if st.user.get("is_logged_in"):
                st.button("Sign out", on_click=st.logout)


def _start_again_or_delete(workspace: Workspace) -> None:
    def fresh_demo(now: Project) -> Project:
        return demo_project().set(tiles=now.settings.tiles)

    if workspace.projects.open.id == DEMO:
        st.button(
            "Reset the demo", on_click=workspace.update, args=(fresh_demo, "resetting the demo")
        )
    else:
        consequence = (
            f"This deletes “{show.plain(workspace.project.name)}” with its log, days and plans. "
            "It cannot be undone."
        )
        confirmed_button("Delete this project", consequence, workspace.delete_project)


def _describe(day: Day) -> str:
    stops = counted(len(day.stops.customers) if day.stops else 0, "stop")
    state = "handed over" if day.handed_over else "planned" if day.results else "no plan yet"
    return f"{day_label(day)}: {stops}, {state}"


def _short(name: str) -> str:
    """A name that keeps the title row to one line."""
    return show.plain(name if len(name) <= _MOST_LETTERS else f"{name[: _MOST_LETTERS - 1]}…")
