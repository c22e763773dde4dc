"""`itt roads`"""

from typing import Annotated

import numpy as np
import pandas as pd
import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.reading import progress_printer, tell
from itt_core.cli.road_flags import RoadFactor, road_flags
from itt_core.cli.stop_flags import stops_flags
from itt_core.cli.visit_flags import Output
from itt_core.exports.tables import write_csv
from itt_core.intervals.on_roads import OnRoads
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops
from itt_core.project.derived import travel_times
from itt_core.project.state import Project
from itt_core.roads.addresses.book import address_notes
from itt_core.roads.tables import road_table


@with_flags(stop_list=stops_flags)
def roads(
    extract: Annotated[str, typer.Argument(help="An OpenStreetMap extract, or an OSRM URL.")],
    stop_list: Stops | None,
    road_factor: RoadFactor = None,
    output: Output = None,
) -> None:
    """Write the minutes and kilometres on the roads between every two stops."""
    if stop_list is None:
        raise InputError("There is no stop list. Give one with --stops.")
    project = road_flags(extract, road_factor).apply(Project(stops=stop_list))
    times, stops = travel_times(project), project.all_stops
    assert isinstance(times, OnRoads)
    table = road_table(times.network, stops, progress_printer())
    for note in (*address_notes(stops, project.address_book), *table.notes, times.assumption):
        tell(note)
    legs, ids = np.nonzero(~np.eye(len(stops), dtype=bool)), pd.array(stops.ids, dtype="str")
    columns = {
        "origin": ids.take(legs[0]),
        "destination": ids.take(legs[1]),
        "minutes": times.mean_minutes(table)[legs].round(2),
        "km": table.km[legs].round(3),
    }
    write_csv(pd.DataFrame(columns), output)
