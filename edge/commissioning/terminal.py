"""Talks to the person at the keyboard without ever holding up a scan."""

import os
import sys
import threading
import unicodedata
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from config.errors import InputError

_REPORT_STARTS = (b"<!DOCTYPE html", b"<?xml")


def say(text: str, end: str = "\n") -> None:
    """On stderr, which leaves stdout to --json. A closed terminal must not stop a restore."""
    with suppress(OSError, ValueError):
        print(text, end=end, file=sys.stderr, flush=True)


def ask(question: str) -> Future[str]:
    """The first letter of the answer, in lower case; `q` at the end of the input."""
    answer: Future[str] = Future()

    def listen() -> None:
        # Unbuffered: a thread left waiting in sys.stdin would hold its lock at exit.
        line = b""
        with suppress(OSError):
            while not line.endswith(b"\n") and (byte := os.read(0, 1)):
                line += byte
        text = unicodedata.normalize("NFKC", line.decode(errors="replace")) if line else "q"
        answer.set_result(text.strip().lower()[:1])

    say(question, end=" ")
    threading.Thread(target=listen, daemon=True).start()
    return answer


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
