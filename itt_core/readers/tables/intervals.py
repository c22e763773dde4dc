"""Interval tables: a lower and an upper travel time for every leg."""

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats, Ints
from itt_core.model.errors import InputError
from itt_core.model.intervals import Intervals
from itt_core.model.stops import MAX_STOPS
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import Form, read_form

_LIMIT = f"The limit is {MAX_STOPS:,} stops: split the table by day or by area."


def read_intervals(source: Source, options: ReadOptions = AUTOMATIC) -> Intervals:
    """The first origin comes first. A pair listed in one direction only holds for both."""
    form = read_form(source, "intervals", options, MAX_STOPS**2, _LIMIT)
    ends = [form.texts(role) for role in ("origin", "destination")]
    for names, role in zip(ends, ("origin", "destination"), strict=True):
        form.require(names != "", role, "Give the stop's id.")
    codes, ids = pd.factorize(np.column_stack(ends).ravel())
    if len(ids) > MAX_STOPS:
        raise InputError(f"{form.name} names {len(ids):,} stops. {_LIMIT}")
    origin, destination = codes[::2], codes[1::2]
    times = _times(form)

    table = np.full((3, len(ids), len(ids)), np.nan)
    table[:, destination, origin] = times
    table[:, origin, destination] = times
    _check_repeats(form, origin * len(ids) + destination, table[:, origin, destination] != times)
    table[:, range(len(ids)), range(len(ids))] = 0
    _check_complete(form, list(ids), np.isnan(table[0]))
    return Intervals.given(list(ids), *table)


def _times(form: Form) -> Floats:
    """Lower, upper and mean minutes of each row."""
    roles = ("lower", "upper", "mean")
    lower, upper, mean = (form.minutes(role, lambda _: ["minutes"]) for role in roles)
    for holds, role in zip((lower >= 0, upper >= 0, ~(mean < 0)), roles, strict=True):
        form.require(holds, role, "Give a time of 0 or more minutes.")
    if (lower > upper).any():
        at = int((lower > upper).argmax())
        problem = f"lower ({lower[at]:g}) is above upper ({upper[at]:g}). Swap or correct the two."
        raise form.error(at, problem)
    return np.array([lower, upper, np.where(np.isnan(mean), (lower + upper) / 2, mean)])


def _check_repeats(form: Form, legs: Ints, overwritten: np.ndarray) -> None:
    if overwritten.any():
        rows = np.flatnonzero(legs == legs[overwritten.any(axis=0).argmax()])
        problem = f"the leg is in row {form.block.rows[rows[0]]} too, with other times. Keep one."
        raise form.error(rows[-1], problem)


def _check_complete(form: Form, ids: list[str], missing: np.ndarray) -> None:
    if missing.any():
        # The stop with the fewest legs is the likeliest to be a slip of the keyboard.
        stop = int(missing.sum(axis=1).argmax())
        raise InputError(
            f"{form.name} has no row for the leg between {ids[stop]} and "
            f"{ids[missing[stop].argmax()]}. Every pair of stops needs one: add it, or correct "
            f"the id {ids[stop]}."
        )
