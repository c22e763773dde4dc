"""Finding the projects in a folder of saved work of any version, without changing the folder."""

import json
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from pathlib import Path

from itt_core.model.errors import InputError
from itt_core.project.loading import Batch
from itt_core.storage import version_1
from itt_core.storage.archive import open_archive
from itt_core.storage.contents import Contents, content_name
from itt_core.storage.document import DOCUMENT, read_document
from itt_core.storage.parts import UNREADABLE, Work, decode_part, title
from itt_core.storage.saved_work import DATABASE, ChangedMeanwhileError, SavedWork
from itt_core.storage.versions import Version

Tell = Callable[[str], None]

_BASE, _CHANGES = "project.itt", "changes-*.json"


def projects_in(folder: Path, tell: Tell) -> list[Work]:
    """Every project in one user's folder, the one last opened first."""
    found, imported = _version_2(folder, tell)
    found |= dict(_version_1(folder, imported, tell))
    return list(found.values())


def import_folder(folder: Path, saved: SavedWork) -> None:
    """Copy into `saved` each project of `folder` that it has not taken in before."""
    done = saved.imported()
    found: dict[str, Work] = {}
    if folder != saved.folder and folder.name not in done:
        found, theirs = _version_2(folder, saved.tell)
        done |= theirs
    found |= dict(_version_1(folder, done, saved.tell))
    for source, work in reversed(found.items()):
        # The id follows from the source, so an import that was cut off does not make a second copy.
        project_id = content_name(source.encode(), "")[:16]
        with suppress(ChangedMeanwhileError):
            saved.save(project_id, work, Version(work))
        saved.mark_imported(source)
    if found:
        saved.mark_imported(folder.name)


def holds_work(folder: Path) -> bool:
    patterns = (DATABASE, "latest/*.json", _BASE, _CHANGES, "unreadable-*")
    return any(any(folder.glob(pattern)) for pattern in patterns)


def _version_2(folder: Path, tell: Tell) -> tuple[dict[str, Work], set[str]]:
    """The projects by a name for their source, and the sources that they were imported from."""
    # Opening a database may repair it, so a copy is opened.
    with tempfile.TemporaryDirectory() as scratch:
        for file in folder.glob(f"{DATABASE}*"):
            with suppress(OSError):
                shutil.copyfile(file, Path(scratch, file.name))
        saved = SavedWork(folder, tell, Path(scratch, DATABASE))
        versions = {f"{folder.name}/{each}": saved.load(each) for each in saved.projects()}
        return {source: each.work for source, each in versions.items() if each}, saved.imported()


def _version_1(folder: Path, skip: Collection[str], tell: Tell) -> Iterator[tuple[str, Work]]:
    """The one project of version 1, and those that it set aside as unreadable."""
    for place in (folder, *sorted(folder.glob("unreadable-*"), reverse=True)):
        source = (place / _BASE).relative_to(folder.parent).as_posix()
        if source not in skip and ((place / _BASE).exists() or any(place.glob(_CHANGES))):
            try:
                yield source, _read_version_1(place, tell)
            except InputError as error:
                tell(str(error))


def _read_version_1(folder: Path, tell: Tell) -> Work:
    """A full save, a later document for the same tables, and an archive per upload."""

    def on_damage(part: str) -> None:
        tell(f"Your saved work is damaged: {title(part)} cannot be read. The rest was opened.")

    tables, documents = {}, []
    with suppress(OSError, *UNREADABLE):
        read = open_archive((folder / _BASE).read_bytes(), _BASE)
        tables = version_1.read_tables(read)
        documents.append(read_document(read(DOCUMENT), _BASE)[1])
    # Changes under another key are left over from other tables, unless these ones are damaged.
    is_whole = documents and documents[0].get("tables") == list(tables)
    pattern = f"changes-{version_1.tables_key(tables)}.json" if is_whole else _CHANGES
    for path in sorted(folder.glob(pattern), key=lambda each: each.stat().st_mtime):
        try:
            documents.append(read_document(path.read_bytes(), path.name)[1])
        except (OSError, InputError):
            on_damage("latest changes")
    if not documents:
        raise InputError(f"The saved work in {folder} cannot be read. It was left as it is.")

    batches = {}
    for table in ("log", "stops", "intervals"):
        if (path := folder / f"{table}.zip").exists():
            try:
                batch = _read_upload(path)
                batches[batch.table] = batch
            except (OSError, *UNREADABLE):
                on_damage(f"upload.{table}")
    return Work(version_1.migrate(documents[-1], tables, on_damage), batches)


def _read_upload(path: Path) -> Batch:
    read, contents = open_archive(path.read_bytes(), path.name), Contents()
    saved = json.loads(read("batch.json"))
    for at, file in enumerate(saved["files"]):
        file["content"] = contents.add(read(str(at)), "bin")
    return decode_part(f"upload.{path.stem}", saved, Contents(contents.new.__getitem__))
