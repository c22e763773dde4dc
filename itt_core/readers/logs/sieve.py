"""A block's rows parted into those kept and those dropped, each with its reason."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from itt_core.readers.cells.text import Mask, as_text
from itt_core.readers.cells.timestamps import NO_TIME, Moments
from itt_core.readers.formats.sheet import Block
from itt_core.readers.options import FIRST_YEAR, LAST_YEAR

_OWN_COLUMNS = ("file", "row", "reason")
_YEARS = (np.datetime64(str(FIRST_YEAR), "us"), np.datetime64(str(LAST_YEAR + 1), "us"))


def checked_times(moments: Moments) -> tuple[Moments, dict[str, Mask]]:
    """The times with impossible ones made NaT, and the rows that have each fault."""
    at, is_utc = moments
    impossible = (at < _YEARS[0]) | (at >= _YEARS[1])
    faults = {"missing or unreadable time": np.isnat(at), "impossible date": impossible}
    return Moments(np.where(impossible, NO_TIME, at) if impossible.any() else at, is_utc), faults


def sift(file: str, block: Block, faults: Mapping[str, Mask]) -> tuple[Mask, list[pd.DataFrame]]:
    """Which rows to keep, and the others under their first fault. Empty rows just vanish."""
    bad = block.faulty()
    for rows in faults.values():
        bad |= rows
    if not bad.any():
        return ~bad, []
    places = np.flatnonzero(bad)
    places = places[~block.take(places).blank()]
    first = np.select([rows[places] for rows in faults.values()], list(faults), "")
    reasons = [block.faults.get(*each) for each in zip(block.rows[places], first, strict=True)]
    return ~bad, [with_reasons(file, block.take(places), reasons)] if len(places) else []


def with_reasons(file: str, block: Block, reasons: str | list[str | None]) -> pd.DataFrame:
    headers = [f"{h} in the file" if h in _OWN_COLUMNS else h for h in block.cells.schema.names]
    cells = pa.table([as_text(each).fill_null("") for each in block.cells.columns], names=headers)
    about = pd.DataFrame({"file": file, "row": block.rows, "reason": reasons})
    return pd.concat([about, cells.to_pandas()], axis=1)
