"""The status column of a stop list or a fleet: which rows count, and which may not."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from itt_core.model.errors import InputError
from itt_core.readers.cells.text import Mask, says_nothing
from itt_core.readers.columns.names import says
from itt_core.readers.report import listing
from itt_core.readers.tables.form import Form
from itt_core.readers.vocabulary import cell_means


def without_withdrawn(
    form: Form, continuations: Sequence[int] = (), depot: int | None = None
) -> Form:
    """The form without the rows whose status is cancelled, or out of service.

    The rows at the places of `continuations` go if the row above does. That of the `depot` stays.
    """
    statuses = form.texts("status")
    header = form.columns.headers.get("status", "")
    is_out = withdrawn_rows(form)
    if depot is not None and not is_out.all():
        is_out[depot] = False
        form.notes.append(
            f"Row {form.block.rows[depot]} of {form.name} was kept as the depot, although its "
            f"column {header} says {statuses[depot]}."
        )
    if not is_out.any():
        return form
    said = f"column {header} says {listing(sorted(set(statuses[is_out])))}"
    for at in continuations:
        is_out[at] |= is_out[at - 1]
    if is_out.all():
        raise InputError(f"{form.name} has only rows whose {said}. Change it for those that count.")
    rows = listing([str(row) for row in form.block.rows[is_out]])
    form.notes.append(f"Rows of {form.name} were left out because their {said}: {rows}.")
    kept = np.flatnonzero(~is_out)
    before = form.faults or {}
    faults = {new: before[at] for new, at in enumerate(kept.tolist()) if at in before}
    return replace(form, block=form.block.take(kept), faults=faults)


def withdrawn_rows(form: Form) -> Mask:
    """Whether each row's status says that it does not count."""
    header = form.columns.headers.get("status", "")
    return np.array([_is_withdrawn(header, status) for status in form.texts("status")])


def _is_withdrawn(header: str, status: str) -> bool:
    if says(header, "withdrawn"):  # as in `Cancelled at`, which is empty for the other rows
        return not (says_nothing(status) or cell_means(status, "not"))
    return cell_means(status, "not" if says(header, "available", "active") else "withdrawn")


def note_settled_orders(form: Form) -> None:
    """Name the orders that are delivered or on hold, unless all are, as on a past day's list."""
    statuses = form.texts("status")
    is_settled = np.array([cell_means(status, "settled") for status in statuses])
    if is_settled.any() and not all(is_settled | (statuses == "")):
        form.notes.append(
            f"Rows whose {form.columns.headers['status']} is "
            f"{listing(sorted(set(statuses[is_settled])))} are planned like the others: "
            f"{listing([str(row) for row in form.block.rows[is_settled]])}. "
            "Delete them if they are not to be driven."
        )
