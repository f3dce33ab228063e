"""The service's time: the PC's own, or a faster one shared with the virtual plant."""

import asyncio
from typing import Protocol

from config.devices import Device
from config.errors import InputError
from config.hosts import is_loopback
from config.plant import Plant
from config.wording import listed
from drivers.clock import SystemClock as SystemClock
from drivers.samples import TimeSource


class Clock(TimeSource, Protocol):
    lockstep: bool
    """Time stands still during a scan, so the scan itself waits for its reads and writes."""

    async def next_scan(self, period_s: float) -> float:
        """Wait until the next scan is due, and return how late it is."""


def require_virtual(plant: Plant) -> None:
    """Call before sharing a clock: on real equipment, a fast one would shorten every timer."""
    unmarked = dict.fromkeys(tag.device for tag in plant.tags.values() if not tag.simulated)
    if real := [name for name in unmarked if not _on_this_pc(plant.devices[name])]:
        raise InputError(
            f"--clock is for the virtual plant alone, and {listed(real)} may be real equipment. "
            "Use the file that dualdo virtual-plant --save-copy writes, or leave out --clock."
        )


def _on_this_pc(device: Device) -> bool:
    return not device.is_serial and is_loopback(device.endpoint[0])


class ClockLost(Exception):
    """The virtual plant has gone, and its time with it."""


class SharedClock:
    """The virtual plant's time, which moves one scan at a time when the service asks.

    The protocol is lines of ASCII over TCP. The plant sends its Unix time on connection. The
    service sends a number of seconds; the plant runs that long and sends its time again.
    """

    lockstep = True

    def __init__(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, now: float
    ) -> None:
        self._reader, self._writer, self._now = reader, writer, now

    @classmethod
    async def connect(cls, address: str) -> "SharedClock":
        host, _, port = address.rpartition(":")
        try:
            async with asyncio.timeout(30):
                reader, writer = await asyncio.open_connection(host or "127.0.0.1", int(port))
                return cls(reader, writer, float(await reader.readline()))
        except (OSError, ValueError, OverflowError):
            raise InputError(
                f"no virtual plant shares its clock at {address}; "
                "give the HOST:PORT that dualdo virtual-plant printed"
            ) from None

    def monotonic(self) -> float:
        return self._now

    def wall(self) -> float:
        return self._now

    async def next_scan(self, period_s: float) -> float:
        try:
            self._writer.write(f"{period_s!r}\n".encode("ascii"))
            self._now = float(await self._reader.readline())
        except (OSError, ValueError):
            raise ClockLost("the virtual plant has stopped, and its clock with it") from None
        return 0.0

    def close(self) -> None:
        self._writer.close()
