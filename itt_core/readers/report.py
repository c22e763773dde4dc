"""The account of a read: what was kept, what was dropped and why, and what was assumed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

_NO_ROWS = pd.DataFrame({"file": [], "row": [], "reason": []}).astype(
    {"file": "str", "row": "int64", "reason": "str"}
)


@dataclass(frozen=True, eq=False)
class Report:
    """`dropped` has `file`, `row` and `reason`, then the row's cells. Empty rows do not count."""

    files: tuple[str, ...] = ()
    rows_kept: int = 0
    dropped: pd.DataFrame = field(default_factory=_NO_ROWS.copy)
    notes: tuple[str, ...] = ()

    @property
    def rows_read(self) -> int:
        return self.rows_kept + len(self.dropped)

    @property
    def counts(self) -> dict[str, int]:
        """Dropped rows by reason, the commonest first."""
        return {str(why): int(rows) for why, rows in self.dropped["reason"].value_counts().items()}

    @classmethod
    def merge(cls, reports: Sequence["Report"]) -> "Report":
        return cls(
            tuple(name for report in reports for name in report.files),
            sum(report.rows_kept for report in reports),
            stack([report.dropped for report in reports]),
            tuple(dict.fromkeys(note for report in reports for note in report.notes)),
        )


def stack(dropped: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Dropped rows in one table, whatever columns their files had."""
    tables = [rows for rows in dropped if len(rows)]
    return pd.concat(tables, ignore_index=True).fillna("") if tables else _NO_ROWS.copy()


def listing(names: Sequence[str], most: int = 12) -> str:
    """Names from a file for a message, which stays short however many and long they are."""
    shown = ", ".join(name[:120] for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
