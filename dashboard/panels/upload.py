"""An upload box: takes files in, says how they were read, and asks where it cannot tell."""

import streamlit as st

from dashboard.panels.log_upload import replaces_log
from dashboard.panels.mapping import mapping_editor
from dashboard.panels.refusals import refusal
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.files import take_files
from itt_core.model.options import Progress
from itt_core.project.choices import recall
from itt_core.project.loading import Batch, Table
from itt_core.project.words import counted, listed
from itt_core.readers import Upload

_MOST_NAMES = 3


def upload_box(table: Table, title: str, hint: str) -> None:
    workspace = current()
    files = take_files(title, hint, many=table == "log")
    replaces = table == "log" and replaces_log(workspace.project)
    if files:
        read_new(table, files, replaces)

    if table in workspace.refused:
        batch, error = workspace.refused[table]
        if answered := refusal(batch, error):
            read(answered)
    elif table in workspace.batches:
        batch = workspace.batches[table]
        names = [file.name for each in (*batch.earlier, batch) for file in each.files]
        files_read = listed(names) if len(names) <= _MOST_NAMES else counted(len(names), "file")
        st.markdown(f":green[:material/check:] Read {show.plain(files_read)}.")
        if notes := workspace.project.dataset.origin.notes if table == "log" else batch.notes:
            show.note(*notes)
    else:
        show.note(hint)
        return

    editor = st.expander("Columns and formats", key=f"{table}-mapping", on_change="rerun")
    if editor.open:
        with editor:
            if changed := mapping_editor(batch):
                read(changed)


def read_new(table: Table, files: tuple[Upload, ...], replaces: bool = False) -> None:
    """Read new files as the last ones of their shape were read."""
    options = recall(current().project, table, files[0])
    read(Batch(table, files, options, replaces=replaces))


def read(batch: Batch) -> None:
    bar = st.progress(0.0, "Reading")

    def advance(step: Progress) -> None:
        bar.progress(min(step.fraction, 1.0), show.plain(step.message))

    current().upload(batch, advance)
    st.rerun()
