"""The scan loop: samples in, commands out, and everything else told afterwards."""

import logging
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from config.errors import InputError
from config.plant import Plant
from controllers.events import Condition, Event
from controllers.orders import BaseOrder, Order, Refusal
from controllers.plant import PlantController, Request
from drivers.field import Link
from drivers.samples import Frame
from edge.alarms.orders import AlarmOrder
from edge.alarms.system import AlarmSystem
from edge.clock import Clock, require_virtual
from edge.history.recorder import Health, Recorder
from edge.reload import changeover
from edge.replay.recording import Recording, Shelf
from edge.requests import Outcome, Requests, Ticket, answer
from edge.schedule import Calendar, LocalTime, timed_orders
from edge.settings import changes
from edge.timing import ScanTiming
from edge.wiring import Wiring

log = logging.getLogger(__name__)

_SAVE_EVERY_S = 5.0  # and with every event; between them only timers and totals move
_LONGEST_DOWNTIME_S = 30 * 86400.0  # outlasts every timer, so a wild clock does no more than this
_SCANS_BEFORE_JOBS = 10  # for the handshake, or a job due during a restart would be refused


@dataclass(frozen=True)
class View:
    """The plant as of one scan. Any thread may read it."""

    frame: Frame
    status: dict[str, object]
    alarms: list[dict[str, object]]
    links: dict[str, Link]
    history: Health


class Service:
    """Add conditions and listeners before `run`. `submit` and `view` are for any thread."""

    def __init__(self, plant: Plant, clock: Clock, recorder: Recorder, data_dir: Path) -> None:
        self.clock, self.data_dir = clock, data_dir
        self._recorder = recorder
        self._field = changeover.field_of(plant, clock)
        self._tapes = Shelf(data_dir, plant.history.max_disk_gb)
        self._adopt(plant, recorder.load("controllers"), recorder.load("alarms"), "start")
        self._local_time = LocalTime(plant.zone)
        self._requests = Requests()
        self._offered: deque[tuple[Plant, bool, Future[None]]] = deque()
        self._jobs: dict[str, tuple[str, Callable[[], object]]] = {}
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="jobs")
        self._sources: list[Callable[[], Iterable[Condition]]] = []
        self._listeners: list[Callable[[View, list[Event]], None]] = []
        self._followers: list[Callable[[], None]] = []
        self._broken: dict[str, str] = {}
        self._unfollowed = False
        self._scanned_at: float | None = None
        self._saved_at = 0.0
        self.timing = ScanTiming(plant.scan_s)
        self.view: View | None = None
        self.add_daily_job("prune", "03:10", recorder.prune)

    def _adopt(
        self, plant: Plant, state: str | None, alarms: str | None, cause: Literal["start", "apply"]
    ) -> None:
        controller = PlantController(plant, state)
        wiring = Wiring(plant, controller.indicators())
        recording = Recording(self._tapes, plant, controller, [*wiring.units], cause)
        self._alarms, self._timed_orders = AlarmSystem(plant, alarms), timed_orders(plant)
        self._controller, self._wiring, self._recording = controller, wiring, recording
        self.plant = plant  # last, as other threads take it for the sign of a change
        self._recorder.describe(self.units, self.simulated)

    @property
    def units(self) -> dict[str, str]:
        """The engineering unit of each tag in a view's frame."""
        return self._wiring.units

    @property
    def simulated(self) -> frozenset[str]:
        """The tags whose values come from the virtual plant."""
        tags = self.plant.tags
        marked = self.units if self.clock.lockstep else (n for n in tags if tags[n].simulated)
        return frozenset(marked)

    def submit(self, item: Order | AlarmOrder | Event, by: str) -> Future[Outcome]:
        """Carry out an order, or record an event, at the next scan. Resolves once it is stored."""
        return self._requests.submit(item, by)

    def apply(self, plant: Plant) -> Future[None]:
        """Change to these settings between two scans, or fail with InputError and change nothing.

        From any thread, but one plant at a time. What needs a restart is refused at once.
        """
        found = changes(self.plant, plant)
        changeover.refuse_restart_only(found)
        if self.clock.lockstep:
            require_virtual(plant)
        rewired = any(change.keys[0] in changeover.OF_THE_FIELD for change in found)
        done: Future[None] = Future()
        self._offered.append((plant, rewired or [*plant.tags] != [*self.plant.tags], done))
        return done

    def explain(self, tag: str) -> str:
        """Why a device's tag is not good; empty for any other."""
        return self._field.explain(tag) if tag in self.plant.tags else ""

    def add_daily_job(self, name: str, at: str, job: Callable[[], object]) -> None:
        """The job runs in a worker thread, at this local time. It replaces one of its name."""
        self._jobs = self._jobs | {name: (at, job)}

    def add_conditions(self, source: Callable[[], Iterable[Condition]]) -> None:
        """The source is called in every scan, so it must not wait for anything."""
        self._sources.append(source)

    def add_listener(self, listener: Callable[[View, list[Event]], None]) -> None:
        """The listener is called after every scan, so it must not wait for anything."""
        self._listeners.append(listener)

    def add_follower(self, follower: Callable[[], None]) -> None:
        """The follower is called in a worker thread after `apply` has changed `plant`."""
        self._followers.append(follower)

    async def run(self) -> None:
        """Scan until cancelled. The heartbeats then stop, and the PLC falls back by itself."""
        self._set_calendar(self._recorder.load("calendar"))
        self.submit(Event("service", "", {"state": "started"}), "")
        self._tapes.start()
        clock, late_s = self.clock, 0.0
        try:
            await changeover.connect(self._field, clock)
            while True:
                if self._offered:
                    await self._take_up(*self._offered[0])
                    self._offered.popleft()
                if clock.lockstep:
                    await self._field.read()
                started = time.perf_counter()
                self._scan()
                self.timing.note(late_s, time.perf_counter() - started)
                if clock.lockstep:
                    await self._field.write()
                late_s = await clock.next_scan(self.plant.scan_s)
        finally:
            self._stop()
            await self._field.close()

    def _set_calendar(self, saved: str | None) -> None:
        self._scheduled_jobs = jobs = self._jobs
        times = {name: at for name, (at, _) in (*self._timed_orders.items(), *jobs.items())}
        self._calendar = Calendar(times, self.plant.zone, saved)

    async def _take_up(self, plant: Plant, rewired: bool, done: Future[None]) -> None:
        """The new controllers start from the old ones' saved state and the equipment's feedback."""
        old, state, alarms = self.plant, self._controller.save(), self._alarms.save()
        try:
            PlantController(plant, state), AlarmSystem(plant, alarms)  # before any link is cut
            if rewired:
                self._field, why = await changeover.change_over(self._field, old, plant, self.clock)
                if why:
                    raise InputError(why)
        except Exception as error:
            if not self.clock.lockstep:
                self._field.start()  # again, if the changeover had closed it before it failed
            done.set_exception(error)
            return
        self._recording.flush()
        self._adopt(plant, state, alarms, "apply")
        self._set_calendar(self._calendar.save())
        self.timing.period_s = plant.scan_s
        self._unfollowed = True
        done.set_result(None)

    def _scan(self) -> None:
        frame = self._field.frame()
        elapsed_s = self._elapsed_s(frame.time)
        self._start_due_jobs(frame.time)
        tickets = self._requests.take()
        orders = [(t, Request(t.item, t.by)) for t in tickets if isinstance(t.item, BaseOrder)]
        requests = [request for _, request in orders]
        result = self._controller.scan(
            self._wiring.signals(frame), elapsed_s, *self._local_time.at(frame.time), requests
        )
        self._field.wish(self._wiring.wishes(result.commands))

        for (ticket, _), refusal in zip(orders, result.refusals, strict=True):
            ticket.refusal = refusal
        events = [t.item for t in tickets if isinstance(t.item, Event)] + result.events
        frame = self._wiring.with_computed(frame, self._controller.indicators())
        links, health = self._field.links(), self._recorder.health()
        with self._contained("tapes"):
            self._recording.add(frame, elapsed_s, requests, result.commands)
        with self._contained("alarms"):
            events += self._obey_alarm_orders(tickets)
            events += self._alarms.update(frame, elapsed_s, self._conditions(), links, health)
        self.view = View(frame, self._controller.status(), self._alarms.view(), links, health)
        self._record(frame, events, tickets)
        for n, listener in enumerate(self._listeners):
            with self._contained(f"listener {n + 1}"):
                listener(self.view, events)
        if self._unfollowed:
            self._unfollowed = False
            for n, follower in enumerate(self._followers):
                self._worker.submit(self._run_job, f"follower {n + 1}", follower)

    def _elapsed_s(self, wall: float) -> float:
        """By the monotonic clock, except over a restart, which only the wall clock spans."""
        last, self._scanned_at = self._scanned_at, self.clock.monotonic()
        if last is not None:
            return self._scanned_at - last
        return min(max(wall - (self._recorder.last_time() or wall), 0.0), _LONGEST_DOWNTIME_S)

    def _start_due_jobs(self, now: float) -> None:
        if self._jobs is not self._scheduled_jobs:
            self._set_calendar(self._calendar.save())
        for name in self._calendar.due(now) if self.timing.scans >= _SCANS_BEFORE_JOBS else ():
            if name in self._timed_orders:
                self.submit(self._timed_orders[name][1], "calendar")
            else:
                self._worker.submit(self._run_job, name, self._jobs[name][1])

    def _run_job(self, name: str, job: Callable[[], object]) -> None:
        with self._contained(name):
            job()

    def _obey_alarm_orders(self, tickets: list[Ticket]) -> list[Event]:
        events = []
        for ticket in tickets:
            if not isinstance(ticket.item, BaseOrder | Event):
                try:
                    events += self._alarms.obey(ticket.item, ticket.by)
                except Refusal as refusal:
                    ticket.refusal = refusal
        return events

    def _conditions(self) -> Iterator[Condition]:
        yield from self._controller.conditions()
        if self.timing.overrunning:
            yield Condition("scan-overrun", "")
        if broken := self._broken.copy():
            yield Condition("service-fault", "", "; ".join(f"{k}: {v}" for k, v in broken.items()))
        if self._tapes.error:
            yield Condition("service-fault", "", f"tapes: {self._tapes.error}")
        for n, source in enumerate(self._sources):
            found: list[Condition] = []
            with self._contained(f"conditions {n + 1}"):
                found += source()
            yield from found

    @contextmanager
    def _contained(self, part: str) -> Iterator[None]:
        """A fault in anything but control is logged once, and the scan goes on."""
        try:
            yield
        except Exception as error:
            if part not in self._broken:
                log.exception("%s failed", part)
            self._broken[part] = f"{type(error).__name__}: {error}"
        else:
            self._broken.pop(part, None)

    def _record(self, frame: Frame, events: list[Event], tickets: list[Ticket]) -> None:
        documents = None
        if events or self.clock.monotonic() - self._saved_at >= _SAVE_EVERY_S:
            self._saved_at = self.clock.monotonic()
            documents = {
                "controllers": self._controller.save(),
                "alarms": self._alarms.save(),
                "calendar": self._calendar.save(),
            }
        stored = self._recorder.record(frame, events, documents)
        if tickets:
            stored.add_done_callback(lambda done: answer(tickets, stored=not done.exception()))

    def _stop(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)
        tickets = self._requests.take()
        for ticket in tickets:
            ticket.refusal = Refusal("stopping", "the service is stopping")
        answer(tickets, stored=False)
        for *_, done in self._offered:
            done.cancel()
        if self.view:
            self._record(self.view.frame, [Event("service", "", {"state": "stopped"})], [])
        self._recording.flush()
        self._tapes.close()
