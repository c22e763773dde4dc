"""How a file was understood, with a preview and a way to say otherwise."""

from typing import Any, get_args
from zoneinfo import available_timezones

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from itt_core.model.errors import InputError
from itt_core.project.loading import Batch
from itt_core.readers import Preview, preview
from itt_core.readers.columns.matching import UNUSED, role_choices, role_label, with_role
from itt_core.readers.options import DurationUnit, Kind
from itt_core.readers.tables.clock_columns import CLOCK_UNITS

_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1254", "shift_jis", "gb18030")
# Each reading option's label, and its answers in a planner's words.
_Questions = dict[str, tuple[str, dict[Any, str]]]
_ANY_FILE: _Questions = {
    "decimal_comma": ("Decimal mark", {True: "Comma: 1,5", False: "Point: 1.5"}),
    "duration_unit": ("Durations are in", {unit: unit for unit in get_args(DurationUnit)}),
    "encoding": ("Text encoding", {name: name for name in _ENCODINGS}),
}
_PLACED: _Questions = {
    "day_first": ("Dates", {True: "Day first", False: "Month first"}),
    "year_first": ("A year of two digits is", {True: "First", False: "Last"}),
    "swap_lat_lon": ("Latitude and longitude", {False: "As labelled", True: "Swapped"}),
}
_CLOCKS: _Questions = {"clock_unit": ("Times without a colon are", CLOCK_UNITS)}
_LOGS: _Questions = {
    "kind": ("The rows are", {kind: kind for kind in get_args(Kind)}),
    "utc": ("Times without an offset", {False: "Local", True: "UTC"}),
    "timezone": ("Time zone", {zone: zone for zone in sorted(available_timezones())}),
}
_BY_TABLE = {
    "log": _LOGS | _PLACED,
    "stops": _CLOCKS | _PLACED,
    "depots": _CLOCKS,
    "fleet": _CLOCKS,
}
_POSITION = ("lat", "lon")


def mapping_editor(batch: Batch) -> Batch | None:
    """The batch with new options, once the user asks to read it again."""
    questions = _BY_TABLE.get(batch.table, {}) | _ANY_FILE
    # The fields start afresh for other files, and after a question was answered elsewhere.
    key = f"{batch.table}-{hash((tuple(each.name for each in batch.files), batch.options))}"
    try:
        seen = preview(batch.files[0], batch.table, batch.options)
    except InputError:
        seen = None  # the upload box already shows why
    if seen:
        show.table(seen.head, height=180)
        if len(seen.sheets) > 1:
            questions |= {"sheet": ("Sheet", {sheet: sheet for sheet in seen.sheets})}

    with st.form(key, border=False):
        fields = (
            _field_per_column if batch.table in ("stops", "depots", "fleet") else _field_per_role
        )
        columns = fields(seen, batch) if seen else batch.options.columns
        answers = {}
        with st.container(horizontal=True):
            for option, (label, choices) in questions.items():
                choices = {None: "Automatic", **choices}
                now = getattr(batch.options, option)
                at = list(choices).index(now) if now in choices else 0
                answers[option] = st.selectbox(label, choices, at, choices.__getitem__, width=165)
        if st.form_submit_button("Read again"):
            same_table = all(answers.get(o) == getattr(batch.options, o) for o in ("kind", "sheet"))
            return batch.read_with(columns=columns if same_table else (), **answers)
    return None


def _field_per_role(seen: Preview, batch: Batch) -> tuple[tuple[str, str], ...]:
    """Only what the user changed is fixed, since other files of the batch may differ."""
    fixed, headers = dict(batch.options.columns), ["", *seen.headers]
    with st.container(horizontal=True):
        for role in seen.roles:
            found = seen.columns.get(role, "")
            at = headers.index(found) if found in headers else 0
            label = role_label(seen.kind, role)
            chosen = st.selectbox(label, headers, at, lambda h: h or "–", width=165)
            if chosen != headers[at]:
                fixed[role] = chosen
    return tuple(fixed.items())


def _field_per_column(seen: Preview, batch: Batch) -> tuple[tuple[str, str], ...]:
    """A list has far fewer columns than it could have roles, so each column is asked about."""
    # Only reading the whole list shows which column tells its days apart.
    reading = current().project.reading
    days = [pair for pair in reading.columns if pair[1] == "date" and batch.table == "stops"]
    found = {role: header for header, role in days if header in seen.headers} | seen.columns

    def label(roles: tuple[str, ...]) -> str:
        return " and ".join(role_label(seen.kind, role) for role in roles)

    fixed = batch.options.columns
    with st.container(horizontal=True):
        for at, header in enumerate(seen.headers):
            now = tuple(role for role, each in found.items() if each == header) or (UNUSED,)
            choices: list[tuple[str, ...]] = [(role,) for role in role_choices(seen.kind, header)]
            choices = list(dict.fromkeys([now, *choices, *[_POSITION] * ("lat" in seen.roles)]))
            key = f"{batch.table}-column-{at}-{hash((header, now, batch.options))}"
            chosen = st.selectbox(show.plain(header), choices, 0, label, key=key, width=250)
            if chosen != now:
                fixed = with_role(fixed, header, chosen)
    return fixed
