"""Has the server report changes, and notices when it stops."""

import math
from collections.abc import Awaitable, Callable, Mapping
from time import monotonic as real_time
from typing import cast

from asyncua import ua
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.uaerrors._base import UaStatusCodeError

from drivers.opcua.reading import Reading
from drivers.opcua.session import Session
from drivers.opcua.statuses import describe
from drivers.store import Store

_YES = cast(ua.Boolean, True)
_MISSED_MESSAGES = 3
_LIFETIME_INTERVALS = 600
_LAST_SEQUENCE_NUMBER = 2**32 - 1


class Subscription:
    """Every message, even an empty one, vouches for all watched nodes: a constant stays good.

    A node is polled until the server first reports it, so one that it will not report is not lost.
    """

    def __init__(
        self, session: Session, store: Store, take: Callable[[dict[int, Reading]], None]
    ) -> None:
        self.watched: set[int] = set()
        self._session = session
        self._store = store
        self._take = take
        self._asked: set[int] = set()
        self._released: set[int] = set()
        self._id = ua.UInt32(0)
        self._quiet_s = math.inf
        self._heard_at = real_time()
        self._next_number = 1
        self._fault = ""

    async def start(self, period_s: float) -> None:
        request = ua.CreateSubscriptionParameters(
            RequestedPublishingInterval=ua.Double(period_s * 1000 / 2),
            RequestedLifetimeCount=ua.UInt32(_LIFETIME_INTERVALS),
            RequestedMaxKeepAliveCount=ua.UInt32(2),
            PublishingEnabled=_YES,
        )
        async with self._session.guard():
            try:
                granted = await self._session.services.create_subscription(request, self._receive)
            except UaStatusCodeError:
                return  # it has none to spare, so every node stays polled
        self._id = granted.SubscriptionId
        self._quiet_s = granted.RevisedPublishingInterval / 1000 * granted.RevisedMaxKeepAliveCount
        self._heard_at = real_time()

    async def watch(self, nodes: Mapping[int, ua.NodeId], period_s: float) -> None:
        """Ask once for each node, unless the server samples or reports too seldom for it."""
        if self._quiet_s > 2 * period_s:
            return
        items = [
            ua.MonitoredItemCreateRequest(
                ua.ReadValueId(node, ua.UInt32(AttributeIds.Value)),
                ua.MonitoringMode.Reporting,
                ua.MonitoringParameters(
                    ClientHandle=ua.UInt32(slot),
                    SamplingInterval=ua.Double(period_s * 1000),
                    QueueSize=ua.UInt32(1),
                    DiscardOldest=_YES,
                ),
            )
            for slot, node in nodes.items()
            if slot not in self._asked and slot not in self._released
        ]
        self._asked.update(nodes)

        def request(
            chunk: list[ua.MonitoredItemCreateRequest],
        ) -> Awaitable[list[ua.MonitoredItemCreateResult]]:
            return self._session.services.create_monitored_items(
                ua.CreateMonitoredItemsParameters(self._id, ua.TimestampsToReturn.Neither, chunk)
            )

        results = await self._session.in_chunks(request, items)
        for item, granted in zip(items, results, strict=True):
            if granted.RevisedSamplingInterval / 1000 > 2 * period_s:
                self.release(item.RequestedParameters.ClientHandle)

    def release(self, slot: int) -> None:
        """Poll this node from now on."""
        self._released.add(slot)
        self.watched.discard(slot)

    def fault(self, timeout_s: float) -> str:
        """Why the subscription can no longer be relied on; empty if it can."""
        silence_s = real_time() - self._heard_at
        if self.watched and silence_s > _MISSED_MESSAGES * self._quiet_s + timeout_s:
            return "stopped publishing"
        return self._fault

    def _receive(self, result: ua.PublishResult) -> None:
        message = result.NotificationMessage
        if message.SequenceNumber > self._next_number:
            self._fault = "lost a message of its subscription"
        changes: dict[int, Reading] = {}
        for notice in message.NotificationData or ():
            self._next_number = message.SequenceNumber % _LAST_SEQUENCE_NUMBER + 1
            if isinstance(notice, ua.StatusChangeNotification):
                self._fault = f"ended its subscription ({describe(notice.Status.value)})"
            elif isinstance(notice, ua.DataChangeNotification):
                changes |= {
                    i.ClientHandle: Reading.of(i.Value) for i in notice.MonitoredItems or ()
                }
        if self._fault:
            return
        self._heard_at = real_time()
        changes = {slot: changes[slot] for slot in (changes.keys() & self._asked) - self._released}
        self.watched.update(changes)
        self._take(changes)
        if not result.MoreNotifications:
            self._store.touch(list(self.watched))
