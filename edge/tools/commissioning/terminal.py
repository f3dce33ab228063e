"""Talks to the person at the keyboard without ever holding up a scan."""

import os
import sys
import threading
import unicodedata
from concurrent.futures import Future
from contextlib import suppress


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
