"""Results on standard output."""

import json
import math
from dataclasses import asdict, is_dataclass
from datetime import date
from typing import Any

import pandas as pd


def print_json(document: object) -> None:
    print(json.dumps(_plain(document), indent=2))


def print_table(title: str, table: pd.DataFrame) -> None:
    if len(table):
        print(f"\n{title}\n{table.to_string(index=False)}")


def _plain(value: Any) -> Any:
    """Only what JSON has: a figure that is not a number becomes null."""
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return round(value, 6) if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, date) else value
