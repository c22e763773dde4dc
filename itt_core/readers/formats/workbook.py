"""Excel and OpenDocument workbooks, with each cell as the text that a clean CSV would hold."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta
from itertools import count, islice
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from itt_core.model.errors import InputError
from itt_core.readers.cells.numbers import EITHER_WAY
from itt_core.readers.formats.layout import TOP_ROWS, find_layout
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.formats.stray_cells import MOST_CELLS, without_stray_cells
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

_BLOCK_ROWS = 20_000
_DAY_ZERO = datetime(1899, 12, 31)


def read_workbook(file: File, options: ReadOptions) -> list[Sheet]:
    """Every visible sheet that holds anything, and the one that the options name."""
    notes: list[str] = []
    try:
        book = CalamineWorkbook.from_filelike(_checked(file, notes))
        tabs = [
            tab.name
            for tab in book.sheets_metadata
            if tab.visible == SheetVisibleEnum.Visible or tab.name == options.sheet
        ]
        sheets = [_sheet(file, book.get_sheet_by_name(tab), notes) for tab in tabs]
    except CalamineError:
        raise file.damaged("workbook") from None
    return [sheet for sheet in sheets if sheet]


def _checked(file: File, notes: list[str]) -> io.BytesIO:
    """Return the workbook without stray far cells, which the `notes` name."""
    if file.start(2) != b"PK":
        return io.BytesIO(file.start(-1))
    mended = io.BytesIO()
    with (
        file.open() as stream,
        zipfile.ZipFile(stream) as parts,
        zipfile.ZipFile(mended, "w") as to,
    ):
        for name in dict.fromkeys(parts.namelist()):
            part = parts.read(name)
            if b"<!ENTITY" in part[:4096]:
                raise file.declares_entities()
            part, stray, cells = without_stray_cells(part)
            if cells > MOST_CELLS:
                raise InputError(
                    f"{file.name} has a sheet that spans {cells:,} cells, empty ones included, "
                    f"and the limit is {MOST_CELLS:,}. Delete what lies outside the table, or "
                    "save the table as CSV."
                )
            if stray:
                notes.append(f"Left out, far from the table in {file.name}: {', '.join(stray)}.")
            to.writestr(name, part)
    mended.seek(0)
    return mended


def _sheet(file: File, tab: CalamineSheet, notes: list[str]) -> Sheet | None:
    if tab.start is None:
        return None
    rows = (_texts(row) for row in tab.iter_rows())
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
    return Sheet(file, Block.join(blocks), tab=tab.name, vehicle=layout.vehicle, notes=[*notes])


def _texts(row: list[Any]) -> list[str]:
    return [] if row.count("") == len(row) else [_text(cell) for cell in row]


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
