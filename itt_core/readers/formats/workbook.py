"""Excel and OpenDocument workbooks, with each cell as the text that a clean CSV would hold."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import count, islice

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from itt_core.model.errors import InputError
from itt_core.readers.cells.numbers import EITHER_WAY
from itt_core.readers.formats.layout import TOP_ROWS, find_layout
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

# A sheet is held in memory as a full grid, empty cells included.
_MOST_CELLS = 50_000_000
_BLOCK_ROWS = 20_000
_LAST_CELL = re.compile(rb'<dimension ref="\w+:([A-Z]+)(\d+)"')
_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(file: File, options: ReadOptions) -> list[Sheet]:
    """Every visible sheet that holds anything, and the one that the options name."""
    _check_parts(file)
    try:
        with file.open() as stream:
            book = CalamineWorkbook.from_filelike(stream)
        tabs = [
            tab.name
            for tab in book.sheets_metadata
            if tab.visible == SheetVisibleEnum.Visible or tab.name == options.sheet
        ]
        sheets = [_sheet(file, book.get_sheet_by_name(tab)) for tab in tabs]
    except CalamineError:
        raise file.damaged("workbook") from None
    return [sheet for sheet in sheets if sheet]


def _check_parts(file: File) -> None:
    if file.start(2) != b"PK":
        return
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        for member in archive.infolist():
            with archive.open(member) as part:
                start = part.read(4096)
            if b"<!ENTITY" in start:
                raise file.declares_entities()
            if (last := _LAST_CELL.search(start)) and _width(last[1]) * int(last[2]) > _MOST_CELLS:
                raise InputError(
                    f"{file.name} has a sheet that reaches to cell {(last[1] + last[2]).decode()}, "
                    f"past the limit of {_MOST_CELLS:,} cells. Delete the stray cells, or save "
                    "the table as CSV."
                )


def _width(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet(file: File, tab: CalamineSheet) -> Sheet | None:
    if tab.start is None:
        return None
    rows = ([_text(cell) for cell in row] for row in tab.iter_rows())
    top = list(islice(rows, TOP_ROWS))
    layout = find_layout(file, top)
    if not layout.headers:
        return None
    numbers = count(layout.skip + 1)
    blocks: list[Block] = []
    some = top[layout.skip :]
    while some or not blocks:
        blocks.append(Block.of(layout.headers, some, islice(numbers, len(some))))
        if some := list(islice(rows, _BLOCK_ROWS)):
            file.on_read(len(blocks) * _BLOCK_ROWS / (tab.height + _BLOCK_ROWS))
    return Sheet(file, Block.join(blocks), tab=tab.name, vehicle=layout.vehicle)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        # A fourth decimal tells the number 1.234 from that text, which may mean 1,234.
        return f"{text}0" if re.match(EITHER_WAY, text) else text
    if isinstance(cell, date) and cell.year <= 1900:
        # A time of 24:00 or later, which a spreadsheet counts from its first day.
        cell = datetime.fromisoformat(cell.isoformat()) - _DAY_ZERO
    if isinstance(cell, time):
        cell = datetime.combine(_DAY_ZERO, cell) - _DAY_ZERO
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(cell)
