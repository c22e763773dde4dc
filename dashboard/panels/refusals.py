"""An upload that could not be read: its question or its bad rows, and ways to settle them."""

import streamlit as st

from dashboard.panels.log_upload import missing_date
from dashboard.session import current
from dashboard.widgets import show
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.project.loading import Batch
from itt_core.project.words import counted
from itt_core.readers import EVERY_DAY
from itt_core.readers.tables.reading import BadRowsError

_MOST_PROBLEMS = 3
_MOST_ROWS = 200


def refusal(batch: Batch, error: InputError) -> Batch | None:
    """Say why the batch was not read, and return it with the user's answer once there is one."""
    if isinstance(error, AmbiguousInputError):
        st.warning(show.plain(error), icon=":material/help:")
        answered = _answers(batch, error)
    else:
        st.error(f"{show.plain(error)} What was loaded before is unchanged.")
        answered = _bad_rows(batch, error) if isinstance(error, BadRowsError) else None
    if st.button("Discard this upload", key=f"{batch.table}-discard"):
        current().refused.pop(batch.table, None)
        st.rerun()
    return answered


def _answers(batch: Batch, question: AmbiguousInputError) -> Batch | None:
    if question.option in ("year", "log_date"):
        return missing_date(batch, question.option)
    if question.option == "day":
        return _which_day(batch, list(question.choices))
    with st.container(horizontal=True):
        for answer, value in question.choices.items():
            if st.button(show.plain(answer), key=f"{batch.table}-{answer}", type="primary"):
                return batch.read_with(**{question.option: value})
    return None


def _which_day(batch: Batch, days: list[str]) -> Batch | None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = st.selectbox("Day to plan", days, width=160)
        if st.button("Take this day", type="primary"):
            return batch.read_with(day=day)
        if st.button(f"Take all {len(days):,} days", help="Each becomes a day of the project."):
            return batch.read_with(day=EVERY_DAY)
    return None


def _bad_rows(batch: Batch, error: BadRowsError) -> Batch | None:
    """The rows in a table where they can be corrected. The user's file itself stays as it is."""
    show.points(error.problems[1:_MOST_PROBLEMS])
    rows = error.rows.head(_MOST_ROWS)
    # The table goes by places, since a header of the file could be anything.
    table = rows.set_axis(map(str, range(rows.shape[1])), axis=1).rename_axis("Row")
    edited = st.data_editor(
        table.assign(why=error.problems[:_MOST_ROWS]),
        key=f"{batch.table}-bad-{hash((tuple(error.problems), batch.options))}",
        column_config={**dict(zip(table, rows, strict=True)), "why": "Problem"},
        disabled=["why", "_index"],
        placeholder="",
    )
    changes = tuple(
        (int(row), header, text)
        for place, header in zip(table, rows, strict=True)
        for row, text in edited[place].fillna("").items()
        if text != table.at[row, place]
    )
    mended = batch.read_with(mended=(*batch.options.mended, *changes))
    with st.container(horizontal=True):
        key = f"{batch.table}-mend"
        if st.button("Read with my corrections", key, type="primary", disabled=not changes):
            return mended
        if st.button(f"Skip {counted(len(error.problems), 'bad row')}", f"{batch.table}-skip"):
            return mended.read_with(skip_bad_rows=True)
    return None
