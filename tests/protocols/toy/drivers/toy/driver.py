"""`GET W1 B2` gives a number or `?` for each address. `SET W1 2.5` gives `OK` or `?`."""

import asyncio
from collections.abc import AsyncGenerator

from config.protocols.toy import ToyDevice

from drivers.link import LinkError, connect_fault, reset
from drivers.protocols import Points, Shared
from drivers.scaling import to_command
from drivers.store import Point, Store


class ToyDriver:
    def __init__(self, device: ToyDevice, points: Points, store: Store) -> None:
        self.requests = self.writes = self._connects = 0
        self.periods_s = points.keys()
        self._device = device
        self._points = points
        self._store = store
        self._by_slot = {point.slot: point for group in points.values() for point in group}
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    @property
    def reconnects(self) -> int:
        return max(self._connects - 1, 0)

    async def read(self, period_s: float) -> AsyncGenerator[None, None]:
        points = self._points[period_s]
        await self.ready()
        words = await self._ask("GET", *(point.tag.address for point in points))
        for point, word in zip(points, words, strict=True):
            if word == "?":
                self._store.refuse([point.slot], f"the toy has no value at {point.tag.address}")
            else:
                self._store.put([point.slot], float(word))
        yield

    def encode(self, point: Point, value: float) -> float:
        if self._device.write_fault(point.tag):
            raise ValueError("an input cannot be written")
        return to_command(point.tag, value, self._device.data_type(point.tag))

    async def ready(self) -> None:
        if self._streams is None:
            try:
                async with asyncio.timeout(self._device.timeout_s):
                    self._streams = await asyncio.open_connection(*self._device.endpoint)
            except OSError as error:
                raise connect_fault(self._device.connection, error) from None
            self._connects += 1

    async def write(self, raws: dict[int, float]) -> dict[int, str]:
        slot, raw = next(iter(raws.items()))
        point = self._by_slot[slot]
        self.writes += 1
        if await self._ask("SET", point.tag.address, raw) != ["OK"]:
            return {slot: f"{point.name} was refused; check its address"}
        self._store.hold(slot, raw)
        return {}

    async def close(self) -> None:
        streams, self._streams = self._streams, None
        if streams and isinstance(transport := streams[1].transport, asyncio.Transport):
            reset(transport)

    async def _ask(self, *words: object) -> list[str]:
        assert self._streams
        reader, writer = self._streams
        self.requests += 1
        try:
            async with asyncio.timeout(self._device.timeout_s):
                writer.write(f"{' '.join(map(str, words))}\n".encode())
                return (await reader.readuntil()).decode().split()
        except (OSError, EOFError):
            await self.close()
            raise LinkError(f"{self._device.connection} is silent; check its cable") from None


def connect(device: ToyDevice, points: Points, shared: Shared) -> ToyDriver:
    return ToyDriver(device, points, shared.store)
