"""Uploaded files taken into a project. Whatever fails leaves the project as it was."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from itt_core.intervals import LogFilter
from itt_core.intervals.notes import USUAL_STAY_SPREAD
from itt_core.model.options import OnProgress, ignore_progress
from itt_core.project.adding import add_log
from itt_core.project.choices import remember
from itt_core.project.dataset import Dataset, dataset_from_log
from itt_core.project.orders import (
    on_days_of_the_list,
    with_barred,
    with_days,
    with_depots,
    with_fleet,
)
from itt_core.project.replacing import ask_before_replacing
from itt_core.project.roads import with_list_on_roads
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.project.stays import with_fleet_for_a_long_day
from itt_core.readers import (
    ReadOptions,
    Report,
    Upload,
    in_zone_of,
    read_days,
    read_depots,
    read_fleet,
    read_intervals,
    read_log,
)
from itt_core.readers.stop_lists.barred import read_barred

Table = Literal["log", "stops", "intervals", "fleet", "depots", "barred", "pings"]

_ORDER_TABLES = ("stops", "fleet", "depots", "barred")


@dataclass(frozen=True)
class Batch:
    """Files uploaded together, how to read them, and what reading them remarked on.

    A log adds to the project's, unless it `replaces` it. Once it is taken in, `earlier` are the
    uploads that it was added to, and `base` is the log before those, whose files are not at hand.
    """

    table: Table
    files: tuple[Upload, ...]
    options: ReadOptions = field(default_factory=ReadOptions)
    notes: tuple[str, ...] = ()
    replaces: bool = False
    earlier: tuple["Batch", ...] = ()
    base: Dataset | None = None

    def read_with(self, **options: object) -> "Batch":
        """With other reading options, or with the answer to whether it `replaces` what is there."""
        replaces = bool(options.pop("replaces", self.replaces))
        return replace(self, replaces=replaces, options=replace(self.options, **options))  # type: ignore[arg-type]


Batches = Mapping[Table, Batch]


def blank_like(project: Project) -> Project:
    """An empty project that keeps the user's choice about map tiles.

    Until a log shows how its stays vary, they are assumed to vary as real ones usually do.
    """
    return Project(settings=Settings(tiles=project.settings.tiles, stay_spread=USUAL_STAY_SPREAD))


def take_in(
    project: Project, batches: Batches, batch: Batch, on_progress: OnProgress = ignore_progress
) -> tuple[Project, Batches]:
    """The project with `batch` read into it, and the uploads it then rests on."""
    # A batch that is read again shares its files with the last. The same file sent anew does not.
    again = batch.table in batches and batches[batch.table].files is batch.files
    project = remember(project, batch.table, batch.files[0], batch.options)
    if batch.table in _ORDER_TABLES:
        project = _with_orders(project, batches, batch, again, on_progress)
        return with_fleet_for_a_long_day(project), {**batches, batch.table: batch}

    if not (again or batch.replaces):
        ask_before_replacing(project.dataset, batch.files[0].name, batch.table == "log")
    if batch.table == "intervals":
        table = read_intervals(batch.files[0], batch.options)
        project = project.with_table(table, batch.files[0].name)
    else:
        project, batch = _with_log(project, batches.get("log"), batch, on_progress)
    kept: Batches = {table: each for table, each in batches.items() if table in _ORDER_TABLES}
    return with_fleet_for_a_long_day(project), {**kept, batch.table: batch}


def _with_orders(
    project: Project, batches: Batches, batch: Batch, again: bool, on_progress: OnProgress
) -> Project:
    """The project with a stop list, or a file that goes with one, read into it."""
    file, options = batch.files[0], replace(batch.options, day_start=project.settings.start)
    if batch.table == "fleet":
        listed = read_fleet(file, options)
        return with_fleet(project, listed.fleet, listed.reading)
    if batch.table == "depots":
        return with_list_on_roads(with_depots(project, read_depots(file, options)), on_progress)
    if batch.table == "barred":
        return with_barred(project, read_barred(file, options))
    project = with_days(project, read_days(file, options, is_interactive=True), again)
    project = on_days_of_the_list(project, lambda day: with_list_on_roads(day, on_progress))
    if again and (barred := batches.get("barred")):
        project = with_barred(project, read_barred(barred.files[0], barred.options))
    if "log" in batches and project.dataset.origin.timezone is None:
        # A log without positions takes its time zone from the stops.
        project = replace(project, dataset=read_dataset(project, batches["log"], on_progress))
    return project


def _with_log(
    project: Project, last: Batch | None, batch: Batch, on_progress: OnProgress
) -> tuple[Project, Batch]:
    """The project with the log read into it, and the batch with the uploads that came before."""
    before = project.dataset
    if batch.replaces or before.legs is None or before.origin.generated:
        before, batch = Dataset(), replace(batch, replaces=False, earlier=(), base=None)
    elif last is None:
        batch = replace(batch, base=before)
    elif last.files == batch.files:
        # The same files with other options take the place of their first reading.
        batch = replace(batch, earlier=last.earlier, base=last.base)
        return replace(project, dataset=read_dataset(project, batch, on_progress)), batch
    else:
        earlier = (*last.earlier, replace(last, earlier=(), base=None))
        batch = replace(batch, earlier=earlier, base=last.base)
    dataset = _added(before, project, batch, on_progress)
    return replace(project, dataset=dataset).set(log_filter=LogFilter(), split=None), batch


def read_dataset(
    project: Project, batch: Batch, on_progress: OnProgress = ignore_progress
) -> Dataset:
    """Read the whole log afresh: the batch's files, and those of the uploads before it."""
    dataset = replace(batch.base, dropped=Report().dropped) if batch.base else Dataset()
    for each in (*batch.earlier, batch):
        dataset = _added(dataset, project, each, on_progress)
    return dataset


def _added(before: Dataset, project: Project, batch: Batch, on_progress: OnProgress) -> Dataset:
    log = read_log(batch.files, in_zone_of(project.stops, batch.options), on_progress)
    rules = project.settings.visit_rules
    return add_log(before, dataset_from_log(log, rules, on_progress), rules)
