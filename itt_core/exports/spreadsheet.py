"""Writing Excel sheets that print on A4, and in which no text can run as a formula."""

import io
import math
import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

_A4 = 9
_LINE_POINTS = 15
# In characters. A wider table is printed across the page, and a narrower one is stretched.
_PORTRAIT_WIDTH = 100
_CELL = {"valign": "vcenter", "bottom": 1, "bottom_color": "#CCCCCC", "align": "left"}
_NOTE = {"text_wrap": True, "valign": "top"}
_STYLES = {
    "title": {"bold": True, "font_size": 15},
    "note": _NOTE,
    "small": {**_NOTE, "font_color": "#566170"},
    "alert": {**_NOTE, "bold": True, "font_color": "#9C0006", "bg_color": "#FFE0E0"},
    "head": {**_CELL, "bold": True, "bg_color": "#E8EEF3", "text_wrap": True},
    "text": {**_CELL, "text_wrap": True},
    "clock": {**_CELL, "num_format": "hh:mm"},
    "whole": {**_CELL, "num_format": "#,##0"},
    "share": {**_CELL, "num_format": "0%"},
    "link": {**_CELL, "font_color": "#0563C1", "underline": 1},
}


class Link(NamedTuple):
    """A cell of the style `link`."""

    text: str
    url: str


class Column(NamedTuple):
    """`style` is one of text, clock, whole, share and link.

    `width` is in characters. A column of text takes only as much of it as it needs.
    """

    heading: str
    width: int
    style: str
    values: Sequence[object]


class Spreadsheet:
    """A workbook in memory, to which sheets are added one by one."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def add_sheet(
        self,
        name: str,
        title: str,
        alerts: list[str],
        notes: list[str],
        columns: list[Column],
        below: Sequence[str] = (),
    ) -> None:
        """Add a sheet: its title, `alerts` in red, `notes`, a table, and small print `below`.

        Empty columns are left out. Rows are given their heights, which spreadsheet programs do
        not fit to wrapped text reliably.
        """
        columns = [each for each in columns if not all(map(_is_blank, each.values))] or columns
        widths = _widths(columns)
        sheet = self._book.add_worksheet(self._free_name(name))
        sheet.write_string(0, 0, title, self._styles["title"])
        lines = [(text, "alert") for text in alerts] + [(text, "note") for text in notes]
        self._write_lines(sheet, 1, lines, widths)
        top = len(lines) + 2
        rows = [[each.heading for each in columns], *zip(*(c.values for c in columns), strict=True)]
        for row, cells in enumerate(rows, start=top):
            sheet.set_row(row, max(map(_height, cells, widths)) + 2)
        self._write_lines(sheet, top + len(rows) + 1, [(text, "small") for text in below], widths)
        for at, column in enumerate(columns):
            sheet.set_column(at, at, widths[at])
            sheet.write_string(top, at, column.heading, self._styles["head"])
            for row, value in enumerate(column.values, start=top + 1):
                self._write(sheet, row, at, value, column.style)
        sheet.set_paper(_A4)
        if sum(widths) > 1.15 * _PORTRAIT_WIDTH:
            sheet.set_landscape()
        sheet.set_margins(left=0.5, right=0.5)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(top)
        sheet.hide_gridlines(2)
        # Later pages of a printed sheet still say whose they are. An ampersand would start a code.
        sheet.set_footer(f"&L{title[:100].replace('&', '&&')}&RPage &P of &N")

    def close(self) -> bytes:
        """Finish the workbook and return its file."""
        self._book.close()
        return self._file.getvalue()

    def _write_lines(
        self, sheet: Worksheet, top: int, lines: list[tuple[str, str]], widths: list[float]
    ) -> None:
        """Write each text in its style across the whole table."""
        for row, (text, style) in enumerate(lines, start=top):
            sheet.merge_range(row, 0, row, len(widths) - 1, "", self._styles[style])
            sheet.write_string(row, 0, text, self._styles[style])
            sheet.set_row(row, _height(text, sum(widths)))

    def _write(self, sheet: Worksheet, row: int, column: int, value: object, style: str) -> None:
        """Write a cell by its type, so that no text is taken for a formula or a link."""
        if _is_blank(value):
            sheet.write_blank(row, column, None, self._styles["text"])
        elif isinstance(value, Link):
            sheet.write_url(row, column, value.url, self._styles[style], value.text)
        elif isinstance(value, str):
            sheet.write_string(row, column, value, self._styles[style])
        else:
            sheet.write_number(row, column, value, self._styles[style])

    def _free_name(self, wanted: str) -> str:
        """Excel wants sheet names short, unique, and free of some punctuation."""
        name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", wanted).strip()
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        return name if len(name) <= 31 and name.lower() not in taken else f"Route {len(taken)}."


def _widths(columns: list[Column]) -> list[float]:
    def needed(column: Column) -> int:
        lines = (line for each in column.values for line in str(each or "").splitlines())
        return min(max(map(len, (column.heading, *lines))) + 3, column.width)

    widths = [needed(each) if each.style == "text" else each.width for each in columns]
    return [width * max(0.9 * _PORTRAIT_WIDTH / sum(widths), 1) for width in widths]


def _height(value: object, width: float) -> int:
    """The height in points of a cell that is `width` characters wide. Only text wraps."""
    lines = value.splitlines() if isinstance(value, str) else []
    wrapped = sum(len(textwrap.wrap(line, int(width) - 1)) for line in lines)
    return _LINE_POINTS * max(wrapped, 1) + 2


def _is_blank(value: object) -> bool:
    return value in (None, "") or (isinstance(value, float) and math.isnan(value))
