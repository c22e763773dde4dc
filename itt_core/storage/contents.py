"""Tables, uploads and other large values, each stored once under the hash of its bytes."""

import hashlib
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from itt_core.readers import MAX_UNPACKED_BYTES

CONTENT_NAME = re.compile(r"[0-9a-f]{32}\.(?:json|parquet|bin)")

# What a cell takes in memory at the least. A small Parquet file can hold billions of them.
_CELL_BYTES = 8


@dataclass
class Contents:
    """Contents by name. `fetch` reads those that are stored, and `new` holds those added since."""

    fetch: Callable[[str], bytes] = dict[str, bytes]().__getitem__
    new: dict[str, bytes] = field(default_factory=dict)

    def add(self, content: bytes, ending: str) -> str:
        name = content_name(content, ending)
        self.new[name] = content
        return name

    def get(self, name: str) -> bytes:
        """The bytes of that name. Raises ValueError if they are missing or have been altered."""
        if not CONTENT_NAME.fullmatch(name):
            raise ValueError("This is not the name of a content.")
        try:
            content = self.fetch(name)
        except (KeyError, OSError) as error:
            raise ValueError(f"{name} is missing.") from error
        if content_name(content, name.partition(".")[2]) != name:
            raise ValueError(f"{name} has been altered.")
        return content

    def add_table(self, rows: pd.DataFrame) -> str:
        return self.add(rows.to_parquet(index=False, compression="zstd"), "parquet")

    def get_table(self, name: str) -> pd.DataFrame:
        content = self.get(name)
        try:
            file = pq.ParquetFile(io.BytesIO(content))
            cells = file.metadata.num_rows * file.metadata.num_columns
            if cells * _CELL_BYTES > 4 * MAX_UNPACKED_BYTES:
                raise ValueError(f"{name} is too large.")
            return file.read().to_pandas()
        except (pa.ArrowException, OSError, KeyError, TypeError) as error:
            raise ValueError(f"{name} is not a table.") from error


def content_name(content: bytes, ending: str) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:32]}.{ending}"
