"""The small SQLite files beside the history: accounts, the audit trail and report data."""

import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from edge.history.store import DamagedStoreError, StoreError, check_pages, is_damage

_HEADER_BYTES = 100
_MAKING_S = 3.0
_COLUMNS = """SELECT tbl_name, columns.name FROM sqlite_master, pragma_table_info(tbl_name) columns
              WHERE sqlite_master.type = 'table'"""


class Database:
    """Holds nothing open, so any thread or process may use it at any time."""

    def __init__(self, path: Path, migrations: Sequence[Sequence[str]]) -> None:
        """The statements at n take the file from version n to n + 1. Only ever append."""
        self.path, self._migrations = path, migrations

    def at(self, path: Path) -> "Database":
        """Another file of the same format."""
        return Database(path, self._migrations)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        try:
            self._make_if_missing()
            with closing(self._connect()) as db:
                if self._version(db) < len(self._migrations):
                    self._migrate(db)
                yield db
        except (sqlite3.Error, OSError, DamagedStoreError, UnicodeDecodeError) as error:
            if is_damage(error):
                raise DamagedStoreError(
                    f"Cannot use {self.path}: it is damaged ({error}). Run dualdo repair."
                ) from None
            cause = error.strerror if isinstance(error, OSError) else error
            raise StoreError(f"Cannot use {self.path}: {cause}.") from None

    def check(self) -> None:
        """Read the whole file, if there is one, and raise StoreError unless it is sound."""
        if os.path.exists(self.path):  # noqa: PTH110 (Path.exists may raise)
            with self.reading() as db, closing(sqlite3.connect(":memory:")) as model:
                check_pages(db)
                self._migrate(model)
                if missing := set(model.execute(_COLUMNS)) - set(db.execute(_COLUMNS)):
                    raise DamagedStoreError(f"it has no column {'.'.join(min(missing))}")

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, isolation_level=None, timeout=10)

    def _make_if_missing(self) -> None:
        """A file is empty only while it is being made. SQLite would take any such for a new one."""
        try:
            self.path.touch(0o600, exist_ok=False)
        except FileExistsError:
            while (found := self.path.stat()).st_size < _HEADER_BYTES:
                if abs(time.time() - found.st_mtime) > _MAKING_S:
                    raise DamagedStoreError("the file is empty") from None
                time.sleep(0.02)
            return
        try:
            with closing(self._connect()) as db:
                self._migrate(db)
        except BaseException:
            self.path.unlink()
            raise

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which is on the disk when the block ends."""
        with self.reading() as db, db:
            db.execute("BEGIN IMMEDIATE")
            yield db

    def _version(self, db: sqlite3.Connection) -> int:
        version: int = db.execute("PRAGMA user_version").fetchone()[0]
        if version > len(self._migrations):
            raise StoreError(f"{self.path} was written by a later dualdo; upgrade this one.")
        return version

    def _migrate(self, db: sqlite3.Connection) -> None:
        with db:
            db.execute("BEGIN IMMEDIATE")
            for statements in self._migrations[self._version(db) :]:
                for statement in statements:
                    db.execute(statement)
            db.execute(f"PRAGMA user_version = {len(self._migrations)}")
