"""Adding roads to a project: an uploaded extract, or a file or server that this machine knows."""

from collections.abc import Callable

import streamlit as st

from dashboard.audience import on_own_machine
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.files import take_files
from itt_core.demo import own_part
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, Progress
from itt_core.project.derived import road_test
from itt_core.project.roads import network_of, with_roads
from itt_core.project.state import Project
from itt_core.roads.sources import RoadSource, named_source, operators_source, uploaded_source
from itt_core.roads.tables import road_table

_HINT = "An OpenStreetMap extract of your town or region, as .osm.pbf or .osm."
_WHERE = (
    "Extracts are free. Draw a box around your town at [BBBike](https://extract.bbbike.org), or "
    "take your region from [Geofabrik](https://download.geofabrik.de). Choose the format PBF. "
    "It is read on this machine, and nothing is sent anywhere."
)


def roads_box(project: Project) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        if files := take_files("Roads", _HINT):
            _use(lambda: uploaded_source(files[0]))
        st.caption(_WHERE)
        _named_source()
    with right:
        if source := project.settings.roads:
            _in_use(project, source)
        else:
            show.note(
                "With roads, plans follow one-way streets, bridges and turn bans, maps show the "
                "streets, and addresses are found. Without, legs that the log has not seen are "
                "estimated from straight lines."
            )


def prepare(change: Callable[[Project, OnProgress], Project], label: str) -> None:
    """Apply a slow change with a progress bar. Cancel reruns the page, which ends the change."""
    workspace, before = current(), current().project
    with st.container(horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0, "Reading")
        st.button("Cancel", key="cancel-roads")

    def advance(step: Progress) -> None:
        bar.progress(min(step.fraction, 1.0), show.plain(step.message))

    try:
        if before.dataset.origin.generated:  # a user's own data never mixes with the demo's
            workspace.add(change(own_part(before), advance))
        else:
            after = change(before, advance)
            workspace.update(lambda now: after if now is before else change(now, advance), label)
    except InputError as error:
        workspace.tell(f"{error} The project is unchanged.")
    st.rerun()


def _use(source: Callable[[], RoadSource]) -> None:
    prepare(lambda project, advance: with_roads(project, source(), advance), "the roads")


def _named_source() -> None:
    offered = operators_source()
    if offered and st.button(f"Use {show.plain(offered.name)}", help="Set up by the operator."):
        _use(lambda: offered)
    if not on_own_machine():
        return
    with (
        st.form("roads-elsewhere", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        where = st.text_input(
            "Or a file on this computer, or your own OSRM server",
            placeholder="/maps/region.osm.pbf or http://localhost:5000",
            help="A file may be larger than an upload. A server is sent the positions of your "
            "stops, and of the places that your log visits most, without names or times.",
        )
        chosen = st.form_submit_button("Use")
    if chosen and where:
        _use(lambda: named_source(where, remember=True))


def _in_use(project: Project, source: RoadSource) -> None:
    if network := network_of(project):
        st.markdown(f":green[:material/check:] Planning on the roads of {show.plain(source.name)}.")
        if project.stops and project.days_stops.has_positions:
            with show.guarded(), st.spinner("Finding the roads between the stops"):
                show.warnings(road_table(network, project.days_stops).notes)
                if test := road_test(project):
                    show.note(test.note)
    else:
        show.warnings([f"The roads of {source.name} are not on this machine. Add them again."])
    remove = (lambda now: now.set(roads=None), "the removal of the roads")
    st.button("Plan without roads", on_click=current().update, args=remove)
