"""Each file of a log reduced to pieces on its own, yet read as if the files were one."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from itt_core.gps.cluster import Map
from itt_core.gps.pieces import Piece, settle, unsettled
from itt_core.gps.records import Records
from itt_core.gps.rules import VisitRules
from itt_core.gps.spool import Spool
from itt_core.gps.vehicles import map_tracks
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.options import OnProgress, Progress
from itt_core.readers import ReadOptions, Report, Source, read_log


@dataclass(frozen=True)
class Job:
    """How to digest a file. Unless it is the log's only one (`alone`), it may be empty."""

    options: ReadOptions
    rules: VisitRules
    alone: bool
    on_progress: OnProgress

    def reading(self, **answers: Any) -> "Job":
        return replace(self, options=replace(self.options, **answers))


@dataclass(frozen=True, eq=False)
class _Account:
    """What reading a file found out."""

    report: Report
    timezone: str | None
    day_first: bool | None


_Digest = tuple[_Account, dict[str, Piece], pd.DataFrame]


def digest_all(
    files: Sequence[Source], job: Job, run: Map, spool: Spool, on_progress: OnProgress
) -> tuple[Report, str | None]:
    """Put every file's pieces and legs in the spool. Return the log's report and time zone."""
    accounts: dict[int, _Account] = {}
    questions: dict[int, AmbiguousInputError] = {}

    def digest(job: Job, numbers: Sequence[int], shared: Mapping[int, Set[str]] = {}) -> None:
        tasks = ((files[number], shared.get(number, frozenset())) for number in numbers)
        for number, result in zip(numbers, run(partial(_digest, job), tasks), strict=True):
            if isinstance(result, AmbiguousInputError):
                questions[number] = result
                continue
            accounts[number], pieces, legs = result
            spool.add(number, pieces, legs)
            on_progress(Progress(len(accounts) / len(files), f"Read {len(accounts):,} files"))

    # The first file with rows sets the time zone for all.
    waiting = list(range(len(files)))
    while waiting and not any(account.report.rows_kept for account in accounts.values()):
        digest(job, [waiting.pop(0)])
    digest(job := job.reading(timezone=_timezone(job, accounts.values())), waiting)

    # A file of 3 April cannot tell that its dates put the day first, but that of 13 April can.
    orders = {account.day_first for account in accounts.values()} - {None}
    if questions and len(orders) == 1:
        digest(job.reading(day_first=orders.pop()), list(questions))
    if unanswered := sorted(questions.keys() - accounts.keys()):
        raise questions[unanswered[0]]

    clashing = spool.clashing()
    for day_first in {accounts[number].day_first for number in clashing}:
        alike = [number for number in clashing if accounts[number].day_first == day_first]
        digest(job.reading(day_first=day_first), alike, clashing)
    in_order = [accounts[number] for number in range(len(files))]
    return _report(in_order), _timezone(job, in_order)


def _digest(job: Job, task: tuple[Source, Set[str]]) -> _Digest | AmbiguousInputError:
    """The work on one file. The `shared` vehicles have pings of the same hours in another."""
    file, shared = task
    try:
        log = read_log([file], job.options, job.on_progress, allow_empty=not job.alone)
    except AmbiguousInputError as question:
        if question.option == "day_first":
            return question
        raise

    def piece(vehicle: str, track: Records) -> Piece:
        return unsettled(track) if vehicle in shared else settle(track, job.rules)

    report = replace(log.report, dropped=log.report.dropped[["reason"]])
    account = _Account(report, log.timezone if report.rows_kept else None, log.day_first)
    return account, dict(map_tracks(piece, log.pings)), log.legs


def _timezone(job: Job, accounts: Iterable[_Account]) -> str | None:
    return next(
        (account.timezone for account in accounts if account.timezone), job.options.timezone
    )


def _report(accounts: Sequence[_Account]) -> Report:
    report = Report.merge([account.report for account in accounts])
    if not report.rows_kept:
        reasons = "".join(f" Dropped {rows:,}: {why}." for why, rows in report.counts.items())
        raise InputError(f"No file has a usable row.{reasons} Check the export, or choose another.")
    return report
