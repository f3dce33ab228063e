"""A toy PLC that has the addresses of the plant's signals, and no others."""

import asyncio
from contextlib import closing, suppress

from config.protocols.toy import ToyDevice

from drivers.scaling import to_value
from simulators.virtual_plc.image import Image, nearest_raw
from simulators.virtual_plc.listeners import Listener
from simulators.virtual_plc.protocols import Pair


class ToyServer:
    def __init__(self, image: Image, listener: Listener) -> None:
        self._image = image
        self._listener = listener
        self._clients: set[asyncio.StreamWriter] = set()
        self._wired = {
            tag.address: (tag, image.signal_of[name])
            for name, tag in image.tags_on(listener.devices).items()
            if name in image.signal_of
        }

    async def start(self) -> None:
        self._server = await asyncio.start_server(self._talk, sock=self._listener.bind())

    async def publish(self) -> None:
        """Nothing to do: a value is looked up when it is read."""

    async def stop(self) -> None:
        self._server.close()
        for client in self._clients:
            client.close()

    async def _talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._clients.add(writer)
        with closing(writer), suppress(OSError):
            while (line := await reader.readline()) and self._is_plugged_in():
                self._image.unheard.difference_update(self._listener.devices)
                verb, *words = line.decode().split()
                reply = self._set(*words) if verb == "SET" else " ".join(map(self._get, words))
                writer.write(f"{reply}\n".encode())
        self._clients.discard(writer)

    def _is_plugged_in(self) -> bool:
        return self._image.links_down.isdisjoint(self._listener.devices)

    def _get(self, address: str) -> str:
        if address not in self._wired:
            return "?"
        tag, signal = self._wired[address]
        value = self._image.values.get(signal.name)
        return "?" if value is None else str(nearest_raw(tag, value, ToyDevice.data_type(tag)))

    def _set(self, address: str, raw: str) -> str:
        self._image.writes += 1
        if address not in self._wired or not self._wired[address][1].output:
            return "?"
        tag, signal = self._wired[address]
        self._image.latch(signal.name, to_value(tag, float(raw)))
        return "OK"


def serve(image: Image, listener: Listener, pair: Pair) -> ToyServer:
    return ToyServer(image, listener)
