"""Watches the small databases beside the history, whose damage would show only when needed."""

import time
from math import inf
from pathlib import Path

from config.alarm_defaults import CommonAlarm
from controllers.events import Condition
from edge.accounts.audit import audit_file
from edge.accounts.users import accounts_file
from edge.history.database import Database
from edge.history.store import StoreError
from edge.reports.storage import report_file

_LOOK_EVERY_S = 10.0
_READ_EVERY_S = 3600.0  # and whenever a file has changed


def databases(data_dir: Path) -> list[Database]:
    return [accounts_file(data_dir), audit_file(data_dir), report_file(data_dir)]


class FileWatch:
    """`check` reads the disk, and `conditions` does not."""

    def __init__(self, data_dir: Path) -> None:
        self._files = databases(data_dir)
        self._sound: dict[Path, object] = {}
        self._found: list[Condition] = []
        self._looked_at = self._read_at = -inf

    def conditions(self) -> list[Condition]:
        return self._found

    def check(self) -> None:
        now, found = time.monotonic(), []
        if now < self._looked_at + _LOOK_EVERY_S:
            return
        if now >= self._read_at + _READ_EVERY_S:
            self._sound, self._read_at = {}, now
        for file in self._files:
            try:
                if (mark := _mark(file.path)) != self._sound.get(file.path):
                    file.check()
                    self._sound[file.path] = mark
            except StoreError as error:
                found.append(Condition(CommonAlarm.DATA_FILE_DAMAGED, "", str(error)))
        self._found, self._looked_at = found, now


def _mark(path: Path) -> object:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
