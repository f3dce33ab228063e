"""Finds a device's driver. A protocol's library is imported only when a device needs it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from config.devices import Device
from drivers.link import Driver
from drivers.store import Point, Store

Points = Mapping[float, Sequence[Point]]
"""A device's points, by their poll period in seconds."""


@dataclass
class Shared:
    """What the drivers on one connection have in common."""

    store: Store
    in_real_time: Callable[[], bool]
    """False while the field is stepped, perhaps by a virtual clock."""
    line: Any = None
    """Where devices share a connection, the first driver leaves it here for the others."""
    earlier_line: Any = None
    """The `line` to the same place before a change of settings. Its replies may still come."""


def driver_for(device: Device, points: Points, shared: Shared) -> Driver:
    """Calls `connect` of drivers/NAME/driver.py, which opens nothing until the first request."""
    driver: Driver = import_module(f"drivers.{device.family}.driver").connect(
        device, points, shared
    )
    return driver
