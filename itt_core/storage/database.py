"""The SQLite file that lists a user's projects and their versions, and its transactions."""

import sqlite3
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from itt_core.model.errors import InputError

Value = TypeVar("Value")

_TABLES = (
    "projects (id TEXT PRIMARY KEY, name TEXT, head INTEGER, opened REAL)",
    "versions (number INTEGER PRIMARY KEY, project TEXT, label TEXT, checksum TEXT, document BLOB)",
    "imported (source TEXT PRIMARY KEY)",
)
_PATIENCE_S = 60
# These errors come from the disk or from another process, and say nothing about the file.
_OUTSIDE = (
    *(sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR),
    *(sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM, sqlite3.SQLITE_NOMEM),
)


class SaveError(InputError):
    """The disk refuses the work, though nothing is wrong with the work itself."""


@dataclass
class Database:
    """`restore` refills the database, once at the start and again after it was found damaged."""

    path: Path
    restore: Callable[[sqlite3.Connection], None]
    tell: Callable[[str], None]
    _checked: bool = False

    def run(self, action: Callable[[sqlite3.Connection], Value]) -> Value:
        """Do `action` in one transaction, which no other process can come between."""
        try:
            try:
                return self._transaction(action)
            except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
                if getattr(error, "sqlite_errorcode", 0) & 0xFF in _OUTSIDE:
                    raise
            self._set_aside()
            return self._transaction(action)
        except (sqlite3.Error, OSError) as error:
            raise SaveError(
                f"Your work cannot be saved in {self.path.parent}: "
                f"{getattr(error, 'strerror', None) or error}. Free some space there, or set "
                "ITT_DATA_DIR to a folder you can write to."
            ) from error

    def _transaction(self, action: Callable[[sqlite3.Connection], Value]) -> Value:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        is_new = not self.path.exists()
        with closing(sqlite3.connect(self.path, _PATIENCE_S, isolation_level=None)) as db:
            db.execute("PRAGMA secure_delete = ON")
            db.execute("BEGIN IMMEDIATE")
            if is_new or not self._checked:
                if db.execute("PRAGMA integrity_check").fetchone() != ("ok",):
                    raise sqlite3.DatabaseError("The integrity check failed.")
                for table in _TABLES:
                    db.execute(f"CREATE TABLE IF NOT EXISTS {table}")
                self.restore(db)
            value = action(db)
            db.execute("COMMIT")
        self._checked = True
        return value

    def _set_aside(self) -> None:
        aside = self.path.with_name(f"damaged-{time.time_ns()}.sqlite")
        with suppress(FileNotFoundError):  # Another process was quicker.
            self.path.rename(aside)
        self.tell(
            "The list of your saved work was damaged. Each project was restored as it was last "
            "saved, but its earlier changes can no longer be undone."
        )
