"""A log of many files, worked through one file at a time and then one vehicle at a time."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from itt_core.gps.cluster import mapper
from itt_core.gps.digests import Digester, Job
from itt_core.gps.observations import (
    Observations,
    of_given_legs,
    of_given_visits,
    tabulate,
    with_visits,
)
from itt_core.gps.pieces import stitch
from itt_core.gps.records import Findings
from itt_core.gps.repeats import RepeatedRows
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.gps.spool import Spool
from itt_core.model.options import OnProgress, ignore_progress
from itt_core.readers import ReadOptions, Report, Source, log_files
from itt_core.readers.options import AUTOMATIC

_VISITS_AT_A_TIME = 20_000


@dataclass(frozen=True, eq=False)
class ObservedFiles:
    """Iterating gives the observations in parts, which together are those of the whole log.

    Of each row that the reader dropped, `report` keeps only the reason.
    """

    report: Report
    _spool: Spool
    _rules: VisitRules
    _timezone: str | None

    @property
    def has_pings(self) -> bool:
        return self._spool.has_tracks

    @property
    def has_visits(self) -> bool:
        """Whether the log can show visits, which trips and legs cannot."""
        return self.has_pings or any(len(rows) for _, rows in self._spool.tables())

    def __iter__(self) -> Iterator[Observations]:
        repeats, stays = RepeatedRows(), []
        for legs, rows in self._spool.tables():
            stays += [rows] if len(rows) else []
            if len(legs):
                yield of_given_legs(legs, repeats)
        if stays:
            # A vehicle's rows may go on in another file, and there are few beside its pings.
            yield of_given_visits(pd.concat(stays, ignore_index=True), self._rules, self._timezone)
        found: dict[str, Findings] = {}
        visits = 0
        for vehicle, pieces in self._spool.tracks():
            if visits >= _VISITS_AT_A_TIME:
                yield tabulate(found, self._timezone)
                found, visits = {}, 0
            found[vehicle] = with_visits(stitch(pieces, self._rules), self._rules)
            visits += len(found[vehicle].halts)
        if found:
            yield tabulate(found, self._timezone)


@contextmanager
def observe_files(
    sources: Source | Sequence[Source],
    options: ReadOptions = AUTOMATIC,
    rules: VisitRules = DEFAULT_RULES,
    *,
    scheduler: str | None = None,
    on_progress: OnProgress = ignore_progress,
) -> Iterator[ObservedFiles]:
    """What `observe(read_log(sources))` finds, with only one file in memory at a time.

    With the address of a Dask `scheduler`, its workers read the files and find their halts.
    """
    files = [file.absolute() if isinstance(file, Path) else file for file in log_files(sources)]
    with tempfile.TemporaryFile() as store:
        spool = Spool(store)
        with mapper(scheduler, files) as run:
            within_file = on_progress if len(files) == 1 and not scheduler else ignore_progress
            job = Job(options, rules, alone=len(files) == 1, on_progress=within_file)
            report, timezone = Digester(files, run, spool, on_progress).digest_all(job)
        yield ObservedFiles(report, spool, rules, timezone)
