"""Whether a report may be written where the user asks."""

import os
from pathlib import Path

from config.errors import InputError

_REPORT_STARTS = (b"<!DOCTYPE html", b"<?xml")


def require_writable(path: Path) -> None:
    """Checked first, so that no hours of work end in a report that cannot be saved.

    A report replaces only a report: `--report site.yaml` is an easy slip.
    """
    try:
        place = path if path.exists() else path.parent
        if path.is_dir() or not path.parent.is_dir() or not os.access(place, os.W_OK):
            fault = "give a file in a folder that you may write to"
        elif path.is_file() and _holds_other_work(path):
            fault = "it would overwrite a file that is no report; give another name"
        else:
            return
    except OSError as error:
        fault = str(error.strerror)
    raise InputError(f"Cannot write the report {path}: {fault}.")


def _holds_other_work(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(20)
    return bool(start) and not start.startswith(_REPORT_STARTS)
