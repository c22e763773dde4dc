"""The vehicles: the usual fields at hand, every field in a table, and their files."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.panels.understood import columns_as_read, doubts
from dashboard.panels.upload import upload_box
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.bound import bound
from dashboard.widgets.files import DOWNLOAD_ICON, download
from itt_core.exports.records import fleet_table
from itt_core.exports.tables import csv_bytes
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.project.orders import with_fleet
from itt_core.project.state import Project
from itt_core.project.words import load_text
from itt_core.readers import ReadOptions, Upload, read_fleet, template
from itt_core.readers.columns.matching import role_label
from itt_core.readers.tables.fleets import MAX_VEHICLES

_HELP = {
    "capacity": "Empty for no limit.",
    "shift_start": "Such as 07:30. Empty for the day's start.",
    "shift_end": "Such as 16:30, or 06:00 for the next morning.",
    "start": "A stop's id, or a position such as 52.26,10.52. Empty for the depot.",
    "end": "A stop's id, a position, or anywhere. Empty for where it starts.",
    "max_hours": "The longest working time, from loading to the end.",
    "break_until": "Leave empty to rest as soon as the break is due.",
    "break_after_hours": "A break after this much work, in place of one at a time of day.",
    "reload": "Whether it may return to a depot for a second trip.",
    "reload_min": "Empty for the depot's own loading time.",
    "reload_at": "Ids of depots, separated by semicolons. Empty for any.",
    "has": "What stops may need, such as lift;cooling.",
    "speed_factor": "0.8 drives at 80% of the usual speed.",
    "height_m": "Keeps it off roads with a lower limit.",
    "weight_t": "Keeps it off roads with a lower limit.",
    "cost_per_hour": "Hours are paid from loading to the end of the route.",
}


def fleet_settings(fleet: Fleet) -> None:
    """The fleet beside the plan."""
    van = fleet.types[0]
    if len(fleet.types) == 1:
        count = partial(_set, "count")
        bound(st.number_input, "Number of vehicles", van.count, count, 1, MAX_VEHICLES)
    if len(fleet.types) == 1 and not van.capacities:
        bound(
            st.number_input,
            "Capacity",
            van.capacity and float(van.capacity),
            partial(_set, "capacity"),
            *(0.0, None, None, 10.0, "%g"),
            placeholder="No limit",
        )
    else:
        show.points(
            f"{kind.count} × {kind.name}" + f": {load_text(kind.limits)}" * bool(kind.limits)
            for kind in fleet.types
        )
    bound(st.toggle, "Share the work evenly", fleet.balance, _set_balance)
    if st.button("Types, shifts and costs", icon=":material/edit:"):
        _edit_in_dialog()


def vehicles(project: Project) -> None:
    """The Data page's tab: files of vehicles, and the fleet as it was read."""
    left, right = st.columns(2, gap="medium")
    with left:
        hint = "A row per vehicle or per type, with any of capacities, shifts, skills and costs."
        upload_box("fleet", "Fleet file", hint)
        download("Fleet template", partial(template, "fleet"), "fleet.csv", type="tertiary")
    with right:
        hint = "Optional. A row for each stop and a vehicle that may not serve it."
        upload_box("barred", "Barred vehicles", hint)
        if barred := sum(bool(stop.barred) for stop in project.stops or ()):
            show.note(f"Of this day's stops, {barred:,} bar at least one vehicle.")
    doubts("fleet", project.fleet_reading)
    if project.settings.fleet is None:
        show.note("One tour is being planned. Applying this table plans for a fleet instead.")
    _editor(project, "data")
    columns_as_read("fleet", project.fleet_reading)


def _set(field: str, project: Project, value: Any) -> Project:
    fleet = project.settings.fleet
    assert fleet
    return project.set(fleet=replace(fleet, types=(replace(fleet.types[0], **{field: value}),)))


def _set_balance(project: Project, balance: bool) -> Project:
    assert project.settings.fleet
    return project.set(fleet=replace(project.settings.fleet, balance=balance))


@st.dialog("Vehicle types", width="large")
def _edit_in_dialog() -> None:
    _editor(current().project, "dialog")


def _editor(project: Project, place: str) -> None:
    settings = project.settings
    fleet = settings.fleet or settings.parked_fleet or Fleet((VehicleType(count=3),))
    units = project.stops.units if project.stops else ()
    table = fleet_table(fleet, units)
    if units and "" not in units and table["capacity"].isna().all():
        table = table.drop(columns="capacity")
    config = {
        name: st.column_config.Column(
            role_label("fleet", name), help=_HELP.get(name), pinned=not at
        )
        for at, name in enumerate(table)
    }
    edited = st.data_editor(
        table,
        key=f"fleet-{place}-{hash(fleet)}",
        hide_index=True,
        num_rows="dynamic",
        placeholder="",
        column_config=config,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        is_same = edited.equals(table) and settings.fleet is not None
        apply = st.button("Apply", f"fleet-{place}-apply", type="primary", disabled=is_same)
        # Made at once, since a click in a dialog does not redraw the page that sends files.
        file, key = (csv_bytes(table), "fleet.csv", "text/csv"), f"fleet-{place}-download"
        st.download_button("Fleet", *file, key=key, on_click="ignore", icon=DOWNLOAD_ICON)
        show.note("A row per type. Scroll right for breaks, second trips, skills and more.")
    if apply:
        with show.guarded():
            # Edits pass the same checks as a file.
            upload = Upload("The edited table", csv_bytes(edited))
            changed = read_fleet(upload, ReadOptions(decimal_comma=False, encoding="utf-8")).fleet
            current().update(lambda now: with_fleet(now, changed), "the change of fleet")
            st.rerun()
