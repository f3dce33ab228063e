"""The notify protocol, against a socket that stands in for systemd's, and the unit file."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import pytest

from edge.startup.systemd import Watchdog
from tests.support import ROOT, need_program

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="systemd is Linux's")


@pytest.fixture(params=["path", "abstract"])
def heard(request, monkeypatch):
    """Gives the messages that have come since it was last called."""
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager,
    ):
        name = f"{folder}/notify"
        manager.bind(name if request.param == "path" else f"\0{name}")
        manager.setblocking(False)
        monkeypatch.setenv("NOTIFY_SOCKET", name if request.param == "path" else f"@{name}")
        monkeypatch.setenv("WATCHDOG_USEC", "30000000")
        monkeypatch.setenv("WATCHDOG_PID", str(os.getpid()))

        def messages():
            found = []
            with suppress(BlockingIOError):
                while True:
                    found.append(manager.recv(100).decode())
            return found

        yield messages


def scan_at(watchdog, monkeypatch, seconds):
    for second in seconds:
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic", lambda second=second: second)
            watchdog.scanned()


def test_only_scans_make_it_ready_and_feed_it(heard, monkeypatch):
    with Watchdog() as watchdog:
        assert heard() == []
        scan_at(watchdog, monkeypatch, range(8))
        assert heard() == ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]
    assert heard() == ["STOPPING=1"]


def test_another_process_s_watchdog_is_not_fed(heard, monkeypatch):
    monkeypatch.setenv("WATCHDOG_PID", str(os.getpid() + 1))
    with Watchdog() as watchdog:
        scan_at(watchdog, monkeypatch, range(8))
        assert heard() == ["READY=1"]


def test_a_manager_that_does_not_read_never_holds_up_the_scan(heard, monkeypatch):
    with Watchdog() as watchdog:
        scan_at(watchdog, monkeypatch, range(0, 30000, 3))
        assert 0 < len(heard()) < 10000
        scan_at(watchdog, monkeypatch, [30003])
        assert heard() == ["WATCHDOG=1"]


def test_systemd_finds_no_fault_in_the_unit(tmp_path):
    analyze = need_program("systemd-analyze", "systemd")
    text = (ROOT / "deploy" / "dualdo.service").read_text(encoding="utf-8")
    unit = tmp_path / "dualdo.service"
    unit.write_text(text.replace("/opt/dualdo/current/bin/dualdo", sys.executable), "utf-8")
    done = subprocess.run([analyze, "verify", unit], capture_output=True, text=True, check=False)
    assert (done.returncode, "dualdo.service" in done.stderr) == (0, False), done.stderr
