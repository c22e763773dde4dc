"""The controls that only the upload of a log has."""

from datetime import date

import streamlit as st

from itt_core.project.loading import Batch
from itt_core.project.state import Project
from itt_core.readers.options import FIRST_YEAR, LAST_YEAR


def replaces_log(project: Project) -> bool:
    """If the project has a log of its own, ask whether the next upload takes its place."""
    if project.dataset.legs is None or project.dataset.origin.generated:
        return False
    choices = {False: "Add it to the log", True: "Replace the log"}
    return st.radio(
        "With a new upload",
        choices,
        format_func=choices.__getitem__,
        horizontal=True,
        help="A drive that the log already has is not counted again.",
        # The choice starts afresh once the log has changed, so that it never lingers unseen.
        key=f"log-replaces-{project.dataset.key}",
    )


def missing_date(batch: Batch, option: str) -> Batch | None:
    """Ask for the year or the date that a log lacks, and return the batch once it is given."""
    with (
        st.form(f"log-{option}", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        answer: int | str | None
        if option == "year":
            answer = st.number_input("Year", FIRST_YEAR, LAST_YEAR, None, width=165)
        else:
            span = date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)
            day = st.date_input("First date", None, *span, format="YYYY-MM-DD", width=165)
            answer = day.isoformat() if day else None
        if st.form_submit_button("Read the log", type="primary") and answer:
            return batch.read_with(**{option: answer})
    return None
