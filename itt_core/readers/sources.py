"""From paths and uploads to single files: folders listed, archives opened, limits held."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from itt_core.model.errors import InputError

MAX_UPLOAD_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 1000 * 2**20

# What gzip usually makes of a log. It only steers the progress bar.
_GZIP_RATIO = 5


@dataclass(frozen=True)
class Upload:
    """A file sent through the browser. Unlike a path, it is held to the size limits."""

    name: str
    content: bytes = field(repr=False)


class InFolder(type(Path())):  # type: ignore[misc]  # Path itself takes subclasses from 3.12
    """A file that came with its folder. Unlike one that was named, it need not be of use."""


Source = str | Path | Upload


@dataclass(frozen=True)
class File:
    """One unpacked file of about `size` bytes. `listed` ones came out of a folder or archive.

    Whoever reads it tells `on_read` what share of it is done.
    """

    name: str
    size: int
    opener: Callable[[], AbstractContextManager[IO[bytes]]]
    uploaded: bool = False
    listed: bool = False
    folder: str = ""
    on_read: Callable[[float], None] = lambda share: None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
            raise self.damaged("archive") from None
        except OSError as error:
            raise InputError(
                f"{self.name} cannot be opened: {error.strerror}. Check the path and its rights."
            ) from None

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def damaged(self, what: str) -> InputError:
        return InputError(
            f"{self.name} is not a readable {what}: it is damaged, cut short or locked with a "
            "password. Export or copy it again."
        )

    def empty(self) -> InputError:
        return InputError(f"{self.name} is empty. Export it again, or choose another file.")

    def declares_entities(self) -> InputError:
        return InputError(
            f"{self.name} declares XML entities, which can expand without end and are refused. "
            "Remove its DOCTYPE, or export it again."
        )

    def check_unpacked(self, size: int) -> None:
        if self.uploaded and size > MAX_UNPACKED_BYTES:
            raise _too_large(f"{self.name} unpacks to", MAX_UNPACKED_BYTES)


def single_files(sources: Source | Sequence[Source], suffixes: Collection[str]) -> list[Source]:
    """The sources, with each folder replaced by its archives and its files with these suffixes."""
    files: list[Source] = []
    for source in [sources] if isinstance(sources, Source) else sources:
        if isinstance(source, Upload) or not Path(source).is_dir():
            files.append(Path(source) if isinstance(source, str) else source)
            continue
        found = [
            InFolder(each)
            for each in sorted(Path(source).rglob("*"))
            if _is_wanted(each.relative_to(source).as_posix(), [*suffixes, ".zip"])
            and each.is_file()
        ]
        if not found:
            raise _nothing_known(source, suffixes)
        files += found
    if not files:
        raise InputError("No file was given. Choose at least one.")
    return files


def files_in(sources: Source | Sequence[Source], suffixes: Collection[str]) -> list[File]:
    """Every file the sources hold. Folders and archives give those with one of the suffixes."""
    files = []
    for packed in map(_locate, single_files(sources, suffixes)):
        found = _unpack(packed, suffixes)
        if not found:
            raise _nothing_known(packed.name, suffixes)
        files += found
    return files


def _locate(source: Source) -> File:
    if isinstance(source, Upload):
        if len(source.content) > MAX_UPLOAD_BYTES:
            raise _too_large(f"{source.name} is", MAX_UPLOAD_BYTES)
        opener = partial(io.BytesIO, source.content)
        return File(source.name, len(source.content), opener, uploaded=True)
    path = Path(source)
    if not path.exists():
        raise InputError(f"There is no file {source}. Check its name and folder.")
    if not path.is_file():
        # A pipe gives its content once, and reading looks at a file's start first.
        content = path.read_bytes()
        return File(path.name, len(content), partial(io.BytesIO, content))
    size, listed = path.stat().st_size, isinstance(source, InFolder)
    folder = path.absolute().parent.name
    return File(path.name, size, lambda: path.open("rb"), listed=listed, folder=folder)


def _unpack(file: File, suffixes: Collection[str]) -> list[File]:
    if not file.start(4).startswith(b"PK\x03\x04"):
        return [_gunzip(file)]
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
    # A member is never read past its stated size, so the stated sizes can be trusted.
    file.check_unpacked(sum(member.file_size for member in members))
    if {"[Content_Types].xml", "content.xml"} & {member.filename for member in members}:
        return [file]  # a workbook
    if any(member.flag_bits & 1 for member in members):
        raise file.damaged("archive")
    files, total = [], 0
    for member in sorted(members, key=lambda member: member.filename):
        if _is_wanted(member.filename, suffixes):
            name, opener = f"{file.name}/{member.filename}", partial(_open_member, file, member)
            folder = PurePosixPath(name).parent.stem
            inner = File(name, member.file_size, opener, file.uploaded, True, folder)
            # A KMZ is an archive itself, and the only one that is opened inside another.
            found = _unpack(inner, [".kml"]) if name.lower().endswith(".kmz") else [_gunzip(inner)]
            files += found
            total += sum(each.size for each in found)
            file.check_unpacked(total)
    return files


def _gunzip(file: File) -> File:
    if file.start(2) != b"\x1f\x8b":
        return file

    unpacked = replace(file, opener=partial(_open_gzip, file))
    if not file.uploaded:
        return replace(unpacked, size=file.size * _GZIP_RATIO)
    # The size that a gzip file states wraps at 4 GB and covers only its last part, so count.
    size = 0
    with unpacked.open() as stream:
        while piece := stream.read(2**20):
            size += len(piece)
            file.check_unpacked(size)
    return replace(unpacked, size=size)


@contextmanager
def _open_gzip(file: File) -> Iterator[IO[bytes]]:
    with file.opener() as packed, gzip.GzipFile(fileobj=packed) as stream:
        yield cast(IO[bytes], stream)


@contextmanager
def _open_member(file: File, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with file.opener() as packed, zipfile.ZipFile(packed) as zipped, zipped.open(member) as stream:
        yield stream


def _is_wanted(name: str, suffixes: Collection[str]) -> bool:
    path = PurePosixPath(name.lower().removesuffix(".gz"))
    hidden = any(part.startswith((".", "~$", "__macosx")) for part in path.parts)
    return path.suffix in suffixes and not hidden


def _nothing_known(name: object, suffixes: Collection[str]) -> InputError:
    return InputError(f"{name} holds no file of a known type: {', '.join(suffixes)}.")


def _too_large(subject: str, limit: int) -> InputError:
    return InputError(
        f"{subject} more than {limit // 2**20:,} MB, the limit for an upload. The command line "
        "has no such limit: turn the log into legs with 'itt legs', and upload those."
    )
