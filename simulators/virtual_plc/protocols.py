"""Finds a listener's server. A protocol's library is imported only when a device needs it."""

from importlib import import_module
from pathlib import Path
from typing import Protocol

from simulators.virtual_plc.image import Image
from simulators.virtual_plc.listeners import Listener

Pair = tuple[Path, Path] | None
"""The certificate and private key for a server that needs them, if they were given."""


class Side(Protocol):
    """A server, or the link to real devices.

    A server shows `image.values` and passes commands to `image.latch`. It counts each write in
    `image.writes`, is silent for a device in `image.links_down`, and takes a device that it
    answers for out of `image.unheard`.
    """

    async def start(self) -> None: ...

    async def publish(self) -> None:
        """Pass on what the last step changed."""

    async def stop(self) -> None: ...


def server_for(image: Image, listener: Listener, pair: Pair) -> Side:
    """Calls `serve` of simulators/virtual_plc/NAME.py."""
    family = image.plant.devices[listener.devices[0]].family
    server: Side = import_module(f"simulators.virtual_plc.{family}").serve(image, listener, pair)
    return server
