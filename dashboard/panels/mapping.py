"""How a file was understood, with a preview and a way to say otherwise."""

from typing import Any, get_args
from zoneinfo import available_timezones

import streamlit as st

from dashboard.widgets import show
from itt_core.model.errors import InputError
from itt_core.project.loading import Batch
from itt_core.readers import ROLE_LABELS, Preview, preview
from itt_core.readers.options import DurationUnit, Kind

_UNUSED = ""
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1254", "shift_jis", "gb18030")
# Each reading option's label, and its answers in a planner's words.
_ANY_FILE: dict[str, tuple[str, dict[Any, str]]] = {
    "decimal_comma": ("Decimal mark", {True: "Comma: 1,5", False: "Point: 1.5"}),
    "duration_unit": ("Durations are in", {unit: unit for unit in get_args(DurationUnit)}),
    "swap_lat_lon": ("Latitude and longitude", {False: "As labelled", True: "Swapped"}),
    "encoding": ("Text encoding", {name: name for name in _ENCODINGS}),
}
_LOGS: dict[str, tuple[str, dict[Any, str]]] = {
    "kind": ("The rows are", {kind: kind for kind in get_args(Kind)}),
    "day_first": ("Dates", {True: "Day first", False: "Month first"}),
    "utc": ("Times without an offset", {False: "Local", True: "UTC"}),
    "timezone": ("Time zone", {zone: zone for zone in sorted(available_timezones())}),
}


def mapping_editor(batch: Batch) -> Batch | None:
    """The batch with new options, once the user asks to read it again."""
    questions = (_LOGS if batch.table == "log" else {}) | _ANY_FILE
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
        columns = _column_fields(seen, batch) if seen else batch.options.columns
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


def _column_fields(seen: Preview, batch: Batch) -> tuple[tuple[str, str], ...]:
    """Only what the user changed is fixed, since other files of the batch may differ."""
    fixed, headers = dict(batch.options.columns), [_UNUSED, *seen.headers]
    with st.container(horizontal=True):
        for role in seen.roles:
            found = seen.columns.get(role, _UNUSED)
            at = headers.index(found) if found in headers else 0
            chosen = st.selectbox(ROLE_LABELS[role], headers, at, lambda h: h or "–", width=165)
            if chosen != headers[at]:
                fixed[role] = chosen
    return tuple(fixed.items())
