"""Mends a damaged accounts, audit or reports file. The damaged one is kept."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from config.errors import InputError
from edge.history.backup import extract
from edge.history.damage import set_aside
from edge.history.database import Database
from edge.history.store import DamagedStoreError, open_for_reading
from edge.startup.datafiles import databases

_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table'"


def repair(data_dir: Path, backup: Path | None) -> Iterator[str]:
    """Yields what was done, in lines for the user. A sound file is left alone."""
    if not data_dir.is_dir():
        raise InputError(f"There is no data folder {data_dir}; give the service's --data-dir.")
    for file in databases(data_dir):
        try:
            file.check()
        except DamagedStoreError:
            try:
                yield from _rebuild(file, backup)
            except OSError as error:
                raise InputError(f"Cannot repair {file.path}: {error.strerror}.") from None


def _rebuild(file: Database, backup: Path | None) -> list[str]:
    path, lines = file.path, []
    with tempfile.TemporaryDirectory(prefix="restore-repair-", dir=path.parent) as scratch:
        fresh, earlier = file.at(Path(scratch, path.name)), Path(scratch, "earlier.sqlite")
        if backup:
            extract(backup, path.name, earlier)
        with fresh.writing() as db:
            for (table,) in db.execute(_TABLES).fetchall():
                if _count(db, table):  # the format itself fills it
                    continue
                whole = _copy_rows(path, db, table)
                line = f"  {table}: {(read := _count(db, table)):,} rows read"
                if not whole and backup and _copy_rows(earlier, db, table):
                    line += f", and {_count(db, table) - read:,} taken from the backup"
                lines.append(line if whole else f"{line}; others may be lost")
        owner = path.stat()
        if hasattr(os, "chown") and owner.st_uid != fresh.path.stat().st_uid:  # under sudo
            shutil.chown(fresh.path, owner.st_uid, owner.st_gid)
        kept = set_aside(path)
        fresh.path.replace(path)
    return [f"Made {path.name} again. The damaged file is kept as {kept.name}.", *lines]


def _copy_rows(source: Path, db: sqlite3.Connection, table: str) -> bool:
    """From each end as far as the damage. True if the whole table could be read."""
    columns = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
    select = f"SELECT {', '.join(columns)} FROM {table}"
    insert = f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(columns))})"
    for way in ("ASC", "DESC"):
        rows, whole = [], False
        with suppress(sqlite3.Error, UnicodeError), closing(open_for_reading(source)) as old:
            old.execute("PRAGMA writable_schema = ON")  # overlooks a file that is cut short
            for row in old.execute(f"{select} ORDER BY rowid {way}"):
                rows.append(row)
            whole = True
        db.executemany(insert, rows)
        if whole:
            return True
    return False


def _count(db: sqlite3.Connection, table: str) -> int:
    return int(db.execute(f"SELECT count(*) FROM {table}").fetchone()[0])
