"""Each file of a log reduced to pieces on its own, yet read as if the files were one."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NoReturn

from itt_core.gps.cluster import Map
from itt_core.gps.pieces import Piece, settle, unsettled
from itt_core.gps.records import Records
from itt_core.gps.rules import VisitRules
from itt_core.gps.spool import Spool, Tables
from itt_core.gps.vehicles import map_tracks
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.model.options import OnProgress, Progress
from itt_core.readers import ReadOptions, Report, Source, read_log
from itt_core.readers.logs.reading import year_order_of

_MOST_WITNESSES = 40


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


_Digest = tuple[_Account, dict[str, Piece], Tables]


class Digester:
    """Puts every file's pieces and legs in a spool."""

    def __init__(
        self, files: Sequence[Source], run: Map, spool: Spool, on_progress: OnProgress
    ) -> None:
        self._files, self._run, self._spool, self._on_progress = files, run, spool, on_progress
        self._accounts: dict[int, _Account] = {}
        self._questions: dict[int, AmbiguousInputError] = {}

    def digest_all(self, job: Job) -> tuple[Report, str | None]:
        """Return the log's report and time zone."""
        # The first file with rows sets the time zone for all.
        waiting = list(range(len(self._files)))
        while waiting and not any(each.report.rows_kept for each in self._accounts.values()):
            self._digest(job, [waiting.pop(0)])
        job = job.reading(timezone=self._timezone(job))
        self._digest(job, waiting)
        job = self._with_year_order(job)
        self._answer_questions(job)
        self._redo_overlaps(job)
        reports = [self._accounts[number].report for number in range(len(self._files))]
        if not any(report.rows_kept for report in reports):
            self._explain_emptiness(job, reports)
        return Report.merge(reports), self._timezone(job)

    def _digest(
        self, job: Job, numbers: Sequence[int], shared: Mapping[int, Set[str]] = {}
    ) -> None:
        tasks = ((self._files[number], shared.get(number, frozenset())) for number in numbers)
        results = self._run(partial(_digest_file, job), tasks)
        for number, result in zip(numbers, results, strict=True):
            if isinstance(result, AmbiguousInputError):
                self._questions[number] = result
                continue
            self._accounts[number], pieces, tables = result
            self._spool.add(number, pieces, tables)
            done, total = len(self._accounts), len(self._files)
            if not job.alone:
                self._on_progress(Progress(done / total, f"Read {done:,} of {total:,} files"))

    def _timezone(self, job: Job) -> str | None:
        zones = (each.timezone for each in self._accounts.values())
        return next(filter(None, zones), job.options.timezone)

    def _with_year_order(self, job: Job) -> Job:
        """One day's file cannot tell where the year is in 26-03-02; several days' files can."""
        asking = [n for n, question in self._questions.items() if question.option == "year_first"]
        if not asking or job.alone:
            return job
        witnesses = [self._files[n] for n in (*self._questions, *self._accounts)[:_MOST_WITNESSES]]
        if (year_first := year_order_of(witnesses, job.options)) is None:
            return job
        job = job.reading(year_first=year_first)
        self._digest(job, asking)
        return job

    def _answer_questions(self, job: Job) -> None:
        """A file of 3 April cannot tell that its dates put the day first; that of 13 April can."""
        orders = {each.day_first for each in self._accounts.values()} - {None}
        if len(orders) == 1:
            asking = [number for number in self._questions if number not in self._accounts]
            self._digest(job.reading(day_first=orders.pop()), asking)
        if unanswered := self._questions.keys() - self._accounts.keys():
            raise self._questions[min(unanswered)]

    def _redo_overlaps(self, job: Job) -> None:
        """Files that hold the same hours of a vehicle must hand on all its pings."""
        clashing = self._spool.clashing()
        orders = {number: self._accounts[number].day_first for number in clashing}
        for day_first in set(orders.values()):
            alike = [number for number, order in orders.items() if order == day_first]
            self._digest(job.reading(day_first=day_first), alike, clashing)

    def _explain_emptiness(self, job: Job, reports: Sequence[Report]) -> NoReturn:
        """Have the reader say what is wrong with the file that it had most to say about."""
        remarks = [len(report.dropped) + len(report.notes) for report in reports]
        cause = ""
        try:
            read_log([self._files[remarks.index(max(remarks))]], job.options)
        except AmbiguousInputError:
            raise
        except InputError as complaint:
            cause = f" {complaint}"
        raise InputError(f"No file has a usable row.{cause}")


def _digest_file(job: Job, task: tuple[Source, Set[str]]) -> _Digest | AmbiguousInputError:
    """The work on one file. The `shared` vehicles have pings of the same hours in another."""
    file, shared = task
    try:
        log = read_log([file], job.options, job.on_progress, allow_empty=not job.alone)
    except AmbiguousInputError as question:
        if question.option in ("day_first", "year_first"):
            return question
        raise

    def piece(vehicle: str, track: Records) -> Piece:
        return unsettled(track) if vehicle in shared else settle(track, job.rules)

    report = replace(log.report, dropped=log.report.dropped[["reason"]])
    account = _Account(report, log.timezone if report.rows_kept else None, log.day_first)
    return account, dict(map_tracks(piece, log.pings)), (log.legs, log.visits)
