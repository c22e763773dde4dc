"""`itt promise`"""

from pathlib import Path
from typing import Annotated

import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.project_flags import project_from_log
from itt_core.cli.reading import dates_like_the_log, reading_flags, tell
from itt_core.cli.stop_flags import stops_flags
from itt_core.cli.travel_flags import Method, StaySpread, filter_flags
from itt_core.cli.visit_flags import Output, visit_flags
from itt_core.evaluation import promises
from itt_core.exports.tables import write_csv
from itt_core.gps import VisitRules
from itt_core.intervals import LogFilter
from itt_core.model.stops import Stops
from itt_core.project.derived import travel_times
from itt_core.project.settings import Settings
from itt_core.readers import ReadOptions
from itt_core.readers.tables.itineraries import read_itineraries


@with_flags(
    stop_list=stops_flags, log_filter=filter_flags, rules=visit_flags, reading=reading_flags
)
def promise(
    log: Annotated[list[Path], typer.Argument(help="Pings, trips or legs: files or folders.")],
    stop_list: Stops | None,
    log_filter: LogFilter,
    rules: VisitRules,
    reading: ReadOptions,
    routes: Annotated[
        Path,
        typer.Option("--for", help="Rows of route, stop, departure. A first row is the start."),
    ],
    level: Annotated[float, typer.Option(help="The share of days on which a window holds.")] = 0.9,
    step: Annotated[
        float | None, typer.Option("--round", help="Round outwards to this.", metavar="MINUTES")
    ] = None,
    slot: Annotated[
        float | None, typer.Option(help="Slots this wide, where they hold best.", metavar="MINUTES")
    ] = None,
    method: Method = "pooled",
    stay_spread: StaySpread = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same windows.")] = 0,
    output: Output = None,
) -> None:
    """Give an arrival window for every stop of the routes you mean to drive."""
    promises.check_level(level)
    settings = Settings(visit_rules=rules, log_filter=log_filter, method=method)
    project = project_from_log(log, stop_list, reading, settings)
    options = dates_like_the_log(reading, project.dataset.origin.timezone)
    stops = project.all_stops
    asked = read_itineraries(routes, stops, options)
    times = travel_times(project)
    table = promises.promise(
        stops, times, asked, level=level, step=step, slot=slot, stay_spread=stay_spread, seed=seed
    )
    for note in table.attrs["notes"]:
        tell(note)
    write_csv(table, output)
