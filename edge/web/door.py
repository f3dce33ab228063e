"""Bounds the pages' connections, which share the process's descriptors with the PLC's links.

uvicorn's own limit counts a connection only once it has sent a request, and asyncio hides one
during its TLS handshake. So they are accepted here.
"""

import asyncio
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

from edge.common.crowding import first_to_go

MOST_CONNECTIONS = 200  # a browser takes up to six, and a process often has 1,024 descriptors
_PATIENCE_S = 15.0
_HEADWAY_BYTES = 16384
_PAUSE_S = 0.1


class Connection(H11Protocol):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.address = ""
        self.lost = self.loop.create_future()
        self._received = self._steps = 0

    def data_received(self, data: bytes) -> None:
        self._received += len(data)
        super().data_received(data)

    def resume_writing(self) -> None:
        self._steps += 1
        super().resume_writing()

    def on_response_complete(self) -> None:
        self._steps += 1
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self.lost.set_result(None)
        super().connection_lost(exc)

    @property
    def being_served(self) -> bool:
        """A whole request waits for us. At all other times, we wait for the client."""
        cycle = self.cycle
        if cycle is None or cycle.response_complete or self.flow.write_paused:
            return False
        return not cycle.more_body

    def headway(self) -> tuple[int, int, int]:
        """Changes as long as the client sends or reads at more than a trickle."""
        unsent = self.transport.get_write_buffer_size()
        return self._steps, self._received // _HEADWAY_BYTES, unsent


class Door:
    def __init__(
        self, listener: socket.socket, tls: ssl.SSLContext | None, make: Callable[[], Connection]
    ) -> None:
        self._listener, self._tls, self._make = listener, tls, make
        self._held: dict[Connection, asyncio.Task[None]] = {}

    async def admit(self) -> None:
        """Until cancelled."""
        loop = asyncio.get_running_loop()
        self._listener.setblocking(False)
        while True:
            try:
                sock, peer = await loop.sock_accept(self._listener)
            except ConnectionError:  # that client has gone again
                continue
            except OSError:  # no descriptor is left, so one is given back
                self._make_room()
                await asyncio.sleep(_PAUSE_S)
                continue
            if len(self._held) >= MOST_CONNECTIONS:
                self._make_room()
            try:
                connection = self._make()
            except BaseException:
                sock.close()
                raise
            connection.address = peer[0]
            self._held[connection] = asyncio.create_task(self._hold(connection, sock))
            await asyncio.sleep(0)  # a flood must not starve those who are in

    def _make_room(self) -> None:
        if held := [c for c in self._held if not c.being_served] or list(self._held):
            self._held.pop(first_to_go(held, lambda connection: connection.address)).cancel()

    async def _hold(self, connection: Connection, sock: socket.socket) -> None:
        try:
            with suppress(OSError):  # the client has failed its handshake
                await asyncio.get_running_loop().connect_accepted_socket(
                    lambda: connection,
                    sock,
                    ssl=self._tls,
                    ssl_handshake_timeout=_PATIENCE_S if self._tls else None,
                )
                await _until_stalled(connection)
        finally:
            self._held.pop(connection, None)
            if connection.transport and not connection.lost.done():
                connection.transport.abort()


async def _until_stalled(connection: Connection) -> None:
    before = None
    while not connection.lost.done():
        if (headway := connection.headway()) == before and not connection.being_served:
            return
        before = headway
        await asyncio.wait([connection.lost], timeout=_PATIENCE_S)
