"""The end of a day: what happened is kept beside its promises, and its pings join the log."""

from dataclasses import replace

from itt_core.model.tracking import Tracking
from itt_core.project.loading import Batch, Batches, take_in
from itt_core.project.state import Project
from itt_core.project.today import Today
from itt_core.readers import ReadOptions, Upload


def closed(project: Project, today: Today) -> Project:
    """The project with the day's outcome in place of its pings.

    Stops that were still ahead are left out of it, since the pings say nothing of them.
    """
    day = today.forecast
    tracking = Tracking(
        day=today.day,
        replans=project.tracking.replans,
        closed=True,
        served=tuple((each.stop, float(each.starts[0])) for each in day.having("served")),
        skipped=tuple(each.stop for each in day.having("skipped")),
    )
    return replace(project, tracking=tracking)


def can_learn(project: Project) -> bool:
    """Whether pings can join the log: not where travel times are given, or generated."""
    return project.dataset.table is None and not project.dataset.origin.generated


def with_day_in_log(project: Project, batches: Batches, today: Today) -> tuple[Project, Batches]:
    """The day's pings taken in like an upload, with the log's filter and split left as they are."""
    file = Upload(f"pings-{today.day}.parquet", today.pings.to_parquet(index=False))
    options = ReadOptions(timezone=str(today.pings["timestamp"].dt.tz))
    learned, batches = take_in(project, batches, Batch("log", (file,), options))
    settings = project.settings
    return learned.set(log_filter=settings.log_filter, split=settings.split), batches
