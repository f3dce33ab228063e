"""The virtual plant's time: free at its speed, or in lockstep with one service."""

import asyncio
import math
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from simulators.virtual_plc.image import Image

_TICK_S = 0.05
_FASTEST_ALONE = 1000.0
_LONGEST_STEP_S = 3600.0
_CATCH_UP_S = 0.5  # real time lost beyond this is not made up
_RECONNECT_S = 15.0  # more than a driver's back-off


class VirtualClock:
    """Also an edge.common.clock.Clock, for a service or a Field in the same process."""

    lockstep = True

    def __init__(
        self, image: Image, advance: Callable[[float], Awaitable[None]], speed: float
    ) -> None:
        self._image = image
        self._advance = advance
        self._speed = speed
        self._turn = asyncio.Lock()
        self._was_shared = False
        self._due = 0.0
        self._mended_at = -math.inf

    def monotonic(self) -> float:
        return self._image.sim.time

    def wall(self) -> float:
        return self._image.sim.time

    @property
    def shared(self) -> bool:
        return self._turn.locked()

    async def next_scan(self, period_s: float) -> float:
        """Run the plant for one period, no faster than its speed."""
        now = time.monotonic()
        speed = self._speed
        if self._awaiting_a_client(now):
            speed = min(speed, max(period_s, 1.0))  # real time, or a scan a second
        self._due = max(self._due, now - _CATCH_UP_S) + period_s / speed
        await asyncio.sleep(self._due - now)
        await self._advance(period_s)
        return 0.0

    async def run_alone(self, *, wait: bool) -> None:
        """Keep the plant going while no service shares the clock; with `wait`, once one has."""
        speed = min(self._speed, _FASTEST_ALONE)
        while True:
            began = time.monotonic()
            await asyncio.sleep(_TICK_S)
            if not self.shared and (self._was_shared or not wait):
                await self._advance(speed * min(time.monotonic() - began, _CATCH_UP_S))

    async def share(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """The other end of a SharedClock. A second service waits for the first to go."""
        async with self._held():
            with suppress(OSError, ValueError):
                while True:
                    writer.write(f"{self.wall()!r}\n".encode("ascii"))
                    period_s = float(await reader.readline())
                    if not 0 <= period_s <= _LONGEST_STEP_S:
                        return
                    await self.next_scan(period_s)

    @asynccontextmanager
    async def _held(self) -> AsyncIterator[None]:
        async with self._turn:
            self._was_shared, self._due = True, time.monotonic()
            yield

    def _awaiting_a_client(self, now: float) -> bool:
        """A driver backs off in real time, which at speed would add hours to a cut link."""
        image = self._image
        if image.unheard <= image.links_down:
            self._mended_at = now
        elif now - self._mended_at > _RECONNECT_S:
            image.unheard &= image.links_down
        return not image.unheard <= image.links_down
