"""Commands units of a running plant in the service's place, by the service's own handshake."""

import asyncio
import signal
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator, Mapping, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager

from config.errors import InputError
from config.plant import Plant
from config.signals import HEARTBEAT_WRAP, bindings
from drivers.field import Field
from edge.common.clock import Clock, ClockLost, SharedClock, SystemClock, require_virtual
from edge.common.wiring import Wiring

HANDSHAKE_S = 60.0
"""The longest wait for the PLC to follow the heartbeat."""

_WATCH_S = 12.0  # longer than the slowest scan that a service can have
_FIRST_POLL_S = 30.0
_BEATS_REMEMBERED = 600


class Stopped(Exception):
    """The work cannot go on, but the outputs can still be put back. The message says why."""


class Displaced(Exception):
    """The outputs are no longer ours, so nothing more may be written."""


def in_control(plant: Plant, *, write: bool) -> Plant:
    """Raises InputError unless the plant file or the user allows writing."""
    if plant.authority != "control" and not write:
        raise InputError(
            "This command moves equipment, and the plant file says authority: shadow. "
            "Add --write to allow it for this run."
        )
    return plant.model_copy(update={"authority": "control"})


class Takeover:
    """Each `scan` writes one set of commands, waits out the period and reads the plant again."""

    def __init__(self, plant: Plant, clock: Clock, field: Field) -> None:
        self.plant, self.clock = plant, clock
        self.values: dict[str, float] = {}
        """The good signals."""
        self.dt_s = 0.0
        self.elapsed_s = 0.0
        self._field = field
        self._wiring = Wiring(plant, ())
        self._tags = bindings(plant)
        self._read_at = clock.monotonic()
        self._beats: dict[str, deque[float]] = {}
        self._stop = ""
        self._restoring = False
        self._displaced = ""

    @property
    def stopping(self) -> bool:
        return bool(self._stop)

    def require_ours(self) -> None:
        if self._displaced:
            raise Displaced(self._displaced)

    def stop(self, why: str) -> None:
        """Make the next scan raise Stopped, unless it is restoring."""
        self._stop = self._stop or why

    @contextmanager
    def restoring(self) -> Iterator[None]:
        """A stop that is asked for meanwhile waits until the outputs are back."""
        before, self._restoring = self._restoring, True
        try:
            yield
        finally:
            self._restoring = before

    def explain(self, signal_name: str) -> str:
        return f"{signal_name} is not good: {self._field.explain(self._tags[signal_name])}"

    def write_fault(self) -> str:
        links = self._field.links().values()
        return next((link.write_error for link in links if link.write_error), "")

    async def claim(self, units: Sequence[str]) -> None:
        """Watch before writing. Raises Stopped unless each unit is granted and has no master."""
        beats = [f"{unit}.heartbeat" for unit in units]
        polls_s = [self.plant.tags[self._tags[beat]].poll_s or self.plant.scan_s for beat in beats]
        await self.scan({})
        found, until_s = dict(self.values), self.elapsed_s + _WATCH_S + max(polls_s)
        while self.elapsed_s < until_s:
            for unit, beat in zip(units, beats, strict=True):
                for needed in (beat, f"{unit}.remote", f"{unit}.supervised"):
                    if needed not in self.values:
                        raise Stopped(self.explain(needed))
                if self.values[beat] != found[beat]:
                    raise Stopped(f"the heartbeat of {unit} is moving; stop the service first")
                if self.values[f"{unit}.remote"] != 1.0:
                    raise Stopped(f"the PLC does not grant remote control of {unit}")
            await self.scan({})
        # Half a turn from the last master's count, so that its return cannot pass for our echo.
        self._beats = {
            unit: deque(
                [found[beat], (int(found[beat]) + HEARTBEAT_WRAP // 2) % HEARTBEAT_WRAP],
                _BEATS_REMEMBERED,
            )
            for unit, beat in zip(units, beats, strict=True)
        }

    def release(self) -> None:
        """Stop the heartbeats. The PLC falls back by itself."""
        self._beats = {}
        self._field.wish([])

    async def scan(self, commands: Mapping[str, Mapping[str, float]]) -> None:
        """`commands` are by unit. Only those of claimed units are written, with a heartbeat."""
        self.require_ours()
        own = {}
        for unit, beats in self._beats.items():
            if unit in commands:
                beats.append((beats[-1] + 1) % HEARTBEAT_WRAP)
                own[unit] = {**commands[unit], f"{unit}.heartbeat": beats[-1]}
        self._field.wish(self._wiring.wishes(own))
        if self.clock.lockstep:
            await self._field.write()
        try:
            await self.clock.next_scan(self.plant.scan_s)
        except ClockLost as error:
            self._displaced = str(error)
        else:
            await self._read()
        if self._displaced:
            self.release()
        self.require_ours()
        if self._stop and not self._restoring:
            raise Stopped(self._stop)

    async def _read(self) -> None:
        if self.clock.lockstep:
            await self._field.read()
        before, self.values = self.values, self._wiring.signals(self._field.frame())
        self.dt_s = (now := self.clock.monotonic()) - self._read_at
        self._read_at = now
        self.elapsed_s += self.dt_s
        for unit, beats in self._beats.items():
            beat = self.values.get(name := f"{unit}.heartbeat")
            if beat is not None and beat != before.get(name, beat) and beat not in beats:
                self._displaced = f"another program has begun to command {unit}"


@asynccontextmanager
async def taking_over(plant: Plant, clock_address: str | None) -> AsyncIterator[Takeover]:
    """Inside, Ctrl-C, SIGTERM and a closed terminal each ask for an orderly stop."""
    async with AsyncExitStack() as stack:
        clock: Clock = SystemClock()
        if clock_address:
            require_virtual(plant)
            clock = shared = await SharedClock.connect(clock_address)
            stack.callback(shared.close)
        field = Field(plant.devices, plant.tags, scan_s=plant.scan_s, time=clock)
        stack.push_async_callback(field.close)
        if not clock.lockstep:
            field.start()
            deadline = time.monotonic() + _FIRST_POLL_S
            while time.monotonic() < deadline:
                if all(link.up or link.error for link in field.links().values()):
                    break
                await asyncio.sleep(0.05)
        takeover = Takeover(plant, clock, field)
        stack.enter_context(_on_signals(lambda: takeover.stop("interrupted")))
        yield takeover


@contextmanager
def _on_signals(action: Callable[[], None]) -> Iterator[None]:
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # each system lacks one of the last two
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda *_: action()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
