"""Text in any usual encoding, handed on as UTF-8 in chunks of whole lines."""

import codecs
import re
from collections.abc import Generator, Iterator
from itertools import chain, repeat
from typing import IO

from itt_core.model.errors import InputError
from itt_core.readers.formats.code_pages import guess_code_page
from itt_core.readers.sources import File

_FIRST_CHUNK_BYTES = 2**18
_CHUNK_BYTES = 2**23
_LONGEST_LINE_BYTES = 2**24
_MOST_LINES_IN_A_CELL = 50
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file that starts so is in one of them."""
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    for name, high in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high.count(0) > 0.8 * len(high) and start.count(0) < 0.6 * len(start):
            return name
    return None


def utf8_chunks(file: File, encoding: str | None, notes: list[str]) -> Generator[bytes, None, None]:
    """The first chunk is small, for a quick look. A guess at the encoding goes in the notes."""
    encoding = encoding or wide_encoding(file.start(256))
    guessed = None
    with file.open() as stream:
        for at, chunk in enumerate(_whole_lines(file, _decoded(file, stream, encoding))):
            if not (encoding or chunk.isascii() or _is_utf8(chunk)):
                text = _with_stray_bytes_mended(chunk)
                if text is None:
                    guessed = guessed or guess_code_page(chunk)
                    text = chunk.decode(guessed, "replace")
                    notes.append(
                        f"{file.name} is not UTF-8 and was read in the encoding {guessed}. "
                        "If names look wrong, choose another."
                    )
                chunk = text.encode()
            yield chunk if at else chunk.removeprefix(codecs.BOM_UTF8)


def _decoded(file: File, stream: IO[bytes], encoding: str | None) -> Iterator[tuple[bytes, bool]]:
    """Each piece of the file, and whether it is the last."""
    decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
    for size in chain([_FIRST_CHUNK_BYTES], repeat(_CHUNK_BYTES)):
        piece = stream.read(size)
        is_last = len(piece) < size
        try:
            yield (decoder.decode(piece).encode() if decoder else piece), is_last
        except UnicodeError:
            raise InputError(
                f"{file.name} is not text in the encoding {encoding}. Choose another encoding, "
                "or save the file as UTF-8."
            ) from None
        if is_last:
            return


def _whole_lines(file: File, pieces: Iterator[tuple[bytes, bool]]) -> Iterator[bytes]:
    """Each chunk ends with a line feed, which is not inside a quoted cell."""
    left = b""
    for piece, is_last in pieces:
        if b"\n" not in piece and piece.count(b"\r") > 1:
            piece = piece.replace(b"\r", b"\n")
        if is_last:
            if text := left + piece:
                yield text if text.endswith(b"\n") else text + b"\n"
        elif end := _end_outside_quotes(piece, left.count(b'"')):
            yield left + memoryview(piece)[:end]
            left = piece[end:]
        elif len(left := left + piece) > _LONGEST_LINE_BYTES:
            raise InputError(f"{file.name} is not a table: it has no line ends. Export it as CSV.")


def _end_outside_quotes(text: bytes, quotes: int) -> int:
    """Where the last whole row ends, given the number of quotes before this text."""
    last = end = text.rfind(b"\n") + 1
    quotes += text.count(b'"', 0, end) if b'"' in text else 0  # looking is quicker than counting
    for _ in range(_MOST_LINES_IN_A_CELL):
        if quotes % 2 == 0 or not end:
            return end
        earlier = text.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - text.count(b'"', earlier, end), earlier
    return last  # the odd quote is a stray one, such as an inch sign


def _is_utf8(chunk: bytes) -> bool:
    try:
        chunk.decode()
    except UnicodeDecodeError:
        return False
    return True


def _with_stray_bytes_mended(chunk: bytes) -> str | None:
    """UTF-8 into which a few Windows bytes were pasted; None if it is no UTF-8 at all."""
    text = chunk.decode(errors="surrogateescape")
    if re.search("[\udc80-\udcff][^\x00-\x7f]|[^\x00-\x7f][\udc80-\udcff]", text):
        return None
    if not re.search("[\x80-\ud7ff\ue000-\U0010ffff]", text):
        return None
    return _STRAY_BYTE.sub(lambda hit: bytes([ord(hit[0]) & 255]).decode("cp1252", "replace"), text)
