"""The data folder as one zip file, taken and put back while the service runs."""

import json
import logging
import os
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from config.errors import InputError
from edge.common import datadir
from edge.common.spreadsheet import replacing
from edge.history import store

log = logging.getLogger(__name__)

_MANIFEST = "dualdo-backup.json"
_FORMAT = 1
_PASSING = ("-wal", "-shm", "-journal", ".partial")
_DAMAGED_FOLDER = "damaged"
_COPY_BYTES = 1 << 20
_DAMAGE = (sqlite3.Error, store.DamagedStoreError, UnicodeDecodeError)

Progress = Callable[[float], None]


def back_up(
    data_dir: Path, target: Path, progress: Progress, warn: Callable[[str], None] = log.warning
) -> list[str]:
    """Write the backup and return the names in it. Each database is one consistent moment.

    A damaged one other than the history goes in as it is, where a restore does not look.
    """
    if not (data_dir / store.FILE_NAME).is_file():
        raise InputError(f"There is no history in {data_dir}; is that the data folder?")
    if target.exists():
        raise InputError(f"{target} already exists; give the backup another name.")
    if target.resolve().is_relative_to(data_dir.resolve()):
        raise InputError(f"Put the backup outside {data_dir}, and if you can on another disk.")
    files = {path.relative_to(data_dir).as_posix(): path for path in _data_files(data_dir)}
    manifest = {
        "format": _FORMAT,
        "dualdo": version("dualdo"),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    with replacing(target) as partial:
        partial.touch(0o600)  # it holds the accounts
        with partial.open("r+b") as stream:
            with zipfile.ZipFile(stream, "w", strict_timestamps=False) as archive:
                for name, path in list(files.items()):
                    if path.suffix != ".sqlite":
                        _add_file(archive, path, name)
                        continue
                    copy = Path(f"{partial}.copy")
                    if not (damage := _copy_database(path, copy, progress)):
                        archive.write(copy, name)
                    elif name == store.FILE_NAME:
                        raise InputError(f"Cannot back up {path}: {damage}.")
                    else:
                        _add_file(archive, files.pop(name), f"{_DAMAGED_FOLDER}/{name}")
                        warn(
                            f"{path} is damaged ({damage}), so a restore of this backup will lack "
                            "it. Run dualdo repair, and back up again."
                        )
                    copy.unlink(missing_ok=True)
                listed = {**manifest, "files": list(files)}
                archive.writestr(_MANIFEST, json.dumps(listed, indent=2))
            stream.flush()
            os.fsync(stream.fileno())
    return list(files)


def restore(source: Path, data_dir: Path, progress: Progress) -> bool:
    """Verify a backup and stage it. True if it is now in force, False if a service must restart.

    Nothing is deleted: what the backup replaces moves to a `before-restore-` folder.
    """
    with _open_archive(source) as archive:
        try:
            data_dir.mkdir(parents=True, exist_ok=True)
            with FileLock(data_dir / "restore.lock", blocking=False):
                _stage(archive, source, data_dir, progress)
        except Timeout:
            raise InputError(f"Another restore into {data_dir} is under way.") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, *_DAMAGE) as error:
            raise InputError(f"{source} is damaged ({error}); nothing was changed.") from None
        except OSError as error:
            raise InputError(f"Cannot restore into {data_dir}: {error.strerror}.") from None
    try:
        with datadir.claim(data_dir):
            return True
    except datadir.FolderInUseError:
        return False


def extract(source: Path, name: str, target: Path) -> None:
    """Copy one file out of a backup."""
    with _open_archive(source) as archive:
        try:
            if name not in (member.filename for member in _members(archive, source)):
                raise InputError(f"{source} holds no sound {name}; try an earlier backup.")
            with archive.open(name) as packed, target.open("wb") as stream:
                shutil.copyfileobj(packed, stream)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(f"{source} is damaged ({error}); try an earlier backup.") from None


def _data_files(data_dir: Path) -> Iterator[Path]:
    for entry in sorted(data_dir.iterdir()):
        if datadir.is_data(entry.name):
            for path in sorted(entry.rglob("*")) if entry.is_dir() else [entry]:
                if path.is_file() and not path.name.endswith(_PASSING):
                    yield path


def _add_file(archive: zipfile.ZipFile, path: Path, name: str) -> None:
    try:
        archive.write(path, name)
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _copy_database(path: Path, copy: Path, progress: Progress) -> str:
    """What damage was found; empty if there is none."""
    if not path.stat().st_size:
        return "the file is empty"
    try:
        with closing(store.open_for_reading(path)) as db, closing(sqlite3.connect(copy)) as out:
            # Without a transaction of its own, the copy would start again at each commit.
            db.execute("BEGIN")
            db.execute("SELECT count(*) FROM sqlite_master").fetchone()
            db.backup(
                out, pages=2000, progress=lambda _, left, total: progress(1 - left / max(total, 1))
            )
            db.execute("COMMIT")
            store.check_pages(out)
    except _DAMAGE as error:
        if store.is_damage(error):
            return str(error)
        raise InputError(f"Cannot back up {path}: {error}.") from None
    return ""


def _open_archive(source: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(source)
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError):
        raise InputError(f"{source} is not a dualdo backup, or is cut short.") from None


def _members(archive: zipfile.ZipFile, source: Path) -> list[zipfile.ZipInfo]:
    try:
        manifest = json.loads(archive.read(_MANIFEST))
        if manifest["format"] > _FORMAT:
            raise InputError(f"{source} was made by a later dualdo; upgrade this one first.")
        members = [archive.getinfo(name) for name in manifest["files"]]
        archive.getinfo(store.FILE_NAME)
    except (KeyError, ValueError, TypeError, RuntimeError):
        raise InputError(f"{source} is not a whole dualdo backup.") from None
    for name in manifest["files"]:
        parts = PurePosixPath(name).parts
        outside = not parts or name.startswith("/") or ".." in parts or set(name) & set("\\:")
        if outside or not datadir.is_data(parts[0]):
            raise InputError(f"{source} names {name!r}, which is no file of a data folder.")
    return members


def _stage(archive: zipfile.ZipFile, source: Path, data_dir: Path, progress: Progress) -> None:
    members = _members(archive, source)
    total, done = sum(member.file_size for member in members), 0
    for leftover in data_dir.glob("restore-partial-*"):
        shutil.rmtree(leftover)
    if total > shutil.disk_usage(data_dir).free:
        raise InputError(f"Restoring needs {total / 1e9:.1f} GB free in {data_dir}; make room.")
    with tempfile.TemporaryDirectory(prefix="restore-partial-", dir=data_dir) as scratch:
        folder = Path(scratch, "files")
        for member in members:
            path = folder / member.filename
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o666 if member.filename == store.FILE_NAME else 0o600)
            with archive.open(member) as packed, path.open("wb") as stream:
                while block := packed.read(_COPY_BYTES):
                    done += stream.write(block)
                    progress(done / total)
                stream.flush()
                os.fsync(stream.fileno())
            if path.suffix == ".sqlite":
                with closing(sqlite3.connect(path)) as db:
                    if member.filename == store.FILE_NAME:
                        store.format_version(db, source)
                    store.check_pages(db)
        _give_to_owner_of(data_dir, folder)
        staged = data_dir / datadir.STAGED_NAME
        if staged.exists():
            staged.rename(Path(scratch, "superseded"))
        folder.rename(staged)


def _give_to_owner_of(data_dir: Path, folder: Path) -> None:
    """Files restored under sudo must still be the service's to write."""
    owner = data_dir.stat()
    if hasattr(os, "chown") and owner.st_uid != folder.stat().st_uid:
        for path in [folder, *folder.rglob("*"), *data_dir.glob("*.lock")]:
            shutil.chown(path, owner.st_uid, owner.st_gid)
