"""An upload box: takes files in, says how they were read, and asks where it cannot tell."""

import streamlit as st

from dashboard.panels.log_upload import missing_date, replaces_log
from dashboard.panels.mapping import mapping_editor
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.files import take_files
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.options import Progress
from itt_core.project.loading import Batch, Table
from itt_core.project.words import counted, listed

_MOST_NAMES = 3


def upload_box(table: Table, title: str, hint: str) -> None:
    workspace = current()
    files = take_files(title, hint, many=table == "log")
    replaces = table == "log" and replaces_log(workspace.project)
    if files:
        read(Batch(table, files, replaces=replaces))

    if table in workspace.refused:
        batch, error = workspace.refused[table]
        _refusal(batch, error)
    elif table in workspace.batches:
        batch = workspace.batches[table]
        names = [file.name for each in (*batch.earlier, batch) for file in each.files]
        files_read = listed(names) if len(names) <= _MOST_NAMES else counted(len(names), "file")
        st.markdown(f":green[:material/check:] Read {show.plain(files_read)}.")
        notes = batch.notes if table == "stops" else workspace.project.dataset.origin.notes
        if notes:
            show.note(*notes)
    else:
        show.note(hint)
        return

    editor = st.expander("Columns and formats", key=f"{table}-mapping", on_change="rerun")
    if editor.open:
        with editor:
            if changed := mapping_editor(batch):
                read(changed)


def read(batch: Batch) -> None:
    bar = st.progress(0.0, "Reading")

    def advance(step: Progress) -> None:
        bar.progress(min(step.fraction, 1.0), show.plain(step.message))

    current().upload(batch, advance)
    st.rerun()


def _refusal(batch: Batch, error: InputError) -> None:
    if isinstance(error, AmbiguousInputError):
        st.warning(show.plain(error), icon=":material/help:")
        choices = error.choices
        if error.option in ("year", "log_date") and (dated := missing_date(batch, error.option)):
            read(dated)
    else:
        st.error(f"{show.plain(error)} What was loaded before is unchanged.")
        choices = {}
    with st.container(horizontal=True):
        for answer, value in choices.items():
            assert isinstance(error, AmbiguousInputError)
            if st.button(show.plain(answer), key=f"{batch.table}-{answer}", type="primary"):
                read(batch.read_with(**{error.option: value}))
        if st.button("Discard this upload", key=f"{batch.table}-discard"):
            current().refused.pop(batch.table, None)
            st.rerun()
