"""Tells the person on call. Each target has a thread, so a dead one delays nothing else."""

import hashlib
import logging
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Self

from config.alarm_defaults import CommonAlarm
from config.alarms import PRIORITIES, Email, Webhook
from config.errors import InputError
from config.plant import Plant
from controllers.events import Condition, Event
from edge.alarms.messages import Message, Notice, compose
from edge.alarms.outbox import Outbox
from edge.alarms.senders import DeliveryError, EmailSender, WebhookSender
from edge.common.faults import WatchedThread

log = logging.getLogger(__name__)

FOLDER_NAME = "outbox"
_LASTING_FAILURES = 4
_MOST_DOUBLINGS = 5
_STOP_WAIT_S = 2.0


def _sender(plant: Plant, name: str, target: Webhook | Email) -> Callable[[Message], str]:
    try:
        if isinstance(target, Webhook):
            return WebhookSender(plant.name, target).deliver
        return EmailSender(target).deliver
    except InputError as error:
        section = "webhooks" if isinstance(target, Webhook) else "emails"
        raise InputError(f"alarms.{section}.{name}: {error}") from None


class _Courier:
    def __init__(self, plant: Plant, name: str, target: Webhook | Email, folder: Path) -> None:
        self.name, self._plant, self._target = name, plant, target
        self._deliver = _sender(plant, name, target)
        self._outbox = Outbox(folder / f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.json")
        self._arrivals: SimpleQueue[list[Notice]] = SimpleQueue()
        self._lock = threading.Lock()  # over the outbox, which `stop` may have to fill
        self._stopping = False
        self._failures = 0
        self.fault = ""
        self.thread = WatchedThread("alarm-notifier", self._run)

    def offer(self, notices: list[Notice]) -> None:
        wanted = PRIORITIES[PRIORITIES.index(self._target.min_priority) :]
        notices = [
            notice
            for notice in notices
            if notice.priority in wanted and (self._target.cleared or notice.transition == "raised")
        ]
        if notices:
            self._arrivals.put(notices)

    def stop(self) -> None:
        """Whatever the thread is stuck in, all that was offered is on disk afterwards."""
        self._stopping = True
        self._take_arrivals([])
        self._arrivals.put([])
        self.thread.join(_STOP_WAIT_S)

    def _take_arrivals(self, notices: list[Notice]) -> None:
        with self._lock:
            try:
                while True:
                    notices = notices + self._arrivals.get_nowait()
            except Empty:
                if notices:
                    self._outbox.add(notices)

    def _run(self) -> None:
        due = 0.0
        while not self._stopping:
            wait_s = max(due - monotonic(), 0.0) if self._outbox.notices else None
            with suppress(Empty):
                self._take_arrivals(self._arrivals.get(timeout=wait_s))
            if self._outbox.notices and monotonic() >= due and not self._stopping:
                due = self._attempt() + monotonic()

    def _attempt(self) -> float:
        """Send all that waits as one message, and return the time until the next may go."""
        target, outbox = self._target, self._outbox
        sent = outbox.notices
        try:
            self.fault = self._deliver(compose(self._plant, target.language, sent, outbox.dropped))
        except DeliveryError as error:
            return max(self._failed(str(error)), error.wait_s)
        except Exception as error:  # the thread must outlive a bug, and the alarm must tell of it
            return self._failed(type(error).__name__, error)
        if self._failures:
            log.info("%s: alarm messages are getting out again", self.name)
        self._failures = 0
        with self._lock:
            if outbox.notices is sent:
                outbox.clear()
        return target.gather_s

    def _failed(self, cause: str, bug: Exception | None = None) -> float:
        if not self._failures:
            log.warning("%s: cannot send alarms; will retry: %s", self.name, cause, exc_info=bug)
        self._failures += 1
        if self._failures >= _LASTING_FAILURES:
            self.fault = cause
        return self._target.retry_s * 2.0 ** min(self._failures - 1, _MOST_DOUBLINGS)


class Notifier:
    """A context manager. Raises InputError for a missing secret or certificate.

    A message arrives at least once: one whose receipt was lost is sent again.
    """

    def __init__(self, plant: Plant, data_dir: Path) -> None:
        targets: dict[str, Webhook | Email] = {**plant.alarms.webhooks, **plant.alarms.emails}
        folder = data_dir / FOLDER_NAME
        self._couriers = [_Courier(plant, name, target, folder) for name, target in targets.items()]

    def __enter__(self) -> Self:
        for courier in self._couriers:
            courier.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        for courier in self._couriers:
            courier.stop()

    def check(self) -> None:
        """Raise whatever has ended a target's thread."""
        for courier in self._couriers:
            courier.thread.check()

    def send(self, events: Iterable[Event], time: float) -> None:
        """Never waits. Give it all of a scan's events; it picks the alarms that rose or cleared."""
        notices = [
            Notice.model_validate({**event.detail, "unit": event.unit, "time": time})
            for event in events
            if event.kind == "alarm" and event.detail["transition"] in ("raised", "cleared")
        ]
        for courier in self._couriers:
            courier.offer(notices)

    def conditions(self) -> list[Condition]:
        return [
            Condition(CommonAlarm.NOTIFY_FAILED, c.name, c.fault) for c in self._couriers if c.fault
        ]
