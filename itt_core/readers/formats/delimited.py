"""CSV and its kin. Arrow parses the regular rows, and Python's csv module the odd ones."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from itt_core.readers.columns.names import is_known, role_named
from itt_core.readers.formats.encoding import utf8_chunks
from itt_core.readers.formats.layout import TOP_ROWS, distinct_headers, find_layout
from itt_core.readers.formats.sheet import Block, Piece, Row, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

_SEPARATORS = "\t;|,"
_TELLING_CELLS = 30
_WINDOWS, _WINDOW_BYTES = 64, 2**13
# A smaller file is parsed whole for its sample.
_SMALL_BYTES = 2**21
_CODE_FENCE = re.compile(rb"^```\w*(?=\r?$)", re.MULTILINE)
# Spaces separate cells only where nothing else does, and they stand between two coordinates.
_TWO_FRACTIONS = re.compile(rb"\d\.\d{3,} +-?\d+\.\d{3}")
_LINE_END = re.compile(rb"\r\n|\r|\n")


@dataclass(frozen=True)
class _Dialect:
    """Rows usually have `width` cells, of which those past the headers are empty."""

    separator: str
    headers: tuple[str, ...]
    width: int


def read_delimited(file: File, options: ReadOptions) -> list[Sheet]:
    notes: list[str] = []
    with closing(utf8_chunks(file, options.encoding, notes)) as chunks:
        first = next(chunks, b"")
    text = _CODE_FENCE.sub(b"", first)
    separator = _separator(text)
    top = list(islice(_records(text, separator, 1), TOP_ROWS))
    layout = find_layout(file, [row for _, row in top])
    if not layout.headers:
        return []
    data = top[layout.skip :]
    width = _usual_width([row for _, row in data], len(layout.headers))
    dialect = _Dialect(separator, layout.headers, width)
    start = data[0][0] if data else 1 + _lines(text)
    body = b"".join(_LINE_END.split(text, start - 1)[start - 1 :]) if start > 1 else text

    def rest() -> Iterator[Piece]:
        line, done = 1 + _lines(first), len(first)
        for chunk in islice(utf8_chunks(file, options.encoding, notes), 1, None):
            lines, done = _lines(chunk), done + len(chunk)
            yield partial(_parse, chunk, dialect, line, lines)
            file.on_read(done / file.size)
            line += lines

    def spread() -> Iterator[Block]:
        return (_parse(part, dialect, 0, _lines(part)) for part in _windows(file, len(first)))

    head = _parse(body, dialect, start, _lines(body))
    sheet = Sheet(file, head, rest, vehicle=layout.vehicle, separator=separator, notes=notes)
    # Only text whose lines end in a plain line feed byte can be entered anywhere.
    start_of_file = file.start(_WINDOW_BYTES)
    can_skip = b"\n" in start_of_file and b"\x00" not in start_of_file
    return [replace(sheet, spread=spread) if can_skip and file.size > _SMALL_BYTES else sheet]


def _windows(file: File, start: int) -> Iterator[bytes]:
    """Whole lines from evenly spaced places of the file."""
    with file.open() as stream:
        for at in count(start, file.size // _WINDOWS):
            stream.seek(at)
            if not (window := stream.read(_WINDOW_BYTES)):
                return
            lines = window[window.find(b"\n") + 1 : window.rfind(b"\n") + 1]
            yield lines.decode(errors="replace").encode()


def _lines(text: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


def _separator(text: bytes) -> str:
    """The one that brings out known headers, else that splits the most rows alike.

    A comma may be a decimal mark, so it loses ties.
    """
    if stated := re.match(rb'"?sep=([\t -~])', text):
        return stated[1].decode()

    merits = {}
    for separator in (each for each in _SEPARATORS if each.encode() in text):
        rows = [row for _, row in islice(_records(text, separator, 1), TOP_ROWS) if len(row) > 1]
        if rows:
            is_header = any(sum(map(is_known, row[:_TELLING_CELLS])) > 1 for row in rows)
            merits[separator] = is_header, max(Counter(map(len, rows)).values())
    if not merits and _TWO_FRACTIONS.search(text[:_WINDOW_BYTES]):
        return " "
    return max(merits, key=merits.__getitem__, default=",")


def _usual_width(rows: list[Row], headers: int) -> int:
    widths = Counter(len(row) for row in rows if any(row) and not any(row[headers:]))
    return max(widths, key=widths.__getitem__, default=headers)


def _parse(text: bytes, dialect: _Dialect, first_line: int, lines: int) -> Block:
    quoted = b'"' in text
    # Arrow does not see the quotes of a cell that starts with a space.
    if text and not (quoted and f'{dialect.separator} "'.encode() in text):
        block = _parse_with_arrow(text, dialect, first_line, quoted)
        if block is not None and len(block) == lines:
            return block
    return _fitted(_records(text, dialect.separator, first_line), dialect)


def _parse_with_arrow(text: bytes, dialect: _Dialect, first: int, quoted: bool) -> Block | None:
    odd: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[first + row.number - 1] = row.text
        return "skip"

    headers = dialect.headers
    names = distinct_headers([*headers, *[""] * dialect.width])[: dialect.width]
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(text),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(text) + 1, column_names=names
            ),
            pyarrow.csv.ParseOptions(
                delimiter=dialect.separator,
                quote_char=quoted and '"',
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys([*headers, *names], pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                include_columns=[*headers, *names[len(headers) :]],
                include_missing_columns=True,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if not len(table) or any(
        each.null_count < len(table) for each in table.columns[len(headers) :]
    ):
        return None
    cells = table.select(headers).combine_chunks().to_batches()[0]
    rows = np.arange(first, first + len(cells) + len(odd))
    if not odd:
        return Block(cells, rows)
    mended = _fitted(((row, _split(line, dialect.separator)) for row, line in odd.items()), dialect)
    both = Block.join([Block(cells, np.delete(rows, mended.rows - first)), mended])
    return both.take(np.argsort(both.rows, kind="stable"))


def _records(text: bytes, separator: str, first_line: int) -> Iterator[tuple[int, Row]]:
    """Each row with its first line. A quote that is never closed spoils only its own line."""
    lines = io.StringIO(text.decode(), newline="").readlines()
    at = 0
    while at < len(lines):
        start, remaining = at, map(lines.__getitem__, range(at, len(lines)))
        reader = csv.reader(remaining, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                yield first_line + at, row
                at = start + reader.line_num
        except csv.Error:
            yield first_line + at, _split(lines[at], separator)
            at += 1


def _split(line: str, separator: str) -> Row:
    kept = [line.rstrip("\r\n")[: csv.field_size_limit()]]
    return next(csv.reader(kept, delimiter=separator, skipinitialspace=True), [])


def _fitted(records: Iterable[tuple[int, Row]], dialect: _Dialect) -> Block:
    """Surplus cells belong to the address, if there is one: some exports do not quote it."""
    width = len(dialect.headers)
    address = next((at for at, h in enumerate(dialect.headers) if role_named(h, "address")), None)
    numbers, rows, faults = [], [], {}
    for number, row in records:
        if len(row) > width and any(cell.strip() for cell in row[width:]):
            if address is None:
                faults[number] = "more cells than the header has"
            at = width - 1 if address is None else address
            end = at + 1 + len(row) - (width if row[-1] else max(width, dialect.width))
            row = [*row[:at], dialect.separator.join(row[at:end]), *row[end:]]
        numbers.append(number)
        rows.append(row)
    return Block.of(dialect.headers, rows, numbers, faults)
