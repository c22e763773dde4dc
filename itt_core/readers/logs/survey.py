"""All that must be settled about a sheet before its rows are read, each block on its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m
from itt_core.readers.cells.durations import SECONDS
from itt_core.readers.columns.mapping import Cells, Columns
from itt_core.readers.columns.names import duration_unit
from itt_core.readers.columns.positions import Axes, find_axes
from itt_core.readers.columns.roles import TIME_ROLES, TRIP_ENDS
from itt_core.readers.columns.short_years import with_year_placed, year_comes_first
from itt_core.readers.columns.times import (
    DateOrder,
    TimeColumn,
    date_order,
    refuse_missing_halves,
    settled,
    time_column,
)
from itt_core.readers.columns.units import duration_reader
from itt_core.readers.logs.missing_dates import with_full_dates
from itt_core.readers.options import DurationUnit, ReadOptions

# A log's median speed as the crow flies. The range is too narrow for two units to fit.
_USUAL_KM_H = (4, 90)


@dataclass(frozen=True, eq=False)
class Survey:
    """How to read a sheet. A drive or a visit has a `start`, and an `end` or a `duration`."""

    columns: Columns
    axes: Axes
    start: TimeColumn
    end: TimeColumn | None = None
    duration: Callable[[pa.Array], Floats] | None = None
    day_first: bool | None = None
    timezone: str | None = None
    notes: list[str] = field(default_factory=list)

    @cached_property
    def names_vehicles(self) -> bool:
        """Whether any row of the whole sheet names its vehicle."""
        if "vehicle" not in self.columns.headers:
            return False
        everywhere = chain([self.columns.sample], self.columns.blocks())
        return any(cells["vehicle"].null_count < len(cells["vehicle"]) for cells in everywhere)


def survey_all(sheets: Sequence[Columns], options: ReadOptions) -> tuple[list[Survey], bool | None]:
    """The sheets' surveys, with one time zone, and the order of day and month that they show."""
    year_first = year_comes_first(sheets, options) if len(sheets) > 1 else None
    surveys = [_survey(with_year_placed(each, options, year_first), options) for each in sheets]
    told = DateOrder(True, options.day_first)
    orders = [date_order(s.columns, s.start) if told.day_first is None else told for s in surveys]
    shown = {order.day_first for order in orders} - {None}
    day_first = shown.pop() if len(shown) == 1 else None
    timezone = options.timezone or next(filter(None, (s.axes.timezone for s in surveys)), None)
    return [
        replace(survey, day_first=settled(order, day_first), timezone=timezone)
        for survey, order in zip(surveys, orders, strict=True)
    ], day_first


def _survey(columns: Columns, options: ReadOptions) -> Survey:
    columns = with_full_dates(columns, options)
    headers, (starts, *ends) = columns.headers, TIME_ROLES[columns.kind]
    placed = [
        end for end in ("", "origin_", "destination_") if {f"{end}lat", f"{end}lon"} <= {*headers}
    ]
    axes = find_axes(columns, options, placed[0]) if placed else Axes()
    start, notes = time_column(columns, starts, ("date",), options)
    refuse_missing_halves(columns, start)
    survey = Survey(columns, axes, start, notes=notes + axes.notes(options))
    if not ends:
        return survey
    if not _goes_by_duration(columns, ends[0], options):
        end, _ = time_column(columns, ends[0], (f"{ends[0]}_date", "date", starts), options)
        return replace(survey, end=replace(end, utc=start.utc))
    everywhere = chain([columns.sample], columns.blocks())
    filled = (c for c in everywhere if c["duration_s"].null_count < len(c["duration_s"]))
    cells = next(filled, columns.sample)
    plausible = partial(_units_by_speed, cells, axes)
    duration, notes = duration_reader(
        columns, "duration_s", cells["duration_s"], options, plausible
    )
    return replace(survey, duration=duration, notes=survey.notes + notes)


def _goes_by_duration(columns: Columns, end: str, options: ReadOptions) -> bool:
    """Beside an end, a duration counts if it is chosen or a drive's seconds; others are rounded."""
    if end not in columns.headers or "duration_s" not in columns.headers:
        return "duration_s" in columns.headers
    is_chosen = options.duration_unit is not None or "duration_s" in dict(options.columns)
    is_exact = end == "arrival" and duration_unit(columns.headers["duration_s"]) == "seconds"
    return is_chosen or is_exact


def _units_by_speed(cells: Cells, axes: Axes, durations: Floats) -> list[DurationUnit]:
    if not cells.keys() >= set(TRIP_ENDS):
        return []
    with np.errstate(invalid="ignore"):
        km = distance_m(*axes.read(cells, "origin_"), *axes.read(cells, "destination_")) / 1000
    driven = (km > 0) & (durations > 0)
    if not driven.any():
        return []
    km_per_unit = np.median(km[driven] / durations[driven])
    slowest, fastest = _USUAL_KM_H
    return [unit for unit, s in SECONDS.items() if slowest < km_per_unit * 3600 / s < fastest]
