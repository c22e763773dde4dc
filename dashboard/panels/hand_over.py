"""The files for a manager, the drivers and other programs."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.session import current
from dashboard.widgets import plans, show
from dashboard.widgets.bound import Form, setting
from dashboard.widgets.files import download
from dashboard.widgets.jobs import solve_button
from itt_core.advice.cautions import label
from itt_core.advice.recommendation import Recommendation, recommendation
from itt_core.exports.formats import FORMATS
from itt_core.exports.tables import csv_bytes, intervals_table
from itt_core.project.days import handed_over
from itt_core.project.settings import Settings
from itt_core.project.state import Project, Purpose
from itt_core.project.tasks import baselines
from itt_core.project.today import promises_of
from itt_core.project.words import counted

_RECOMMENDED = "The recommended plan"
# Downloading one of these hands the plan over.
_FOR_DRIVERS = (".xlsx", ".csv", ".gpx", ".geojson")


def hand_over(project: Project, found: Recommendation) -> None:
    """The recommendation, the choice of plan and promises, and a download for each audience."""
    show.answer(found.headline)
    plans.unused_edit(found)
    plans.cautions(project, found.pick)
    if found.pick.replanned_at is not None:
        show.note("The driver sheets have the new routes. The other files are marked accordingly.")
    elif label(found.pick):
        show.note("Every file below is marked accordingly.")
    names = [each.name for each in found.candidates]
    chosen = Form(
        lambda name: name if name in names else _RECOMMENDED,
        lambda name: name if name in names else None,
    )
    with st.container(horizontal=True):
        offered = [_RECOMMENDED, *names]
        setting(st.selectbox, "Plan to hand over", "hand_over", offered, form=chosen, width=320)
        _promise_settings(project.settings)

    manager, drivers, customers, programs = st.columns(4, border=True)
    with manager:
        st.subheader("For the manager", anchor=False)
        show.note("One file that opens offline and prints on A4: the case for the plan, and proof.")
        export_button(project, ".html", type="primary")
        if found.lacks_baselines:
            solve_button("First compare with a flat buffer", baselines, type="secondary")
        if project.dataset.legs is not None and not project.results_for(Purpose.BACKTEST):
            show.next_step("backtest", "Replay the plans first, for stronger proof")
    with drivers:
        st.subheader("For the drivers", anchor=False)
        show.note(
            "An Excel sheet per driver, with promised windows and a navigation link per stop."
        )
        export_button(project, ".xlsx", type="primary")
    with customers:
        st.subheader("For the customers", anchor=False)
        show.note("Each order's promise and how often it holds, for a mail or SMS tool.")
        export_button(project, ".messages.csv")
    with programs:
        st.subheader("For other programs", anchor=False)
        with st.container(horizontal=True):
            for ending in (".csv", ".gpx", ".geojson"):
                export_button(project, ending)
            intervals = found.pick.outcome.problem.intervals
            download(
                "Intervals as CSV", lambda: csv_bytes(intervals_table(intervals)), "intervals.csv"
            )


def _promise_settings(settings: Settings) -> None:
    # The project may hold a value from the command line, which has to be among the choices.
    slots = sorted({0.0, 30.0, 60.0, 120.0, 180.0, settings.promise_slot or 0.0})
    steps = sorted({1.0, 5.0, 15.0, settings.promise_step})
    window = f"Windows that hold on {settings.confidence:.0%} of days"
    setting(
        st.selectbox,
        "Promise",
        "promise_slot",
        [slot for slot in slots if not 0 < slot < settings.promise_step],
        form=Form(lambda slot: slot or 0.0, lambda slot: slot or None),
        format_func=lambda slot: f"Slots of {slot:g} minutes" if slot else window,
        help="A slot is placed where it holds most often. The sheets give each promise's chance.",
        width=320,
    )
    setting(
        st.selectbox,
        "Rounded to",
        "promise_step",
        [step for step in steps if step <= (settings.promise_slot or step)],
        format_func=lambda step: counted(round(step), "minute"),
        width=160,
    )


def export_button(project: Project, ending: str, **options: Any) -> None:
    """A button that downloads the project in the format of that file ending."""
    form = FORMATS[ending]
    if form.needs_positions and not project.days_stops.has_positions:
        options |= {"disabled": True, "help": "This needs lat and lon for every stop."}
    if ending in _FOR_DRIVERS:
        options["on_click"] = partial(_note_hand_over, project)
    name = f"{project.name} {project.day_name if ending != '.itt' else ''}".strip() + ending
    download(form.title, partial(form.render, project), name, form.media_type, **options)


def _note_hand_over(project: Project) -> None:
    if found := recommendation(project):
        plan = found.pick.result, promises_of(project, found.pick)
        current().update(lambda now: handed_over(now, project.day_number, *plan), "the hand-over")
