"""What every file format becomes: named columns of cells, a block of rows at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from itt_core.model.arrays import Ints
from itt_core.readers.cells.text import Mask, matches
from itt_core.readers.sources import File

Row = Sequence[str]

_ROWS_OF_A_SAMPLE = 10_000
_RUN_ROWS = 20

# Reasons for dropping a ping that several formats can give.
NO_FIX = "no GPS fix"
SIMULATED = "simulated or typed-in fix"


@dataclass(frozen=True, eq=False)
class Block:
    """Cells are text and null where empty, but Parquet keeps its numbers and times.

    `rows` numbers the rows as the user's editor does. `faults` says, by that number, what is
    wrong with a row as a whole.
    """

    cells: pa.RecordBatch
    rows: Ints
    faults: Mapping[int, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        headers: Row,
        rows: Sequence[Row],
        numbers: Iterable[int],
        faults: Mapping[int, str] = {},
    ) -> "Block":
        """Short rows are filled up with empty cells."""
        columns = [column[1:] for column in zip_longest(headers, *rows)][: len(headers)]
        arrays = [pa.array([cell or None for cell in column], pa.string()) for column in columns]
        return cls(pa.record_batch(arrays, names=headers), np.fromiter(numbers, np.int64), faults)

    @classmethod
    def join(cls, blocks: Sequence["Block"]) -> "Block":
        return cls(
            pa.concat_batches([block.cells for block in blocks]),
            np.concatenate([block.rows for block in blocks]),
            {row: why for block in blocks for row, why in block.faults.items()},
        )

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, places: Ints) -> "Block":
        return Block(self.cells.take(places), self.rows[places], self.faults)

    def thinned(self, most: int = 500) -> "Block":
        """Return about so many rows at most, in short runs that are evenly spread."""
        if len(self) <= most:
            return self
        runs = np.arange(len(self)) // _RUN_ROWS
        return self.take(np.flatnonzero(runs % (len(self) // most + 1) == 0))

    def faulty(self) -> Mask:
        return np.isin(self.rows, list(self.faults)) if self.faults else np.zeros(len(self), bool)

    def blank(self) -> Mask:
        """The rows with nothing in them. A code fence around a pasted table is nothing."""
        blank = np.ones(len(self), bool)
        for column in self.cells.columns:
            if blank.any():
                blank &= ~matches(column, r"[^\s\x00\x1a\x{a0}`]")
        return blank


# A block yet to be parsed, which any thread may do.
Piece = Callable[[], Block]


@dataclass(frozen=True, eq=False)
class Sheet:
    """One table of a file. Its first block is at hand, and `rest` reads on from there.

    `tab` is its name in a workbook and `vehicle` the one that its title names. Reading may add
    to the `notes`. `track` is set if the format says that the rows are GPS fixes: to the name of
    the one track that they belong to, or else to "track". `spread` is a quick way to some
    rows from all over the rest.
    """

    file: File
    head: Block
    rest: Callable[[], Iterable[Piece]] = tuple
    tab: str = ""
    vehicle: str = ""
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    track: str = ""
    spread: Callable[[], Iterable[Block]] | None = None

    @property
    def name(self) -> str:
        return f"{self.file.name}, sheet {self.tab}" if self.tab else self.file.name

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.head.cells.schema.names)

    @cached_property
    def sample(self) -> Block:
        """Rows from all over the sheet, for choices that its first part alone would get wrong."""
        rest = self.spread() if self.spread else (piece().thinned() for piece in self.rest())
        others = [block for block in rest if len(block)]
        if not others:
            return self.head.thinned(_ROWS_OF_A_SAMPLE)
        # The first block gets no more say than any other.
        return Block.join([self.head.thinned(max(map(len, others))), *others])

    def pieces(self) -> Iterator[Piece]:
        yield lambda: self.head
        yield from self.rest()

    def blocks(self) -> Iterator[Block]:
        return (piece() for piece in self.pieces())
