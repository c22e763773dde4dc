"""What one user works on: their projects, uploads and running solve."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from dashboard.projects import Projects
from itt_core.demo import demo_project, own_part
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress
from itt_core.model.plan import Plan
from itt_core.project.dataset import Dataset
from itt_core.project.days import in_day
from itt_core.project.loading import Batch, Batches, Table, read_dataset, take_in
from itt_core.project.memory import forget
from itt_core.project.state import Project
from itt_core.project.tasks import Task
from itt_core.project.words import listed
from itt_core.solvers.batch import SolveRequest
from itt_core.solvers.worker import Job
from itt_core.storage.database import SaveError
from itt_core.storage.parts import Work


class Workspace:
    """Every change is saved at once and can be undone. What goes wrong becomes a message.

    `refused` holds the uploads that await an answer or a fix.
    """

    def __init__(self, folder: Path) -> None:
        self.refused: dict[Table, tuple[Batch, InputError]] = {}
        self.job: Job | None = None
        self._messages: list[str] = []
        self._notices: list[str] = []
        self._lock = threading.Lock()
        self.projects = Projects(folder, self.tell)

    @property
    def project(self) -> Project:
        return self.projects.open.work.project

    @property
    def batches(self) -> Batches:
        """The uploads that the log and the open day were read from."""
        return self.projects.open.work.batches

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.running

    def tell(self, message: str) -> None:
        """Show an error on the next page that is drawn."""
        self._messages.append(message)

    def take_messages(self) -> tuple[list[str], list[str]]:
        """The errors, and the notices of what went well, that have not been shown yet."""
        taken, self._messages, self._notices = (self._messages, self._notices), [], []
        return list(dict.fromkeys(taken[0])), taken[1]

    def update(self, change: Callable[[Project], Project], label: str = "") -> None:
        """Apply a change, or tell why not. `label` completes "Undo ...", as in "the move"."""
        self.rework(partial(_changed, change), label)

    def rework(self, change: Callable[[Work], Work], label: str) -> None:
        """The same for a change that touches the uploads too."""
        with self._telling():
            self.projects.open.change(change, label)

    def upload(self, batch: Batch, on_progress: OnProgress) -> None:
        """Read files into the open project, or into a new one if that is the demo."""
        target, before = self.projects.open, self.project
        if leaves_demo := before.dataset.origin.generated:
            target = self.projects.draft(own_part(before))

        def read(work: Work) -> Work:
            return Work(*take_in(work.project, work.batches, batch, on_progress))

        try:
            target.change(read, f"the upload of {listed([f.name for f in batch.files[:3]])}")
        except SaveError as error:
            self.tell(str(error))
        except InputError as error:
            self.refused[batch.table] = batch, error
            return
        self.refused.pop(batch.table, None)
        if leaves_demo:
            self.projects.open = target
            self._notices.append(
                f"Your files are in a new project, “{self.project.name}”. "
                f"“{before.name}” is kept as you left it."
            )

    def undo(self, back: bool = True) -> None:
        """Take back the last change, or with `back` false make an undone change again."""
        with self._telling():
            if label := self.projects.saved.steps(self.projects.open.id)[0 if back else 1]:
                self.projects.open.move(back)
                self._notices.append(f"{'Undid' if back else 'Redid'} {label}.")

    def refresh(self) -> None:
        with self._telling():
            self.projects.refresh()

    def take_over(self, folders: Iterable[Path]) -> None:
        with self._telling():
            self.projects.take_over(folders)

    def switch(self, project_id: str) -> None:
        with self._leaving():
            self.projects.switch(project_id)

    def add(self, project: Project) -> None:
        """Open `project` as a new one beside the others."""
        with self._leaving():
            self.projects.add(project)

    def delete_project(self) -> None:
        self.cancel()
        with self._leaving():
            self.projects.delete_open()
        forget()

    def delete(self) -> None:
        """Remove all of this user's data from disk and memory, and show the demo again."""
        self.cancel()
        self.job = None
        with self._leaving():
            self.projects.delete_all()
        forget()

    def raw_data(self) -> Dataset:
        """The dataset with its pings and dropped rows, which a saved project does not hold."""
        project = self.project
        if project.dataset.dropped is None and project.dataset.origin.generated:
            return demo_project().dataset
        if project.dataset.dropped is None and "log" in self.batches:
            again = read_dataset(project, self.batches["log"])
            whole = replace(project.dataset, pings=again.pings, dropped=again.dropped)
            self.update(lambda now: replace(now, dataset=whole) if now is project else now)
        return self.project.dataset

    def start(self, prepare: Callable[[Project], Task]) -> None:
        """Solve in a worker. The plans go to the day they were made for, even if that is closed."""
        target, project = self.projects.open, self.project

        def keep(task: Task, plans: Mapping[int, Plan]) -> None:
            def add_plans(now: Project) -> Project:
                return in_day(now, project.day_number, lambda day: task.apply(day, plans))

            with self._telling():
                target.change(partial(_changed, add_plans), "the new plans")

        with self._telling():
            task = prepare(project)
            self.run(task.requests, partial(keep, task))

    def run(
        self, requests: Sequence[SolveRequest], keep: Callable[[Mapping[int, Plan]], None]
    ) -> None:
        def end(job: Job) -> None:
            keep(job.plans)
            if job.error:
                self.tell(job.error)

        with self._lock:
            if self.busy:
                self.tell("Another solve is running. Wait for it, or cancel it.")
            else:
                self.job = Job(requests, end)

    def cancel(self) -> None:
        if self.job and self.busy:
            self.job.cancel()

    @contextmanager
    def _telling(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.tell(str(error))

    @contextmanager
    def _leaving(self) -> Iterator[None]:
        """Around a change of project, after which the old one's refused uploads mean nothing."""
        self.refused.clear()
        with self._telling():
            yield


def _changed(change: Callable[[Project], Project], work: Work) -> Work:
    project = change(work.project)
    if project.day_number == work.project.day_number:
        return replace(work, project=project)
    # The uploaded stop list belongs to the day that was open.
    return Work(project, {t: batch for t, batch in work.batches.items() if t != "stops"})
