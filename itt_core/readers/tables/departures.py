"""Single departures, for which an interval is to be looked up."""

import numpy as np
import pandas as pd

from itt_core.readers.columns.times import as_written, date_order, settled, time_column
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import Form, read_form
from itt_core.readers.zones import to_local


def read_departures(source: Source, options: ReadOptions = AUTOMATIC) -> pd.DataFrame:
    """`origin`, `destination` and local `departure`, a row for each row of the file."""
    form = read_form(source, "departures", options)
    ends = {role: form.texts(role) for role in ("origin", "destination")}
    for role, names in ends.items():
        form.require(names != "", role, "Give the stop's id.")
    at = local_departures(form, options)
    form.require(~np.isnat(at), "departure", "Give a date and a time, such as 2026-03-02 08:00.")
    return pd.DataFrame({**ends, "departure": at})


def local_departures(form: Form, options: ReadOptions) -> np.ndarray:
    """Each row's departure on the local clock; NaT where it has none."""
    form = form.with_year_placed()
    times, _ = time_column(form.columns, "departure", ("date",), options)
    day_first = options.day_first
    if day_first is None:
        day_first = settled(date_order(form.columns, times), None)
    if options.timezone:
        return to_local(times.read(form.cells, day_first), options.timezone)
    return as_written(times, form.cells, day_first).at
