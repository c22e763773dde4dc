"""Lengths of time: bare numbers, `0:12:30`, `12 min`, `1h 5m` and `PT12M`."""

import math
import re
from functools import partial

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Floats
from itt_core.readers.cells.numbers import number, numbers
from itt_core.readers.cells.text import each, plain
from itt_core.readers.options import DurationUnit
from itt_core.readers.vocabulary import MEANINGS

SECONDS: dict[DurationUnit, float] = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400}
# 12:30 is hours and minutes, or minutes and seconds.
TWO_PARTS = r"^\s*\d+:\d\d\s*$"

_AMOUNT = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]+)\.?[\s,]*")
_CLOCK = re.compile(r"(?:(\d+)(?:\.| days?,? ))?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def unit_named(word: str) -> DurationUnit | None:
    return next((unit for unit in SECONDS if unit in MEANINGS.get(word, ())), None)


def seconds(column: pa.Array, unit: DurationUnit | None, decimal_comma: bool | None) -> Floats:
    """NaN if unreadable. `unit` is that of bare numbers, and of the 12 in `12:30`."""
    bare = numbers(column, decimal_comma)
    values = bare * SECONDS[unit] if unit else np.where(bare == 0, 0.0, np.nan)
    spelled = np.flatnonzero(np.isnan(bare))
    values[spelled] = each(column.take(spelled), partial(_spelled, unit=unit))
    return values.round(3)


def _spelled(cell: str, unit: DurationUnit | None) -> float:
    text = plain(cell)
    if clock := _CLOCK.fullmatch(text):
        days, first, second, third = (float(part or 0) for part in clock.groups())
        if clock[4] or unit == "hours":
            return days * 86_400 + first * 3_600 + second * 60 + third
        return first * 60 + second if unit in ("minutes", "seconds") else math.nan
    text = re.sub(r"^p(\d+d)?t", r"\1", text)
    text = re.sub(r"^\d+ ?h ?[0-5]\d$", r"\g<0>min", text)  # 1h15
    amounts = [(number(size, "," in size), unit_named(w)) for size, w in _AMOUNT.findall(text)]
    if not amounts or _AMOUNT.sub("", text):
        return math.nan
    return sum(size * SECONDS[named] if named else math.nan for size, named in amounts)
