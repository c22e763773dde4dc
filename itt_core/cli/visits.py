"""`itt visits`"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.reading import progress_printer, reading_flags, tell, tell_report
from itt_core.cli.stop_flags import stops_flags
from itt_core.cli.visit_flags import Output, telling_dropped, visit_flags
from itt_core.exports.tables import write_csv
from itt_core.gps import VisitRules, match_visits, observe_files
from itt_core.gps.files import ObservedFiles
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops
from itt_core.readers import ReadOptions, in_zone_of

_COLUMNS = ["vehicle", "arrival", "departure", "lat", "lon"]


@with_flags(stop_list=stops_flags, rules=visit_flags, reading=reading_flags)
def visits(
    pings: Annotated[list[Path], typer.Argument(help="Pings, stop reports or scans, or folders.")],
    stop_list: Stops | None,
    rules: VisitRules,
    reading: ReadOptions,
    output: Output = None,
) -> None:
    """Find where and when vehicles stayed. With --stops, say at which stop."""
    reading = in_zone_of(stop_list, reading)
    with observe_files(pings, reading, rules, on_progress=progress_printer()) as log:
        if not log.has_visits:
            raise InputError(
                "The log holds trips or legs, which show no visits. Give pings, a stop report or "
                "delivery scans, or turn this one into legs with 'itt legs'."
            )
        tell_report(log.report)
        write_csv(_tables(log, stop_list, rules), output)


def _tables(log: ObservedFiles, stops: Stops | None, rules: VisitRules) -> Iterator[pd.DataFrame]:
    found = 0
    for part in telling_dropped(log):
        found += len(part.visits)
        yield match_visits(part.visits, stops, rules)[[*_COLUMNS, "stop"] if stops else _COLUMNS]
    shortest = f" of {rules.min_stay_s:g} seconds or more" if log.has_pings else ""
    tell(f"Found {found:,} visits{shortest}.")
