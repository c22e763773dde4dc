"""From a log file to legs in one call, for scripts."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from itt_core.gps import VisitRules, match_legs, observe, with_stays
from itt_core.model.stops import Stops
from itt_core.readers import ReadOptions, in_zone_of, read_log


def read_legs(
    log: str | Path | Sequence[str | Path],
    stops: Stops | None = None,
    *,
    options: ReadOptions | None = None,
    rules: VisitRules | None = None,
) -> pd.DataFrame:
    """The drives in files of pings, trips or legs, with ends that are `stops` named by their ids.

    The table's `attrs["dropped"]` counts what was left out, by reason.
    """
    rules = rules or VisitRules()
    read = read_log(log, in_zone_of(stops, options or ReadOptions()))
    seen = observe(read, rules)
    legs = match_legs(with_stays(seen.legs, seen.visits), stops, rules)
    legs.attrs["dropped"] = read.report.counts | seen.dropped["reason"].value_counts().to_dict()
    return legs
