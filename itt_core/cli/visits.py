"""`itt visits`"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.reading import progress_printer, reading_flags, stops_flags, tell, tell_report
from itt_core.cli.visit_flags import Output, telling_dropped, visit_flags
from itt_core.exports.tables import write_csv
from itt_core.gps import Observations, VisitRules, match_visits, observe_files
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops
from itt_core.readers import ReadOptions, in_zone_of

_COLUMNS = ["vehicle", "arrival", "departure", "lat", "lon"]


@with_flags(stop_list=stops_flags, rules=visit_flags, reading=reading_flags)
def visits(
    pings: Annotated[list[Path], typer.Argument(help="Files of GPS pings, or folders of them.")],
    stop_list: Stops | None,
    rules: VisitRules,
    reading: ReadOptions,
    output: Output = None,
) -> None:
    """Find where and when vehicles stayed. With --stops, say at which stop."""
    reading = in_zone_of(stop_list, reading)
    with observe_files(pings, reading, rules, on_progress=progress_printer()) as log:
        if not log.has_pings:
            raise InputError(
                "The log holds trips or legs, and visits are found in pings. Give a file with "
                "a row per GPS position, or turn this one into legs with 'itt legs'."
            )
        tell_report(log.report)
        write_csv(_tables(log, stop_list, rules), output)


def _tables(
    log: Iterable[Observations], stops: Stops | None, rules: VisitRules
) -> Iterator[pd.DataFrame]:
    found = 0
    for part in telling_dropped(log):
        found += len(part.visits)
        yield match_visits(part.visits, stops, rules)[[*_COLUMNS, "stop"] if stops else _COLUMNS]
    tell(f"Found {found:,} visits of {rules.min_stay_s:g} seconds or more.")
