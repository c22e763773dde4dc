"""How the user had a file read, remembered for the next file with the same columns."""

import hashlib
from dataclasses import replace

from itt_core.model.errors import InputError
from itt_core.project.state import Project
from itt_core.readers import EVERY_DAY, ReadOptions, Upload, preview
from itt_core.readers.columns.names import says
from itt_core.readers.options import AUTOMATIC

# These answers are about one file's rows and dates, not about the program that wrote it.
_FOR_ONE_FILE = ("day", "day_start", "mended", "skip_bad_rows", "year", "log_date")
_MOST_SHAPES = 50


def remember(project: Project, table: str, file: Upload, options: ReadOptions) -> Project:
    """The project with the lasting options kept for files of this one's shape."""
    lasting = replace(options, **{name: getattr(AUTOMATIC, name) for name in _FOR_ONE_FILE})
    if options.day == EVERY_DAY:
        lasting = replace(lasting, day=EVERY_DAY)
    if says(options.sheet or "", "day_of_week"):
        lasting = replace(lasting, sheet=None)
    if lasting == AUTOMATIC and not project.choices:
        return project
    shape = _shape(table, file)
    others = [choice for choice in project.choices if choice[0] != shape]
    kept = [*others, (shape, lasting)] if shape and lasting != AUTOMATIC else others
    return replace(project, choices=tuple(kept[-_MOST_SHAPES:]))


def recall(project: Project, table: str, file: Upload) -> ReadOptions:
    """The options that were chosen for the last file of this shape, if there was one."""
    return (
        dict(project.choices).get(_shape(table, file), AUTOMATIC) if project.choices else AUTOMATIC
    )


def _shape(table: str, file: Upload) -> str:
    """A fingerprint of the file's headers and sheets; empty if it cannot be opened."""
    try:
        seen = preview(file, table)
    except InputError:
        return ""
    names = (table, *sorted(seen.headers), *seen.sheets[len(seen.sheets) < 2 :])
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:16]
