"""A project file: a zip of one JSON document and the tables it names. Uploads are not in it."""

from collections.abc import Callable

from itt_core.project.state import Project
from itt_core.storage import version_1
from itt_core.storage.archive import open_archive, pack
from itt_core.storage.contents import Contents
from itt_core.storage.document import DOCUMENT, document_of, read_document
from itt_core.storage.parts import Work, damaged, decode_parts, join, title


def project_bytes(project: Project) -> bytes:
    contents = Contents()
    return pack({DOCUMENT: document_of(Work(project), contents), **contents.new})


def open_project(content: bytes, file: str, tell: Callable[[str], None] | None = None) -> Project:
    """The project in a file of any released version. `file` is its name, for messages.

    With `tell`, a damaged part is left out and told of. Without, it raises an InputError.
    """

    def on_damage(part: str) -> None:
        if tell is None:
            raise damaged(file, title(part))
        tell(f"{file} is damaged: {title(part)} cannot be read. It was opened without that part.")

    read = open_archive(content, file)
    try:
        version, saved = read_document(read(DOCUMENT), file)
    except KeyError:
        raise damaged(file, DOCUMENT) from None
    if version == 1:
        return version_1.migrate(saved, version_1.read_tables(read), on_damage)
    return join(decode_parts(saved, Contents(read), on_damage)).project
