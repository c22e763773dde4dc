"""Parquet files. Numbers and times keep their types."""

from collections.abc import Generator
from contextlib import closing
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from itt_core.readers.formats.layout import distinct_headers
from itt_core.readers.formats.sheet import Block, Piece, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

_BLOCK_ROWS = 2**16
# Parquet can pack a repeated value into nothing, so its stated sizes alone are no guard.
_BYTES_PER_CELL = 8


def read_parquet(file: File, options: ReadOptions) -> list[Sheet]:
    with closing(_pieces(file)) as pieces:
        first = next(pieces, None)
    return [Sheet(file, first(), lambda: islice(_pieces(file), 1, None))] if first else []


def _pieces(file: File) -> Generator[Piece, None, None]:
    with file.open() as stream:
        try:
            parquet = pyarrow.parquet.ParquetFile(stream)
            about = parquet.metadata
            groups = map(about.row_group, range(about.num_row_groups))
            stated = sum(group.total_byte_size for group in groups)
            file.check_unpacked(max(stated, about.num_rows * about.num_columns * _BYTES_PER_CELL))
            flat = [each.name for each in parquet.schema_arrow if _is_flat(each.type)]
            done = unpacked = 0
            for batch in parquet.iter_batches(_BLOCK_ROWS, columns=flat) if flat else ():
                batch.validate(full=True)  # Parquet text has no checksum, and may not be UTF-8
                unpacked += batch.nbytes
                file.check_unpacked(unpacked)
                yield partial(_block, batch, done + 1)
                done += len(batch)
                file.on_read(done / about.num_rows)
        except (pa.ArrowException, OSError, UnicodeError):
            raise file.damaged("Parquet file") from None


def _is_flat(kind: pa.DataType) -> bool:
    is_bytes = pa.types.is_binary(kind) or pa.types.is_large_binary(kind)
    return not (is_bytes or pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType))


def _block(batch: pa.RecordBatch, first_row: int) -> Block:
    headers = distinct_headers([name.strip() for name in batch.schema.names])
    cells = pa.record_batch([_plain(column) for column in batch.columns], names=headers)
    return Block(cells, np.arange(first_row, first_row + len(batch)))


def _plain(column: pa.Array) -> pa.Array:
    """Numbers, timestamps or text, which is all that the readers of cells know."""
    kind = column.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_timestamp(kind):
        return column
    if pa.types.is_duration(kind):
        spans = column.cast(pa.duration("us"), safe=False).to_pylist()
        return pa.array([s if s is None else f"{s.total_seconds()} s" for s in spans], pa.string())
    return column.cast(pa.string())
