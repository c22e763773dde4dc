"""How a table was understood, and the rows of it that could not be read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from itt_core.model.errors import InputError
from itt_core.readers.cells.text import as_text, distinct
from itt_core.readers.columns.content import looks_like
from itt_core.readers.columns.mapping import left_alone
from itt_core.readers.columns.names import meanings, says
from itt_core.readers.report import listing
from itt_core.readers.tables.form import Form
from itt_core.readers.vocabulary import cell_means

_TIME_WORDS = (
    *("time", "timestamp", "window", "duration", "earliest", "latest", "open", "close", "due"),
    *("ready", "arrival", "departure", "date", "shift", "break"),
)
_LOAD_WORDS = ("demand", "load", "quantity", "weight", "volume", "capacity", "load_unit", "empties")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How a stop list or a fleet was understood. It is kept with the project.

    `columns` holds (header, role) pairs. `doubts` pairs each unused column that may matter with
    what it looks like, such as "a time". With `depot_assumed`, no row was marked as the depot.
    `day_name` is what the file calls the day that was read.
    """

    file: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    doubts: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    depot_assumed: bool = False
    day_name: str = ""

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each kind of doubt."""
        kinds = dict.fromkeys(look for _, look in self.doubts)
        return tuple(
            f"Not used, though it looks like {kind}: "
            f"{', '.join(header for header, look in self.doubts if look == kind)} in {self.file}. "
            "Say what it holds, or plans go without it."
            for kind in kinds
        )


class BadRowsError(InputError):
    """Rows that cannot be read. `rows` has their cells, by row number; `problems` says why."""

    def __init__(self, problems: Sequence[str], rows: pd.DataFrame) -> None:
        super().__init__(problems, rows)
        self.problems, self.rows = problems, rows

    def __str__(self) -> str:
        more = len(self.problems) - 1
        return self.problems[0] + f" Other rows that cannot be read: {more:,}." * bool(more)


def settle_faults(form: Form) -> None:
    """Refuse the table if it has bad rows, unless the user has said to skip them."""
    if not form.faults:
        return
    places = sorted(form.faults)
    problems, bad = (
        [form.faults[at] for at in places],
        form.block.take(np.array(places)),
    )
    if not form.options.skip_bad_rows or len(places) == len(form):
        cells = {h: as_text(bad.cells[h]).fill_null("").to_pylist() for h in bad.cells.schema.names}
        raise BadRowsError(problems, pd.DataFrame(cells, index=bad.rows))
    form.notes.append(
        f"Rows of {form.name} that could not be read were skipped, and are in no plan: "
        f"{listing([str(row) for row in bad.rows])}."
    )


def reading_of(form: Form) -> Reading:
    """The account of a form whose cells have all been read."""
    ignored = left_alone(form.columns.sheet, form.options)
    looks = {header: _looks(form, header) for header in form.unused() if header not in ignored}
    # A misspelt header would otherwise lose every window without a word.
    others = [header for header, look in looks.items() if not look]
    notes = [*form.notes, *[f"Columns that were not used: {listing(others)}."] * bool(others)]
    return Reading(
        file=form.name,
        columns=tuple((header, role) for role, header in form.columns.headers.items()),
        doubts=tuple((header, look) for header, look in looks.items() if look),
        notes=tuple(dict.fromkeys(notes)),
    )


def _looks(form: Form, header: str) -> str:
    """What an unused column seems to hold, by its header and its cells; empty if nothing of use."""
    cells = form.block.cells[header]
    has_numbers, is_unknown = looks_like("number", cells), not any(meanings(header))
    if sum(cell_means(cell, "load_unit") for cell in distinct(cells)[1]) > 1:
        return "each row's own unit of load"
    if says(header, "equipment_kind") and not has_numbers:
        return "a skill"
    is_day = cell_means(header, "day_of_week") and looks_like("marks", cells)
    if is_day or (says(header, "days") and not has_numbers):
        return "a day of delivery"
    is_fleet = form.columns.kind == "fleet"
    if says(header, "cost", "money"):
        return "a cost" if is_fleet and has_numbers else ""
    if is_fleet and has_numbers and says(header, "max", "speed"):
        return "a limit"
    if not is_fleet and says(header, "depot") and len(cells.drop_null().unique()) > 1:
        return "each order's own depot"
    if (
        says(header, "batch")
        and says(header, "key", "name")
        and len(cells.drop_null().unique()) > 1
    ):
        return "a route or a day"
    if says(header, "created", "key", "phone") and not says(
        header, "vehicle", "driver", "load_unit"
    ):
        return ""
    if says(header, "order") and says(header, "date") and "date" in form.cells:
        return ""
    if says(header, "billing") and form.cells.keys() & {"address", "street"}:
        return ""
    if says(header, "lat", "lon", "coordinates", "x", "y") or (
        looks_like("position", cells) and (is_unknown or says(header, "position", "place", "gps"))
    ):
        return "a position"
    if says(header, "address", "street") and not says(header, "other", "2"):
        return "a position"
    if says(header, "origin", "destination") and not form.cells.keys() & {"lat", "address"}:
        return "a position"
    if has_numbers and says(header, *_LOAD_WORDS) and not says(header, "type", "id"):
        return "a load"
    is_timed = has_numbers and says(header, "hours", "minutes") and not says(header, "m")
    is_timed |= says(header, "service") and looks_like("duration", cells)
    if (
        is_timed
        or says(header, *_TIME_WORDS)
        or any(looks_like(each, cells) for each in ("time", "span"))
    ):
        return "a time"
    if not is_fleet and says(header, "vehicle", "driver", "plate", "assigned"):
        return "a vehicle"
    return ""
