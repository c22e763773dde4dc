"""Cells far outside a workbook's table, removed before the sheet is laid out as a full grid.

One forgotten cell in the last row would otherwise cost gigabytes and most of a minute.
"""

import re

import numpy as np

from itt_core.model.arrays import Ints

# The grid is held in memory, empty cells included.
MOST_CELLS = 50_000_000

_SMALL_GRID = 1_000_000
_FAR_ROWS, _FAR_COLUMNS = 1_000, 50
_MOST_STRAY_CELLS = 10
_ADDRESS = rb'<(?:\w+:)?c\s(?:[^>]*?\s)?r="([A-Z]{1,3})(\d{1,7})"'
_FILLED = re.compile(_ADDRESS + rb"[^>]*(?<!/)>(?!</)")
_REPEATED_ROWS = re.compile(rb'(number-rows-repeated=")\d{4,}')


def without_stray_cells(part: bytes) -> tuple[bytes, list[str], int]:
    """Return a sheet's XML without its stray cells, their addresses, and the size of its grid.

    Stray cells are a handful that lie past a wide gap of empty rows or columns.
    """
    part = _REPEATED_ROWS.sub(rb"\g<1>%d" % _FAR_ROWS, part)  # how OpenDocument spells a gap
    found = np.fromiter((cell.groups() for cell in _FILLED.finditer(part)), np.dtype(("S7", 2)))
    if not len(found):
        return part, [], 0
    letters, codes = np.unique(found[:, 0], return_inverse=True)
    columns, rows = np.array([_column(each) for each in letters])[codes], found[:, 1].astype(int)
    stray = np.zeros(len(found), bool)
    if rows.max() * columns.max() > _SMALL_GRID:
        stray = _past_a_gap(rows, _FAR_ROWS) | _past_a_gap(columns, _FAR_COLUMNS)
    addresses = [b"".join(cell) for cell in found[stray]]
    if addresses:
        cell = rb'<((?:\w+:)?c)\s[^>]*?\br="(?:%s)"[^>]*(?<!/)>.*?</\1>' % b"|".join(addresses)
        part = re.sub(cell, b"", part, flags=re.DOTALL)
    size = int(rows[~stray].max(initial=0) * columns[~stray].max(initial=0))
    return part, [address.decode() for address in addresses], size


def _past_a_gap(places: Ints, gap: int) -> np.ndarray:
    last = np.sort(places)[-_MOST_STRAY_CELLS - 1 :]
    before_gaps = last[:-1][np.diff(last) > gap]
    return places > before_gaps.min(initial=last[-1])


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
