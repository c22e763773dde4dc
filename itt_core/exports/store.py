"""Each user's work in progress, kept on disk so that a refresh or a restart loses nothing."""

import hashlib
import os
import shutil
import time
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from platformdirs import user_data_path
from pydantic import TypeAdapter

from itt_core.exports.files import replacing
from itt_core.exports.project_file import open_project, project_bytes
from itt_core.model.errors import InputError
from itt_core.project.document import from_document, to_document
from itt_core.project.loading import Batch, Batches, Table
from itt_core.project.state import Project
from itt_core.readers import Upload

_BATCH = TypeAdapter(Batch)
_USER_FOLDERS = "user-*"


def data_folder() -> Path:
    return Path(os.environ.get("ITT_DATA_DIR") or user_data_path("itt-planner", appauthor=False))


def keep_days() -> int:
    text = os.environ.get("ITT_KEEP_DAYS", "30")
    if not text.isdecimal() or not int(text):
        raise InputError(f"ITT_KEEP_DAYS is '{text}'. Set it to a whole number of days above 0.")
    return int(text)


def sweep() -> None:
    """Delete the work of users who have not been back for `keep_days`."""
    oldest = time.time() - keep_days() * 24 * 3600
    for folder in data_folder().glob(_USER_FOLDERS):
        if folder.stat().st_mtime < oldest:
            shutil.rmtree(folder, ignore_errors=True)


@dataclass(frozen=True)
class Store:
    """A folder with `project.itt`, later changes to it, and the uploads it came from.

    The tables are written only when they change, so that saving a slider's move is instant.
    """

    folder: Path

    @classmethod
    def of(cls, identity: str) -> "Store":
        """The folder's name does not give away the identity that opens it."""
        digest = hashlib.sha256(identity.encode()).hexdigest()[:32]
        return cls(data_folder() / _USER_FOLDERS.replace("*", digest))

    @property
    def _base(self) -> Path:
        return self.folder / "project.itt"

    def _changes(self, project: Project) -> Path:
        return self.folder / f"changes-{project.dataset.key}.json"

    def load(self) -> tuple[Project, Batches] | None:
        """What was saved. If that cannot be read, it is set aside and `InputError` says where."""
        if not self._base.exists():
            return None
        try:
            project = open_project(self._base.read_bytes(), "Your saved work")
            if (changes := self._changes(project)).exists():
                project = from_document(changes.read_bytes(), project.dataset, "Your saved work")
            paths = (self.folder / f"{table}.zip" for table in get_args(Table))
            batches = [_read_batch(path) for path in paths if path.exists()]
        except (ValueError, KeyError, zipfile.BadZipFile) as error:
            aside = self.folder / f"unreadable-{time.time_ns()}"
            aside.mkdir()
            for file in [each for each in self.folder.iterdir() if each.is_file()]:
                file.rename(aside / file.name)
            raise InputError(f"{error} The files were moved to {aside}.") from None
        os.utime(self.folder)
        return project, {batch.table: batch for batch in batches}

    def save(self, project: Project) -> None:
        self._make_folder()
        changes = self._changes(project)
        if not changes.exists():
            with replacing(self._base) as file:
                file.write(project_bytes(project))
            for stale in self.folder.glob("changes-*.json"):
                stale.unlink()
        with replacing(changes) as file:
            file.write(to_document(project))

    def save_batches(self, batches: Batches) -> None:
        self._make_folder()
        for table in get_args(Table):
            path = self.folder / f"{table}.zip"
            if table in batches:
                _write_batch(batches[table], path)
            else:
                path.unlink(missing_ok=True)

    def delete(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)

    def _make_folder(self) -> None:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot write to {self.folder.parent}: {error.strerror}. "
                "Set ITT_DATA_DIR to a folder you can write to."
            ) from None


def _write_batch(batch: Batch, path: Path) -> None:
    names_only = replace(batch, files=tuple(Upload(each.name, b"") for each in batch.files))
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr("batch.json", _BATCH.dump_json(names_only))
        for number, upload in enumerate(batch.files):
            archive.writestr(str(number), upload.content)


def _read_batch(path: Path) -> Batch:
    with zipfile.ZipFile(path) as archive:
        batch = _BATCH.validate_json(archive.read("batch.json"))
        files = (Upload(each.name, archive.read(str(at))) for at, each in enumerate(batch.files))
        return replace(batch, files=tuple(files))
