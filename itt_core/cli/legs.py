"""`itt legs`"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from itt_core import gps
from itt_core.cli.flags import with_flags
from itt_core.cli.reading import progress_printer, reading_flags, tell, tell_report
from itt_core.cli.stop_flags import stops_flags
from itt_core.cli.visit_flags import Output, telling_dropped, visit_flags
from itt_core.exports.records import stops_table
from itt_core.exports.tables import write_csv
from itt_core.gps import VisitRules
from itt_core.gps.files import ObservedFiles
from itt_core.gps.observations import combined
from itt_core.gps.places import ERRAND, TRAFFIC_HALT, regular_places, stops_among
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops
from itt_core.project.words import counted
from itt_core.readers import ReadOptions, in_zone_of

_POSITIONS = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]
_AT_ENDS = ["origin_stay_s", "destination_stay_s", "origin_doubt_m", "destination_doubt_m"]
_COLUMNS = ["origin", "destination", "departure", "duration_s", "vehicle", *_POSITIONS, *_AT_ENDS]


@with_flags(stop_list=stops_flags, rules=visit_flags, reading=reading_flags)
def legs(
    log: Annotated[list[Path], typer.Argument(help="Pings, trips or legs: files or folders.")],
    stop_list: Stops | None,
    rules: VisitRules,
    reading: ReadOptions,
    output: Output = None,
    propose_stops: Annotated[
        Path | None,
        typer.Option(
            help="In place of --stops: write the places visited often here, and use them."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Run on this Dask cluster.", metavar="ADDRESS")
    ] = None,
) -> None:
    """Turn a log into the legs driven, with their stays and their ends matched to stops."""
    if stop_list and propose_stops:
        raise InputError("--propose-stops makes a stop list, and --stops gives one. Use only one.")
    reading = in_zone_of(stop_list, reading)
    with gps.observe_files(
        log, reading, rules, scheduler=scheduler, on_progress=progress_printer()
    ) as parts:
        tell_report(parts.report)
        if propose_stops:
            stop_list = _propose(regular_places(combined(parts), rules), propose_stops)
        write_csv(_tables(parts, stop_list, rules), output)


def _propose(places: pd.DataFrame, path: Path) -> Stops:
    """Write the proposed stop list, and name the places that were set apart."""
    stops, halts = stops_among(places), places["kind"] == TRAFFIC_HALT
    listed = stops_table(stops)[["id", "name", "lat", "lon", "depot"]]
    write_csv(listed.join(places[~halts].reset_index()[["visits", "usual_min", "nights"]]), path)
    depots, customers = counted(len(stops.depots), "depot"), counted(len(stops.customers), "stop")
    tell(f"Proposed {depots} and {customers} in {path}, with their visits and usual stay.")
    if errands := places["id"][places["kind"] == ERRAND].tolist():
        tell(
            f"Short stays far off the way, as at a tip: {', '.join(errands)}. "
            "Take them off the list if they are no stops to plan."
        )
    for place in places[halts].itertuples():
        tell(
            f"Set apart as a likely traffic halt: {place.lat}, {place.lon}, with {place.visits} "
            f"visits and a usual stay of {place.usual_min} min. If it is a stop, add it."
        )
    return stops


def _tables(parts: ObservedFiles, stops: Stops | None, rules: VisitRules) -> Iterator[pd.DataFrame]:
    found = between_stops = 0
    columns: list[str] = []
    ids = stops.ids if stops else ()
    for part in telling_dropped(parts):
        matched = gps.match_legs(gps.with_stays(part.legs, part.visits), stops, rules)
        # Every part must have the columns of the first, which are the file's header.
        columns = columns or _COLUMNS + ["includes_stay"] * ("includes_stay" in matched)
        table = matched.reindex(columns=columns)
        found += len(table)
        between_stops += (table["origin"].isin(ids) & table["destination"].isin(ids)).sum()
        yield table
    matches = f", {between_stops:,} of them between stops" if stops else ""
    tell(f"Found {found:,} legs{matches}.")
    if not found:
        tell("A leg needs a visit at either end. If stays are short, lower --min-stay.")
    elif stops and not between_stops:
        tell("Check that the stops are those of this log, or widen --match-radius.")
