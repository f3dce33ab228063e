"""Finding a damaged store, and putting it out of the way without losing it."""

import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from edge.history import documents
from edge.history.store import StoreError, check_pages, is_damage, open_for_reading


def set_aside(path: Path) -> Path:
    """Rename a database with its WAL, which may hold the newest data. Never overwrites."""
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    names = (f"{path.stem}-damaged-{stamp}{f'-{n}' if n else ''}.sqlite" for n in count())
    kept = next(path.with_name(name) for name in names if not path.with_name(name).exists())
    for suffix in ("", "-wal", "-shm", "-journal"):
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{kept}{suffix}")
    return kept if kept.exists() else path  # it had been deleted


def size_of(path: Path) -> int | None:
    """None if there is no such file."""
    try:
        return path.stat().st_size
    except OSError:
        return None


def salvage_documents(path: Path) -> dict[str, str]:
    """As many documents as can still be read from a store that does not open for writing."""
    found: dict[str, str] = {}
    # The second way needs no room on the disk, but does not see the WAL.
    for options in ("", "&immutable=1"):
        with suppress(sqlite3.Error, UnicodeError), closing(open_for_reading(path, options)) as db:
            db.execute("PRAGMA writable_schema = ON")  # overlooks other tables' broken definitions
            for name, text in filter(None, documents.load(db)):
                found.setdefault(name, text)
            break
    return found


class Inspection:
    """Reads the whole store in the background, as damage to old pages shows in no other way."""

    def __init__(self, path: Path, on_damage: Callable[[str], None]) -> None:
        self._path, self._on_damage = path, on_damage
        self._db: sqlite3.Connection | None = None
        self._thread = threading.Thread(target=self._run, name="history-inspection", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        while self._thread.is_alive():
            if db := self._db:
                with suppress(sqlite3.Error):
                    db.interrupt()
            self._thread.join(0.05)

    def _run(self) -> None:
        try:
            with closing(open_for_reading(self._path)) as self._db:
                check_pages(self._db)
        except (sqlite3.Error, StoreError, UnicodeError) as error:
            if is_damage(error):
                self._on_damage(str(error))
