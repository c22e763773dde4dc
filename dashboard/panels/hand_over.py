"""The files for a manager, the drivers and other programs."""

from functools import partial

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
from itt_core.project.state import Project, Purpose
from itt_core.project.tasks import baselines

_RECOMMENDED = "The recommended plan"
# Downloading one of these hands the plan over.
_FOR_DRIVERS = (".xlsx", ".csv", ".gpx", ".geojson")


def hand_over(project: Project, found: Recommendation) -> None:
    show.answer(found.headline)
    plans.cautions(project, found.pick)
    if label(found.pick):
        show.note("Every file below is marked accordingly.")
    names = [each.name for each in found.candidates]
    setting(
        st.selectbox,
        "Plan to hand over",
        "hand_over",
        [_RECOMMENDED, *names],
        form=Form(
            lambda name: name if name in names else _RECOMMENDED,
            lambda name: name if name in names else None,
        ),
        width=320,
    )

    manager, drivers, programs = st.columns(3, border=True)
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
    with programs:
        st.subheader("For other programs", anchor=False)
        with st.container(horizontal=True):
            for ending in (".csv", ".gpx", ".geojson"):
                export_button(project, ending)
            intervals = found.pick.outcome.problem.intervals
            download(
                "Intervals as CSV", lambda: csv_bytes(intervals_table(intervals)), "intervals.csv"
            )


def export_button(project: Project, ending: str, **options: object) -> None:
    form = FORMATS[ending]
    if form.needs_positions and not project.days_stops.has_positions:
        options |= {"disabled": True, "help": "This needs lat and lon for every stop."}
    if ending in _FOR_DRIVERS:
        options["on_click"] = partial(_note_hand_over, project)
    name = f"{project.name} {project.day_name if ending != '.itt' else ''}".strip() + ending
    download(form.title, partial(form.render, project), name, form.media_type, **options)


def _note_hand_over(project: Project) -> None:
    if found := recommendation(project):
        change = partial(handed_over, number=project.day_number, result=found.pick.result)
        current().update(change, "the hand-over")
