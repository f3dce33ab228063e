"""Tells systemd that the service is up, and feeds its watchdog from the scan (sd_notify)."""

import os
import socket
import time
from contextlib import suppress
from math import inf
from typing import Self

_FEEDS_A_TIMEOUT = 10


class Watchdog:
    """A context manager. It does nothing unless systemd started this process, and never waits."""

    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address = f"\0{address[1:]}" if address.startswith("@") else address
        self._socket: socket.socket | None = None
        timeout_us = os.environ.get("WATCHDOG_USEC", "")
        ours = os.environ.get("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
        watched = ours and timeout_us.isdecimal()
        self._every_s = int(timeout_us) / 1e6 / _FEEDS_A_TIMEOUT if watched else inf
        self._fed_at: float | None = None

    def __enter__(self) -> Self:
        if self._address and (family := getattr(socket, "AF_UNIX", None)):
            self._socket = socket.socket(family, socket.SOCK_DGRAM)
            self._socket.setblocking(False)
        return self

    def __exit__(self, *_: object) -> None:
        if self._socket:
            self._send(b"STOPPING=1")
            self._socket.close()

    def scanned(self) -> None:
        """Call when a scan is complete, and from nowhere else."""
        now = time.monotonic()
        if self._fed_at is None:
            self._fed_at = now if self._send(b"READY=1") else None
        elif now - self._fed_at >= self._every_s and self._send(b"WATCHDOG=1"):
            self._fed_at = now

    def _send(self, message: bytes) -> bool:
        with suppress(OSError):  # the next scan tries again
            return bool(self._socket and self._socket.sendto(message, self._address))
        return False
