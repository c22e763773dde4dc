"""The day's pings: uploaded, read from the operator's folder, or in the demo generated."""

from datetime import datetime, time, timedelta
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.panels.refusals import refusal
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.files import take_files
from itt_core.advice.today import as_handed_over, describe_plan
from itt_core.model.errors import InputError
from itt_core.project.choices import recall
from itt_core.project.generated_day import generated_date, generated_pings
from itt_core.project.live_pings import (
    Listing,
    known_pings,
    listing,
    pings_folder,
    with_uploaded_pings,
)
from itt_core.project.loading import Batch
from itt_core.project.memory import remembered
from itt_core.project.state import Project
from itt_core.project.today import Today, day_of, last_ping, routes_at, track
from itt_core.project.words import day_text

_LOOK_EVERY_S = 60
_STEP = timedelta(minutes=10)
# The demo's clock opens this far into its day.
_SHARE_GONE = 0.35


def day_so_far(project: Project, lead: DeltaGenerator) -> Today | None:
    """Draw the source of the pings, and return the day that they show, if there are any."""
    if project.dataset.origin.generated:
        return _generated(project, _clock(project))
    files = listing(project)
    is_waiting = not (files or project.tracking.pings)
    if is_waiting:
        with lead:
            show.answer("Add the day's pings so far, to see what is served and who will be late.")
            show.note(
                "Export them from your trackers: a row per ping, with the vehicle, the time, and "
                "the latitude and longitude.",
                describe_plan(current().project),
            )
    with st.expander("Add pings", expanded=is_waiting or "pings" in current().refused):
        _upload(project)
    if pings_folder():
        _watch_folder(project, files)
    today = _tracked(project, files)
    is_dated = project.tracking.day or project.settings.day
    if today and not is_dated and today.day != day_of(project, _wall_clock(today)):
        remedy = "If this plan is for another day, give it its date on the Plan page."
        show.warnings(
            [f"The folder's last pings are of {day_text(today.day)}, not of today. {remedy}"]
        )
    return today


def _wall_clock(today: Today) -> datetime:
    return datetime.now(today.pings["timestamp"].dt.tz)


@remembered(4)
def _tracked(project: Project, files: Listing) -> Today | None:
    pings = known_pings(project, files)
    return None if pings is None else track(project, pings)


@remembered(16)
def _generated(project: Project, now: datetime) -> Today:
    clock = (now - datetime.combine(generated_date(project), time())) / timedelta(minutes=1)
    return track(project, generated_pings(project, clock), now)


@remembered(4)
def _hours(project: Project) -> tuple[datetime, datetime]:
    leaves = min((route.departure for route in routes_at(project, 0)), default=0)
    first = datetime.combine(generated_date(project), time()) + timedelta(minutes=leaves // 10 * 10)
    return first, first + ((last_ping(generated_pings(project, 0)) - first) // _STEP + 3) * _STEP


def _clock(project: Project) -> datetime:
    first, last = _hours(project)
    opening = first + (last - first) * _SHARE_GONE // _STEP * _STEP
    # Streamlit forgets a widget's value on another page, so it is kept beside it.
    kept = min(max(st.session_state.get("demo time", opening), first), last)
    if not first <= st.session_state.setdefault("demo-clock", kept) <= last:
        st.session_state["demo-clock"] = kept
    label = "Clock of this generated day, on which traffic is slow and one van is held up"
    now = st.slider(label, first, last, step=_STEP, format="HH:mm", key="demo-clock")
    st.session_state["demo time"] = now
    return now


def _upload(project: Project) -> None:
    workspace, batch = current(), None
    hint = "Rows of vehicle, time and position, in any form that the log takes. They add up."
    if files := take_files("The day's pings so far", hint, many=True):
        batch = Batch("pings", files, recall(project, "log", files[0]))
    elif "pings" in workspace.refused:
        batch = refusal(*workspace.refused["pings"])
        show.note("Columns and formats chosen for a log on the Data page hold for like files here.")
    if batch:
        workspace.refused.pop("pings", None)
        workspace.update(partial(_with_pings, batch), "the upload of the day's pings")
        st.rerun()


def _with_pings(batch: Batch, project: Project) -> Project:
    try:
        return with_uploaded_pings(as_handed_over(project), batch)
    except InputError as error:
        current().refused["pings"] = batch, error
        return project


@st.fragment(run_every=_LOOK_EVERY_S)
def _watch_folder(project: Project, shown: Listing) -> None:
    if listing(project) != shown:
        st.rerun()
    found = "is read again every minute" if shown else "has no file for this day yet"
    show.note(f"The server's folder of pings {found}.")
