"""Names and ids, and what all readers of cells share."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from itt_core.model.arrays import Ints

Mask = NDArray[np.bool_]

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
_ODD_SPACE = re.compile(r"\r\n|[^\S ]")
# Spreadsheet guards: our exports put an apostrophe before a formula, and others write ="007".
_GUARD = re.compile(r"""^'(?=[=+\-@\t\r])|^="(\d+)"$""")
_NOTHING = frozenset(["", "-", "–", "n/a", "na", "nan", "null", "none"])


@lru_cache(maxsize=2**14)
def tidy(cell: str) -> str:
    """The text as it looks on screen, so that equal names compare equal."""
    cell = _GUARD.sub(r"\1", _INVISIBLE.sub("", cell).strip())
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", cell)).strip()


def plain(cell: str) -> str:
    """A value's text in lower case, with full-width and typographic signs as on a keyboard."""
    return unicodedata.normalize("NFKC", tidy(cell)).replace("−", "-").lower()


def says_nothing(cell: str) -> bool:
    return plain(cell) in _NOTHING


def as_text(column: pa.Array) -> pa.Array:
    return column.cast(pa.string())


def distinct(column: pa.Array) -> tuple[Ints, list[str]]:
    """The different cells of a column, and each row's place among them."""
    encoded = as_text(column).dictionary_encode(null_encoding="encode")
    return encoded.indices.to_numpy(), [cell or "" for cell in encoded.dictionary.to_pylist()]


def each(column: pa.Array, read: Callable[[str], Any], kind: DTypeLike = float) -> NDArray[Any]:
    """`read` of every cell, worked out once for equal cells."""
    codes, cells = distinct(column)
    return np.array([read(cell) for cell in cells], dtype=kind)[codes]


def labels(column: pa.Array) -> tuple[Ints, list[str]]:
    """Like `distinct`, but tidy. Ids that a program turned into 7.0, 8.0 are 7, 8 again."""
    codes, cells = distinct(column)
    names = [tidy(cell) for cell in cells]
    if all(re.fullmatch(r"(\d+\.0)?", name) for name in names):
        names = [name.removesuffix(".0") for name in names]
    return codes, names


def texts(column: pa.Array) -> NDArray[np.object_]:
    codes, names = labels(column)
    return np.array(names, dtype=object)[codes]


def try_cast(column: pa.Array, kind: pa.DataType) -> pa.Array | None:
    try:
        # A cast that fails on every cell is slow, so a few go first.
        column[:16].cast(kind)
        return column.cast(kind)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def matches(column: pa.Array, pattern: str) -> Mask:
    return to_mask(pc.match_substring_regex(as_text(column), pattern))


def first_match(column: pa.Array, pattern: str) -> str | None:
    found = np.flatnonzero(matches(column, pattern))
    return str(column[found[0]].as_py()) if len(found) else None


def to_mask(flags: pa.Array) -> Mask:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)
