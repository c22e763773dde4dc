"""Results on standard output, as JSON or as text that any console can show."""

import codecs
import io
import json
import math
import sys
import unicodedata
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_SPELL_OUT = "itt-spell-out"
_SPELLINGS = {
    **{"±": "+/-", "×": "x", "→": "->", "–": "-", "−": "-", "“": '"', "”": '"', "’": "'"},
    **{"€": "EUR ", "£": "GBP ", "ß": "ss", "đ": "d", "Đ": "D", "ł": "l", "Ł": "L", "ø": "o"},
}


def adapt_to_console() -> None:
    """Make printing spell out the characters that the console's encoding lacks, and not fail."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def print_json(document: object) -> None:
    """Print strict JSON. It is all ASCII, so names arrive whole on any console."""
    print(json.dumps(_as_json(document), indent=2, allow_nan=False))


def print_table(title: str, table: "pd.DataFrame") -> None:
    """Print a table under its title, or nothing if it has no rows."""
    if len(table):
        # Spelling out changes widths, so it comes before the columns are lined up.
        shown = table.rename(columns=_printable).map(_printable)
        print(f"\n{title}\n{shown.to_string(index=False)}")


def _printable(cell: object) -> object:
    encoding, errors = sys.stdout.encoding or "utf-8", sys.stdout.errors or "strict"
    return cell.encode(encoding, errors).decode(encoding) if isinstance(cell, str) else cell


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler: `±` becomes `+/-`, `Č` becomes `C`, and anything else an escape."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    spelled = _SPELLINGS.get(character, bare if bare.isascii() else character)
    return spelled.encode("ascii", "backslashreplace").decode(), error.start + 1


def _as_json(value: Any) -> Any:
    """The value in JSON's own types. A figure that is not a finite number becomes null."""
    if is_dataclass(value) and not isinstance(value, type):
        return _as_json(asdict(value))
    if isinstance(value, Mapping):
        return {str(key): _as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(each) for each in value]
    if hasattr(value, "tolist"):  # NumPy's arrays, numbers and booleans
        return _as_json(value.tolist())
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, date) else value
