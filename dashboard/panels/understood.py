"""What was made of a stop list or a fleet: open questions, totals and the role of each column."""

import streamlit as st

from dashboard.panels.upload import read
from dashboard.session import current
from dashboard.widgets import show
from itt_core.figures.list_tables import column_roles, list_totals
from itt_core.project.loading import Table
from itt_core.project.state import Project
from itt_core.readers import Reading
from itt_core.readers.columns.matching import UNUSED, role_choices, role_label, with_role

_MOST_QUESTIONS = 6


def totals(project: Project) -> None:
    """Figures that a planner can hold against the system that the list came from."""
    with st.container(horizontal=True, gap="large", key="list-totals"):
        for label, value in list_totals(project.all_stops).items():
            st.metric(show.plain(label), show.plain(value), width="content")


def doubts(table: Table, reading: Reading) -> None:
    """Ask what each unused column holds, if it looks as though it matters."""
    batch = current().batches.get(table)
    if not reading.doubts:
        return
    if batch is None or not reading.file.startswith(batch.files[0].name):
        show.warnings(reading.warnings)  # the file is no longer at hand
        return
    with st.form(f"{table}-doubts-{hash(reading.doubts)}"):
        st.warning(
            "These columns are not used, though they look as if they matter. What do they hold?",
            icon=":material/help:",
        )
        columns = batch.options.columns
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for header, look in reading.doubts[:_MOST_QUESTIONS]:
                role = st.selectbox(
                    show.plain(f"{header} looks like {look}"),
                    role_choices(table, header),
                    format_func=lambda role: role_label(table, role),
                    width=300,
                )
                columns = with_role(columns, header, (role or UNUSED,))
            if st.form_submit_button("Read them so", type="primary"):
                read(batch.read_with(columns=columns))


def columns_as_read(table: Table, reading: Reading) -> None:
    if reading.columns:
        st.markdown("**How the columns were read**")
        show.table(column_roles(table, reading))
    if reading.notes:
        show.note(*reading.notes)
