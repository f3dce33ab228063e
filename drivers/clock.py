"""The PC's own time, and the wait for the next scan."""

import asyncio
import time


class SystemClock:
    lockstep = False

    def __init__(self) -> None:
        self._due: float | None = None

    def monotonic(self) -> float:
        return time.monotonic()

    def wall(self) -> float:
        return time.time()

    async def next_scan(self, period_s: float) -> float:
        due = (time.monotonic() if self._due is None else self._due) + period_s
        await asyncio.sleep(due - time.monotonic())
        late_s = max(time.monotonic() - due, 0.0)
        self._due = due + late_s // period_s * period_s  # missed scans are skipped, not made up
        return late_s
