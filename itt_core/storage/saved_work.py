"""One user's projects on disk, each with its earlier versions.

In the folder, `work.sqlite` has a short document per version, and `contents/` the large parts
that those name. `latest/` has a copy of each project's newest document, in case the database is
damaged. Contents are written before the transaction that names them ends, so a save that is cut
off at any point leaves either the old version or the new one.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection

from itt_core.model.errors import InputError
from itt_core.storage.contents import CONTENT_NAME, Contents, content_name
from itt_core.storage.database import Database
from itt_core.storage.document import NewerFormatError, read_document, write_document
from itt_core.storage.files import write_whole
from itt_core.storage.parts import Work
from itt_core.storage.versions import Earlier, Version, describe_change, next_version, read_version

DATABASE = "work.sqlite"
UNDO_STEPS = 200
# Old versions are dropped this many at a time, since finding unused contents reads every document.
_SPARE_STEPS = 50
_WHAT = "Your saved work"


class ChangedMeanwhileError(Exception):
    """Another process has saved the project since this one read it."""


class SavedWork:
    """The projects in `folder`, by their ids. `tell` hears of damage, in a planner's words."""

    def __init__(
        self, folder: Path, tell: Callable[[str], None], database: Path | None = None
    ) -> None:
        self.folder, self.tell = folder, tell
        self._database = Database(database or folder / DATABASE, self._restore, tell)
        self._contents, self._latest = folder / "contents", folder / "latest"

    def projects(self) -> dict[str, str]:
        """Each project's name by its id, the one that was last opened first."""
        return dict(self._rows("SELECT id, name FROM projects ORDER BY opened DESC"))

    def head(self, project: str) -> int | None:
        """The number of the version in use, which is not the newest after an undo."""
        rows = self._rows("SELECT head FROM projects WHERE id = ?", project)
        return rows[0][0] if rows else None

    def mark_opened(self, project: str) -> None:
        self._rows("UPDATE projects SET opened = ? WHERE id = ?", time.time(), project)

    def load(self, project: str, known: Version | None = None) -> Version | None:
        """The version in use, without reading again what it shares with `known`."""
        if (head := self.head(project)) is None:
            return None

        def history() -> Iterator[Earlier]:
            return self._history(project, head)

        number, entries = next(history(), (None, {}))
        if number != head:
            self.tell(f"{_WHAT} is damaged: the last change to a project was lost.")
        return read_version(head, entries, self._open_contents(), known, history, self.tell)

    def save(self, project: str, work: Work, last: Version, label: str = "") -> Version:
        """Add `work` as the version after `last`, which must still be the one in use.

        `label` names the change, as in "Undo the upload". A change of nothing adds no version.
        """
        contents = self._open_contents()
        new = next_version(work, last, contents)
        is_same = new.entries == last.entries

        def commit(db: Connection) -> int | None:
            head = db.execute("SELECT head FROM projects WHERE id = ?", (project,)).fetchone()
            if (head[0] if head else None) != last.number:
                raise ChangedMeanwhileError
            self._store(contents)
            if is_same:
                return last.number
            undone = "DELETE FROM versions WHERE project = ? AND number > ?"
            db.execute(undone, (project, last.number))
            document, named = write_document(new.entries), label or describe_change(last, new)
            return _add_version(db, project, work.project.name, named, document)

        number = self._database.run(commit)
        self._database.run(lambda db: self._tidy(db, project))
        return replace(new, number=number)

    def steps(self, project: str) -> tuple[str | None, str | None]:
        """The labels of the changes that undo and redo would act on, or None where none would."""
        head = self.head(project) or 0
        rows = self._rows(
            "SELECT number, label FROM versions WHERE project = ? ORDER BY 1", project
        )
        done = [label for number, label in rows if number <= head]
        return done[-1] if done[1:] else None, next((t for n, t in rows if n > head), None)

    def move(self, project: str, back: bool) -> None:
        """Undo or redo one change, if there is one."""
        nearest, side = ("max", "<") if back else ("min", ">")
        self._rows(
            f"UPDATE projects SET head = coalesce((SELECT {nearest}(number) FROM versions "
            f"WHERE project = id AND number {side} head), head) WHERE id = ?",
            project,
        )
        self._database.run(lambda db: self._tidy(db, project))

    def delete(self, project: str) -> None:
        def remove(db: Connection) -> None:
            (self._latest / f"{project}.json").unlink(missing_ok=True)
            db.execute("DELETE FROM versions WHERE project = ?", (project,))
            db.execute("DELETE FROM projects WHERE id = ?", (project,))

        self._database.run(remove)
        self._database.run(self._clear_unused)

    def imported(self) -> set[str]:
        """The names of the older work that has been taken in, so that none is taken in twice."""
        return {source for (source,) in self._rows("SELECT source FROM imported")}

    def mark_imported(self, source: str) -> None:
        self._database.run(lambda db: db.execute("REPLACE INTO imported VALUES (?)", (source,)))

    def _rows(self, query: str, *values: object) -> list[tuple]:
        if not (self._database.path.exists() or self._latest.exists()):
            return []  # A visitor who changes nothing leaves nothing behind.
        return self._database.run(lambda db: db.execute(query, values).fetchall())

    def _open_contents(self) -> Contents:
        return Contents(lambda name: (self._contents / name).read_bytes())

    def _store(self, contents: Contents) -> None:
        self._contents.mkdir(exist_ok=True)
        for name, content in contents.new.items():
            try:
                contents.get(name)
            except ValueError:  # It is new, or the copy on disk is damaged.
                write_whole(self._contents / name, content)

    def _history(self, project: str, head: int) -> Iterator[Earlier]:
        """The documents up to `head` that are whole, the latest first."""
        query = "SELECT number FROM versions WHERE project = ? AND number < ? ORDER BY 1 DESC"
        for (number,) in [(head,), *self._rows(query, project, head)]:
            document = self._database.run(lambda db, n=number: _document(db, n))  # type: ignore[misc]
            if document is None and number == head:
                document = self._read_latest(project)
            if document is not None:
                yield number, read_document(document, _WHAT)[1]

    def _read_latest(self, project: str) -> bytes | None:
        try:
            document = (self._latest / f"{project}.json").read_bytes()
            read_document(document, _WHAT)
        except NewerFormatError:
            raise
        except (OSError, InputError):
            return None
        return document

    def _restore(self, db: Connection) -> None:
        """Bring back each project that has a copy in `latest/` and is not in the database."""
        listed = {project for (project,) in db.execute("SELECT id FROM projects")}
        for path in sorted(self._latest.glob("*.json"), key=lambda each: each.stat().st_mtime):
            if path.stem not in listed and (document := self._read_latest(path.stem)):
                _add_version(db, path.stem, _name_in(document), "", document)

    def _tidy(self, db: Connection, project: str) -> None:
        """Bring the project's name and its copy up to date, and drop its oldest versions."""
        head = db.execute("SELECT head FROM projects WHERE id = ?", (project,)).fetchone()
        if not head or (document := _document(db, head[0])) is None:
            return
        db.execute("UPDATE projects SET name = ? WHERE id = ?", (_name_in(document), project))
        self._latest.mkdir(exist_ok=True)
        write_whole(self._latest / f"{project}.json", document)
        query = "SELECT number FROM versions WHERE project = ? AND number <= ? ORDER BY 1 DESC"
        numbers = db.execute(query, (project, head[0])).fetchall()
        if len(numbers) > UNDO_STEPS + _SPARE_STEPS:
            oldest = numbers[UNDO_STEPS][0]
            db.execute("DELETE FROM versions WHERE project = ? AND number < ?", (project, oldest))
            # The contents go only once it is certain that the versions have gone.
            db.execute("COMMIT")
            db.execute("BEGIN IMMEDIATE")
            self._clear_unused(db)

    def _clear_unused(self, db: Connection) -> None:
        documents = [each for (each,) in db.execute("SELECT CAST(document AS BLOB) FROM versions")]
        documents += [path.read_bytes() for path in self._latest.glob("*.json")]
        used = set(CONTENT_NAME.findall(b" ".join(filter(None, documents)).decode("latin-1")))
        for path in self._contents.glob("*"):
            if path.name not in used:
                with suppress(OSError):
                    path.unlink()


def _add_version(db: Connection, project: str, name: str, label: str, document: bytes) -> int:
    (newest,) = db.execute("SELECT coalesce(max(number), 0) FROM versions").fetchone()
    number, checksum = max(time.time_ns(), newest + 1), content_name(document, "json")
    row = (number, project, label, checksum, document)
    db.execute("INSERT INTO versions VALUES (?, ?, ?, ?, ?)", row)
    db.execute(
        "INSERT INTO projects VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET head = excluded.head",
        (project, name, number, time.time()),
    )
    return number


def _document(db: Connection, number: int) -> bytes | None:
    """A version's document, or None if it is gone or has been altered."""
    query = "SELECT checksum, CAST(document AS BLOB) FROM versions WHERE number = ?"
    checksum, document = db.execute(query, (number,)).fetchone() or (None, None)
    return document if document and checksum == content_name(document, "json") else None


def _name_in(document: bytes) -> str:
    name = read_document(document, _WHAT)[1].get("name")
    return name if isinstance(name, str) else "Unnamed project"
