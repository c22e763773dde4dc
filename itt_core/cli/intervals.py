"""`itt intervals`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.project_flags import project_from_log
from itt_core.cli.reading import dates_like_the_log, reading_flags, tell
from itt_core.cli.road_flags import Roads, road_flags
from itt_core.cli.stop_flags import stops_flags
from itt_core.cli.travel_flags import Method, filter_flags, parse_start, quantile_flags
from itt_core.cli.visit_flags import Output, visit_flags
from itt_core.exports.tables import intervals_table, write_csv
from itt_core.gps import VisitRules
from itt_core.intervals import LogFilter, logged_period, trip_intervals
from itt_core.model.clock import DAY, Period, format_clock
from itt_core.model.errors import InputError
from itt_core.model.intervals import Quantiles
from itt_core.model.stops import Stops
from itt_core.project.derived import observed_legs, road_test, travel_times
from itt_core.project.roads import network_of
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.readers import ReadOptions, parse_clock, read_departures
from itt_core.roads.tables import road_table


@with_flags(
    stop_list=stops_flags,
    levels=quantile_flags,
    log_filter=filter_flags,
    rules=visit_flags,
    reading=reading_flags,
)
def intervals(
    log: Annotated[list[Path], typer.Argument(help="Pings, trips or legs: files or folders.")],
    stop_list: Stops | None,
    levels: Quantiles,
    log_filter: LogFilter,
    rules: VisitRules,
    reading: ReadOptions,
    method: Method = "pooled",
    trips: Annotated[
        Path | None,
        typer.Option("--for", help="Rows of origin, destination, departure to give intervals for."),
    ] = None,
    between: Annotated[
        tuple[str, str] | None,
        typer.Option(
            help='The table\'s hours, such as "[2026-03-02 ]08:00" 12:00; else those of the log.',
            metavar="START END",
        ),
    ] = None,
    roads: Roads = None,
    output: Output = None,
) -> None:
    """Learn a lower and an upper travel time for every leg, or for given trips."""
    if trips and between:
        raise InputError("With --for, each trip has its own departure. Leave out --between.")
    period = _parse_period(*between) if between else None
    settings = Settings(visit_rules=rules, log_filter=log_filter, method=method, quantiles=levels)
    project = project_from_log(log, stop_list, reading, settings)
    project = road_flags(roads).apply(project, timed_by_roads=False)
    if test := road_test(project):
        tell(test.note)
    table = _for_trips(project, trips, reading) if trips else _for_every_leg(project, period)
    write_csv(table, output)


def _parse_period(first: str, last: str) -> Period:
    (day, start), end = parse_start(first), parse_clock(last)
    return Period(start, end + DAY if end < start else end, day)


def _for_trips(project: Project, path: Path, reading: ReadOptions) -> pd.DataFrame:
    options = dates_like_the_log(reading, project.dataset.origin.timezone)
    trips = read_departures(path, options)
    stops, legs = project.all_stops, observed_legs(project)
    known = {*stops.ids, *legs["origin"].unique(), *legs["destination"].unique()} - {""}
    ends = trips[["origin", "destination"]]
    for trip, end in np.argwhere(~ends.isin(known).to_numpy())[:1]:
        raise InputError(
            f"{path.name}, trip {trip + 1}: {ends.columns[end]} {ends.iat[trip, end]} is neither "
            "on the stop list nor in the log. Add it to the stop list or correct the id."
        )
    lower, upper = trip_intervals(travel_times(project), stops, trips, project.settings.quantiles)
    return trips.assign(lower=lower.round(3), upper=upper.round(3))


def _for_every_leg(project: Project, period: Period | None) -> pd.DataFrame:
    settings, times = project.settings, travel_times(project)
    period = period or logged_period(observed_legs(project))
    learned = times.intervals(project.all_stops, settings.quantiles, period)
    if network := network_of(project):
        on_roads = road_table(network, project.all_stops)
        learned = replace(learned, km=on_roads.km)
        for note in on_roads.notes:
            tell(note)
    table = intervals_table(learned)
    if settings.method == "pooled":
        hours = " to ".join(format_clock(each % DAY) for each in (period.start, period.end))
        tell(f"For departures from {hours} on a {f'{period.day:%A}' if period.day else 'weekday'}.")
    for basis, count in table["basis"].value_counts().items():
        tell(f"{count:,} of {len(table):,} legs: {basis}")
    return table
