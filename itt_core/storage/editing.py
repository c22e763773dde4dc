"""A project that is being worked on. Every change is saved at once, and can be undone."""

import threading
from collections.abc import Callable
from dataclasses import fields, replace

from itt_core.storage.database import SaveError
from itt_core.storage.parts import Work
from itt_core.storage.saved_work import ChangedMeanwhileError, SavedWork
from itt_core.storage.versions import Version


class OpenProject:
    """The project of this id in `saved`, or else `start()`, which is saved at its first change.

    Threads and processes may change one project at the same time, and no change erases another.
    If the disk refuses a change, it is kept in memory and saved with the next one.
    """

    def __init__(self, saved: SavedWork, project_id: str, start: Callable[[], Work]) -> None:
        self.id, self._saved, self._start = project_id, saved, start
        self._lock = threading.RLock()
        self._version = saved.load(project_id) or Version(start())
        self.work = self._version.work

    @property
    def is_saved(self) -> bool:
        return self._version.number is not None

    def refresh(self) -> None:
        """Catch up with what other processes have saved."""
        with self._lock:
            if self._saved.head(self.id) != self._version.number:
                self._version = self._saved.load(self.id, self._version) or Version(self._start())
                self.work = self._version.work

    def change(self, change: Callable[[Work], Work], label: str = "") -> None:
        """Apply `change`, which may take long and may be called again on newer work."""
        base = self.work
        changed = change(base)
        with self._lock:
            while True:
                changed = _merged(base, changed, self.work) or change(self.work)
                base = self.work
                try:
                    self._save(changed, label)
                except ChangedMeanwhileError:
                    self.refresh()
                except SaveError:
                    self.work = changed
                    raise
                else:
                    return

    def move(self, back: bool) -> None:
        """Undo or redo one change."""
        with self._lock:
            self._saved.move(self.id, back)
            self.refresh()

    def _save(self, work: Work, label: str) -> None:
        if not self.is_saved:  # so that the first change can be undone too
            self._version = self._saved.save(self.id, self._version.work, self._version)
        self._version = self._saved.save(self.id, work, self._version, label)
        self.work = work


def _merged(base: Work, ours: Work, theirs: Work) -> Work | None:
    """Two changes to `base` in one, or None if ours must be made again on top of theirs.

    Only new plans are merged, since those are what arrives while a large log is being read.
    """
    if theirs is base:
        return ours
    others = (each.name for each in fields(base.project) if each.name != "results")
    only_plans = all(getattr(theirs.project, n) is getattr(base.project, n) for n in others)
    same_plans = ours.project.results is base.project.results
    same_day = ours.project.day_number == base.project.day_number
    if only_plans and same_plans and same_day and theirs.batches == base.batches:
        return replace(ours, project=replace(ours.project, results=theirs.project.results))
    return None
