"""Where a day's pings come from: uploads, and a folder that the server's operator names."""

import io
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.project.choices import recall, remember
from itt_core.project.loading import Batch
from itt_core.project.memory import remembered
from itt_core.project.state import Project
from itt_core.project.today import day_of, last_ping, of_the_day, pings_in
from itt_core.readers import ReadOptions, Upload, in_zone_of, log_files, read_log

# Files that were last written this long before the day, or before the newest, are of other days.
_STALE_S = 36 * 3600

# Each file's path, with its size and the time at which it was last written.
Listing = tuple[tuple[Path, int, float], ...]


def pings_folder() -> Path | None:
    """The folder that the variable ITT_PINGS_DIR names."""
    return Path(named) if (named := os.environ.get("ITT_PINGS_DIR")) else None


def listing(project: Project) -> Listing:
    """The folder's files that can hold the open day's pings."""
    if (folder := pings_folder()) is None:
        return ()
    try:
        paths = [each for each in log_files(folder) if isinstance(each, Path)]
        files = [(path, (about := path.stat()).st_size, about.st_mtime) for path in paths]
    except (InputError, OSError):  # there is no file yet, or one is being replaced
        return ()
    newest = max(written for *_, written in files)
    if day := project.settings.day or project.tracking.day:
        newest = min(newest, pd.Timestamp(day).timestamp())
    return tuple(each for each in files if each[1] and each[2] >= newest - _STALE_S)


def known_pings(project: Project, files: Listing = ()) -> pd.DataFrame | None:
    """The day's uploaded pings, with those in the folder's `files`."""
    saved = project.tracking.pings
    parts = [pd.read_parquet(io.BytesIO(saved))] if saved else []
    if files:
        try:
            options = recall(project, "log", Upload(files[0][0].name, files[0][0].read_bytes()))
            parts.append(_read(files, in_zone_of(project.stops, options)))
        except OSError as error:
            raise InputError(f"The folder of pings cannot be read: {error.strerror}.") from None
        except AmbiguousInputError as question:
            remedy = "Upload one of the folder's files here, and your answer holds for them all."
            raise InputError(f"{question} {remedy}") from None
    return _joined(parts) if parts else None


def with_uploaded_pings(project: Project, batch: Batch) -> Project:
    """The project with those of the batch's pings that are of its open day added to that day's."""
    new = pings_in(read_log(batch.files, in_zone_of(project.stops, batch.options)))
    day, before = day_of(project, last_ping(new)), known_pings(project)
    pings = _joined([*([] if before is None else [before]), of_the_day(project, new, day)])
    project = remember(project, "log", batch.files[0], batch.options)
    return replace(project, tracking=replace(project.tracking, day=day, pings=pings.to_parquet()))


@remembered(2)
def _read(files: Listing, options: ReadOptions) -> pd.DataFrame:
    return pings_in(read_log([path for path, *_ in files], options))


def _joined(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The pings of all parts, each once, in the first one's time zone."""
    zone = parts[0]["timestamp"].dt.tz
    alike = (part.assign(timestamp=part["timestamp"].dt.tz_convert(zone)) for part in parts)
    whole = pd.concat(alike).astype({"vehicle": str})
    return whole.drop_duplicates(["vehicle", "timestamp"], ignore_index=True)
