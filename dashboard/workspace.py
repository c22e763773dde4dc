"""One user's project, uploads and running job. Every change is saved at once."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from itt_core.exports.store import Store
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress
from itt_core.model.plan import Plan
from itt_core.project.dataset import Dataset
from itt_core.project.demo import demo_project
from itt_core.project.loading import Batch, Batches, Table, read_dataset, take_in
from itt_core.project.memory import forget
from itt_core.project.state import Project
from itt_core.project.tasks import Task
from itt_core.solvers.orders import Order
from itt_core.solvers.worker import Job


class Workspace:
    """`batches` are the uploads the project rests on; `refused` ones await an answer or a fix."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.refused: dict[Table, tuple[Batch, InputError]] = {}
        self.job: Job | None = None
        self._messages: list[str] = []
        self._lock = threading.RLock()
        try:
            saved = store.load()
        except InputError as error:
            saved, self._messages = None, [str(error)]
        self.batches: Batches
        self.project, self.batches = saved or (demo_project(), {})

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.running

    def take_messages(self) -> list[str]:
        messages, self._messages = self._messages, []
        return messages

    def update(self, change: Callable[[Project], Project]) -> None:
        """Apply a change. One that is refused becomes a message and alters nothing."""
        with self._lock:
            try:
                self.project = change(self.project)
                self.store.save(self.project)
            except InputError as error:
                self._messages.append(str(error))

    def upload(self, batch: Batch, on_progress: OnProgress) -> None:
        try:
            project, batches = take_in(self.project, self.batches, batch, on_progress)
        except InputError as error:
            self.refused[batch.table] = batch, error
        else:
            self.refused.pop(batch.table, None)
            self._rest_on(project, batches)

    def begin(self, project: Project) -> None:
        """Put another project in this one's place."""
        self.refused.clear()
        self._rest_on(project, {})

    def delete(self) -> None:
        """Remove all of this user's data from disk and memory, and show the demo again."""
        self.cancel()
        with self._lock:
            self.store.delete()
            self.project, self.batches, self.refused, self.job = demo_project(), {}, {}, None
        forget()

    def raw_data(self) -> Dataset:
        """The dataset with its pings and dropped rows, which a saved project does not hold."""
        project = self.project
        if project.dataset.dropped is None and project.dataset.origin.generated:
            return demo_project().dataset
        if project.dataset.dropped is None and "log" in self.batches:
            again = read_dataset(project, self.batches["log"])
            whole = replace(project.dataset, pings=again.pings, dropped=again.dropped)
            self.update(lambda now: replace(now, dataset=whole))
        return self.project.dataset

    def start(self, prepare: Callable[[Project], Task]) -> None:
        """Solve in a worker, and file the plans in the project as it is by then."""
        try:
            task = prepare(self.project)
        except InputError as error:
            self._messages.append(str(error))
        else:
            self.run(task.orders, lambda plans: self.update(lambda now: task.file(now, plans)))

    def run(self, orders: Sequence[Order], keep: Callable[[Mapping[int, Plan]], None]) -> None:
        def end(job: Job) -> None:
            keep(job.plans)
            self._messages += [job.error] if job.error else []

        with self._lock:
            if self.busy:
                self._messages.append("Another solve is running. Wait for it, or cancel it.")
            else:
                self.job = Job(orders, end)

    def cancel(self) -> None:
        if self.job and self.busy:
            self.job.cancel()

    def _rest_on(self, project: Project, batches: Batches) -> None:
        self.cancel()

        def switch(_: Project) -> Project:
            self.project, self.batches = project, batches
            self.store.save_batches(batches)
            return project

        self.update(switch)
