"""Starts the service's parts in order, and stops them in reverse on Ctrl-C or SIGTERM."""

import asyncio
import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

from config.plant import Plant
from controllers.events import Condition, Event
from edge.alarms.notify import Notifier
from edge.clock import Clock, SharedClock, SystemClock, require_virtual
from edge.datadir import claim, refuse_demo_folder
from edge.history.recorder import Recorder
from edge.logs import logging_to
from edge.reload.reloader import Reloader
from edge.service import Service, View
from edge.systemd import Watchdog
from edge.web.server import serving

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8080
_THREAD_SWITCH_S = 0.001  # the longest that a busy page can keep the scan from its turn


def run(
    plant: Plant,
    *,
    data_dir: Path,
    host: str = DEFAULT_HOST,
    port: int = DEFAULT_PORT,
    clock_address: str | None = None,
    on_ready: Callable[[str], None] = print,
    source: str | None = None,
    rejected: str = "",
) -> None:
    """Run until told to stop. `on_ready` gets the page's address once the first scan is done.

    `source` is the file that `dualdo apply` reads again. `rejected` says what is wrong with it,
    if `plant` is an earlier one.
    """

    async def serve(stack: ExitStack) -> None:
        clock: Clock = SystemClock()
        if clock_address:
            clock = shared = await SharedClock.connect(clock_address)
            stack.callback(shared.close)
        recorder = Recorder(
            data_dir,
            plant_name=plant.name,
            settings=plant.history,
            influxdb=plant.influxdb,
            units={},  # the service describes its tags
            timezone=plant.timezone,
        )
        service = Service(plant, clock, stack.enter_context(recorder), data_dir)
        notifying = stack.enter_context(_Notifying(service))
        url = stack.enter_context(serving(service, host, port))
        if plant.scada:
            from edge.scada.bridge import Bridge

            service.add_conditions(stack.enter_context(Bridge(service, plant.scada)).conditions)
        reloader = stack.enter_context(Reloader(service, source, notifying.vet, rejected))
        service.add_conditions(reloader.conditions)
        watchdog = stack.enter_context(Watchdog())
        service.add_listener(lambda *_: watchdog.scanned())
        service.add_listener(lambda *_: None if service.timing.scans else on_ready(url))
        gc.freeze()  # a full collection of all that start-up made would hold up a scan
        await service.run()

    async def main() -> None:
        with _cancelled_by_signals(), ExitStack() as stack:
            await serve(stack)

    if clock_address:
        require_virtual(plant)
    sys.setswitchinterval(_THREAD_SWITCH_S)
    with claim(data_dir), logging_to(data_dir), suppress(asyncio.CancelledError):
        if not clock_address:
            refuse_demo_folder(data_dir)
        asyncio.run(main())


class _Notifying:
    """The notifier of the plant in force. While one makes way for the next, events wait."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._notifier = Notifier(service.plant, service.data_dir)
        self._changing = threading.Lock()
        self._waiting: list[tuple[list[Event], float]] = []

    def __enter__(self) -> Self:
        self._notifier.__enter__()
        self._service.add_conditions(self._conditions)
        self._service.add_listener(self._send)
        self._service.add_follower(self._renew)
        return self

    def __exit__(self, *_: object) -> None:
        with self._changing:
            self._notifier.__exit__()

    def vet(self, plant: Plant) -> None:
        Notifier(plant, self._service.data_dir)

    def _conditions(self) -> list[Condition]:
        return self._notifier.conditions()

    def _send(self, view: View, events: list[Event]) -> None:
        self._waiting.append((events, view.frame.time))
        if self._changing.acquire(blocking=False):
            try:
                while self._waiting:
                    self._notifier.send(*self._waiting.pop(0))
            finally:
                self._changing.release()

    def _renew(self) -> None:
        with self._changing:
            self._notifier.__exit__()  # first, as the next one takes up its outbox
            self._notifier = Notifier(self._service.plant, self._service.data_dir).__enter__()


@contextmanager
def _cancelled_by_signals() -> Iterator[None]:
    """Only the first signal counts, so that an impatient second one cannot cut the flush short."""
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    assert task is not None

    def stop(*_: object) -> None:
        loop.call_soon_threadsafe(lambda: task.cancelling() or task.cancel())

    names = ("SIGINT", "SIGTERM", "SIGBREAK")  # the last is Windows's Ctrl-Break
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
