"""One user's projects, of which one is open. The demo is one of them."""

import secrets
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from itt_core.demo import DEMO_NAME, demo_project
from itt_core.project.days import unique_name
from itt_core.project.state import Project
from itt_core.storage.database import SaveError
from itt_core.storage.editing import OpenProject
from itt_core.storage.finding import holds_work, import_folder
from itt_core.storage.folders import own_folder, user_folders
from itt_core.storage.parts import Work
from itt_core.storage.saved_work import SavedWork

DEMO = "demo"


class Projects:
    """The projects saved in `folder`. `tell` hears of damage and of a disk that refuses them."""

    def __init__(self, folder: Path, tell: Callable[[str], None]) -> None:
        self.saved = SavedWork(folder, tell)
        import_folder(folder, self.saved)
        self.open = self._latest()

    def names(self) -> dict[str, str]:
        """Each project's name by its id, the demo last."""
        names = self.saved.projects() | {self.open.id: self.open.work.project.name}
        demo = names.pop(DEMO, DEMO_NAME)
        return dict(sorted(names.items(), key=lambda each: each[1].casefold())) | {DEMO: demo}

    def switch(self, project_id: str) -> None:
        self.open = self._opened(project_id)
        if not self.open.is_saved and self.saved.projects():
            self.open.change(lambda work: work)  # so that it is the one that opens next time
        self.saved.mark_opened(project_id)

    def draft(self, project: Project) -> OpenProject:
        """A new project under a name that no other has. It is saved at its first change."""
        named = project.renamed(unique_name(project.name, set(self.saved.projects().values())))
        return OpenProject(self.saved, secrets.token_hex(8), lambda: Work(named))

    def add(self, project: Project) -> None:
        """Save `project` beside the others, and open it."""
        self.open = self.draft(project)
        self.open.change(lambda work: work)

    def refresh(self) -> None:
        """Catch up with other servers on the same folder, which may have deleted the project."""
        was_saved = self.open.is_saved
        self.open.refresh()
        if was_saved and not self.open.is_saved:
            self.open = self._latest()

    def delete_open(self) -> None:
        self.saved.delete(self.open.id)
        self.open = self._latest()

    def delete_all(self) -> None:
        """Remove the user's folder, and the earlier folders whose work was taken into it."""
        taken = self.saved.imported()
        for folder in (*(each for each in user_folders() if each.name in taken), self.saved.folder):
            with suppress(FileNotFoundError):
                try:
                    shutil.rmtree(folder)
                except PermissionError as error:
                    raise SaveError(f"{folder} cannot be deleted. Check its rights.") from error
        self.open = self._opened(DEMO)

    def earlier_folders(self) -> list[Path]:
        """On the user's own machine: the work saved under cookies that has not been taken in."""
        if self.saved.folder != own_folder():
            return []
        taken = self.saved.imported()
        return [each for each in user_folders() if each.name not in taken and holds_work(each)]

    def take_over(self, folders: Iterable[Path]) -> None:
        """Copy in the projects of earlier folders, and open the latest. The folders stay."""
        if new := [each for each in self.earlier_folders() if each in set(folders)]:
            for folder in sorted(new, key=lambda each: each.stat().st_mtime):
                import_folder(folder, self.saved)
            self.open = self._latest()

    def _latest(self) -> OpenProject:
        return self._opened(next(iter(self.saved.projects()), DEMO))

    def _opened(self, project_id: str) -> OpenProject:
        start = demo_project if project_id == DEMO else Project
        return OpenProject(self.saved, project_id, lambda: Work(start()))
