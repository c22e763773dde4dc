"""Tables of travel times: a row for each leg, or a square matrix."""

from dataclasses import replace

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats, Ints
from itt_core.model.errors import InputError
from itt_core.model.ids import loose_id
from itt_core.model.intervals import Intervals
from itt_core.model.stops import MAX_STOPS
from itt_core.readers.cells.numbers import numbers
from itt_core.readers.columns.choosing import best_sheet, chosen_sheets
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.names import duration_unit, says
from itt_core.readers.options import AUTOMATIC, DurationUnit, ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import Form, form_of
from itt_core.readers.tables.matrices import Matrix, matrix_in

_LIMIT = f"The limit is {MAX_STOPS:,} stops: split the table by day or by area."
# Legs that usually take less than this may well be given in hours, and more, in seconds.
_FEWEST_MINUTES, _MOST_MINUTES = 1, 120
_KM_PER = {"km": 1.0, "miles": 1.609344, "m": 0.001}
_FASTEST_KM_PER_MIN = 5


def read_intervals(source: Source, options: ReadOptions = AUTOMATIC) -> Intervals:
    """Read travel times as ranges or as plain minutes, with kilometres if they are given.

    The first origin comes first. A pair listed in one direction only holds for both.
    """
    columns, sheets = best_sheet(source, "intervals", options)
    if columns.missing:
        matrices = [matrix_in(sheet, options) for sheet in chosen_sheets(sheets, options)]
        if any(matrices):
            return _from_matrices([matrix for matrix in matrices if matrix])
        _refuse_depot_legs(columns)
    return _from_rows(form_of(_with_one_time(columns), sheets, options, MAX_STOPS**2, _LIMIT))


def _from_matrices(matrices: list[Matrix]) -> Intervals:
    """A workbook may have a second matrix, of distances."""
    lengths = [each for each in matrices if _is_of_distances(each.title)]
    times = next((each for each in matrices if each not in lengths), None)
    if times is None:
        raise InputError(f"{lengths[0].form.name} holds distances. Give a matrix of travel times.")
    minutes, km = times.square(times.form.minutes("cell", _plain_units)), None
    if apart := next((each for each in lengths if set(each.ids) == set(times.ids)), None):
        order = [apart.ids.index(stop_id) for stop_id in times.ids]
        square = apart.square(apart.form.numbers("cell"))[np.ix_(order, order)]
        km = _in_km(square, apart.title, minutes)
    return Intervals.given(times.ids, minutes, minutes, km=km)


def _is_of_distances(title: str) -> bool:
    """A `distance matrix (min)` holds times, but the `m` of `distance (m)` is for metres."""
    in_minutes = says(title, "minutes") and not says(title, "m")
    is_timed = in_minutes or says(title, "time", "duration", "seconds")
    return says(title, "distance", "km", "miles") and not is_timed


def _from_rows(form: Form) -> Intervals:
    ends = [form.texts(role) for role in ("origin", "destination")]
    for names, role in zip(ends, ("origin", "destination"), strict=True):
        form.require(names != "", role, "Give the stop's id.")
    codes, ids = _coded(np.column_stack(ends).ravel())
    if len(ids) > MAX_STOPS:
        raise InputError(f"{form.name} names {len(ids):,} stops. {_LIMIT}")
    origin, destination = codes[::2], codes[1::2]
    values = _times(form)
    if form.column("km").null_count < len(form):
        km = form.numbers("km")
        form.require(km >= 0, "km", "Give a distance of 0 or more in every row.")
        unit = form.typed_unit("km") or form.columns.headers["km"]
        values = np.vstack([values, _in_km(km, unit, values[2])])

    table = np.full((len(values), len(ids), len(ids)), np.nan)
    table[:, destination, origin] = values
    table[:, origin, destination] = values
    _check_repeats(form, origin * len(ids) + destination, table[:, origin, destination] != values)
    table[:, range(len(ids)), range(len(ids))] = 0
    _check_complete(form, ids, np.isnan(table[0]))
    return Intervals.given(ids, *table)


def _coded(ends: np.ndarray) -> tuple[Ints, list[str]]:
    """A code for each id. Spellings of one id share it, unless a leg joins two of them."""
    codes, ids = pd.factorize(ends)
    alike, _ = pd.factorize(np.array([loose_id(stop_id) for stop_id in ids], dtype=object))
    merged = alike[codes]
    if ((merged[::2] == merged[1::2]) & (codes[::2] != codes[1::2])).any():
        return codes, list(ids)
    return merged, list(ids[np.unique(alike, return_index=True)[1]])


def _with_one_time(columns: Columns) -> Columns:
    """Without an upper time, the `min` in `travel_time_min` is a unit and not a minimum."""
    headers = dict(columns.headers)
    if "upper" in headers or duration_unit(headers.get("lower", "")) != "minutes":
        return columns
    if not says(headers["lower"], "lower"):
        headers.setdefault("minutes", headers.pop("lower"))
    return replace(columns, headers=headers)


def _times(form: Form) -> Floats:
    """Lower, upper and mean minutes of each row."""
    has = form.columns.headers
    if ("lower" in has) != ("upper" in has):
        raise InputError(
            f"{form.name} has no column for {'upper' if 'lower' in has else 'lower'}. Give both "
            "lower and upper, or one column called minutes."
        )
    if "lower" not in has:
        role = "minutes" if "minutes" in has else "mean"
        minutes = form.minutes(role, _plain_units)
        form.require(minutes >= 0, role, "Give a time of 0 or more minutes.")
        return np.array([minutes] * 3)
    roles = ("lower", "upper", "mean")
    lower, upper, mean = (form.minutes(role, lambda _: ["minutes"]) for role in roles)
    for holds, role in zip((lower >= 0, upper >= 0, ~(mean < 0)), roles, strict=True):
        form.require(holds, role, "Give a time of 0 or more minutes.")
    if (lower > upper).any():
        at = int((lower > upper).argmax())
        problem = f"lower ({lower[at]:g}) is above upper ({upper[at]:g}). Swap or correct the two."
        raise form.error(at, problem)
    return np.array([lower, upper, np.where(np.isnan(mean), (lower + upper) / 2, mean)])


def _plain_units(values: Floats) -> list[DurationUnit]:
    usual = np.median(values[values > 0])
    if usual < _FEWEST_MINUTES:
        return ["minutes", "hours"]
    return ["minutes"] if usual <= _MOST_MINUTES else ["minutes", "seconds"]


def _in_km(lengths: Floats, header: str, minutes: Floats) -> Floats:
    """Distances with no unit are kilometres, or metres if no vehicle could drive them so fast."""
    unstated = "m" if lengths.sum() > _FASTEST_KM_PER_MIN * minutes.sum() else "km"
    return lengths * _KM_PER[next((unit for unit in _KM_PER if says(header, unit)), unstated)]


def _refuse_depot_legs(columns: Columns) -> None:
    """Some systems export only the legs between the depot and each customer."""
    sheet = columns.sheet
    if "origin" not in columns.missing or not any(says(h, "depot") for h in sheet.headers):
        return
    km, minutes = (
        next((np.nansum(numbers(sheet.sample.cells[h])) for h in sheet.headers if says(h, unit)), 0)
        for unit in ("km", "minutes")
    )
    speed = f": these legs average {60 * km / minutes:.0f} km/h" if km > 0 and minutes > 0 else ""
    raise InputError(
        f"{sheet.name} has only legs to and from a depot, and a plan needs those between "
        "customers too, so it cannot be used. Give a table of every pair of stops, a GPS log, "
        f"a road map, or a speed{speed}."
    )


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
