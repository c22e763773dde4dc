"""The vehicles: the usual fields at hand, and every type in a table."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.bound import bound
from itt_core.model.clock import format_clock
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.project.state import Project
from itt_core.readers import parse_clock

_MOST_VEHICLES = 500
_CLOCKS = ("shift_start", "shift_end", "break_from")
_number = partial(st.column_config.NumberColumn, min_value=0)
_COLUMNS = {
    "name": st.column_config.TextColumn("Type"),
    "count": _number("Count", step=1, max_value=_MOST_VEHICLES),
    "capacity": _number("Capacity", help="Empty for no limit."),
    "shift_start": st.column_config.TextColumn("Shift from", help="Empty for the day's start."),
    "shift_end": st.column_config.TextColumn("Shift until", help="Such as 16:30."),
    "break_min": _number("Break (min)"),
    "break_from": st.column_config.TextColumn("Break from"),
    "cost_per_vehicle": _number("Cost a day"),
    "cost_per_hour": _number("Cost an hour"),
    "cost_per_km": _number("Cost a km"),
}


def fleet_settings(fleet: Fleet) -> None:
    if len(fleet.types) == 1:
        (van,) = fleet.types
        bound(st.number_input, "Number of vehicles", van.count, partial(_set, "count"), min_value=1)
        bound(
            st.number_input,
            "Capacity",
            van.capacity and float(van.capacity),
            partial(_set, "capacity"),
            *(0.0, None, None, 10.0, "%g"),
            placeholder="No limit",
        )
    else:
        show.points(f"{kind.count} × {kind.name}" for kind in fleet.types)
    if st.button("Types, shifts and costs", icon=":material/edit:"):
        _edit_types(fleet)


def _set(field: str, project: Project, value: Any) -> Project:
    assert project.settings.fleet
    return project.set(fleet=Fleet((replace(project.settings.fleet.types[0], **{field: value}),)))


@st.dialog("Vehicle types", width="large")
def _edit_types(fleet: Fleet) -> None:
    table = pd.DataFrame(map(asdict, fleet.types))[list(_COLUMNS)].astype({"capacity": float})
    table[list(_CLOCKS)] = table[list(_CLOCKS)].map(format_clock)
    edited = st.data_editor(
        table, hide_index=True, num_rows="dynamic", placeholder="", column_config=_COLUMNS
    )
    show.note("Add a row for each type. Hours are paid from leaving the depot to returning.")
    if st.button("Apply", type="primary"):
        with show.guarded():
            changed = Fleet(tuple(map(_vehicle_type, edited.to_dict("records"))))
            current().update(lambda project: project.set(fleet=changed))
            st.rerun()


def _vehicle_type(row: dict[str, Any]) -> VehicleType:
    """An empty cell takes the default."""
    given = {field: cell for field, cell in row.items() if pd.notna(cell) and cell != ""}
    given |= {field: parse_clock(given[field]) for field in _CLOCKS if field in given}
    given["count"] = int(given.get("count", 1))
    return VehicleType(**given)
