"""A device of any protocol in the table."""

from functools import reduce
from importlib import import_module
from operator import or_
from typing import TYPE_CHECKING, Annotated, get_args

from pydantic import Field

from config.protocols import PROTOCOLS
from config.protocols.base import DeviceSettings
from config.protocols.modbus import ModbusDevice, ModbusSerialDevice, ModbusSettings, is_writable
from config.protocols.opcua import OpcUaDevice
from config.tags import BIT_TABLES, DataType, Order, Status, Table, Tag

__all__ = ["DEVICE_KINDS", "Device", "device_faults", "kind_for", "tag_faults"]
# Released here. New code takes them from config.tags and config.protocols.
__all__ += ["BIT_TABLES", "DataType", "Order", "Status", "Table", "Tag", "connection_of"]
__all__ += ["ModbusDevice", "ModbusSerialDevice", "ModbusSettings", "OpcUaDevice", "is_writable"]

DEVICE_KINDS: tuple[type[DeviceSettings], ...] = tuple(
    kind for name in PROTOCOLS for kind in import_module(f"config.protocols.{name}").DEVICES
)

if TYPE_CHECKING:
    Device = DeviceSettings
else:
    Device = Annotated[reduce(or_, DEVICE_KINDS), Field(discriminator="protocol")]


def kind_for(protocol: object) -> type[DeviceSettings] | None:
    """The settings that a plant file's `protocol` chooses."""
    for kind in DEVICE_KINDS:
        if protocol in get_args(kind.model_fields["protocol"].annotation):
            return kind
    return None


def tag_faults(tag: Tag, device: Device) -> list[tuple[str, str]]:
    """What is wrong with a tag on this device, as (the tag's key, message)."""
    return list(device.tag_faults(tag))


def connection_of(device: Device) -> str:
    """The same text for all devices that share a socket or a serial line."""
    return device.connection


def device_faults(devices: dict[str, Device]) -> list[tuple[str, str, str]]:
    """Disagreements between devices on one connection, as (device, its key, message)."""
    faults = []
    first_on: dict[str, str] = {}
    for name, device in devices.items():
        if not device.shares_connection:
            continue
        first = first_on.setdefault(device.connection, name)
        for key in device.line_keys:
            if (shared := getattr(devices[first], key, None)) != getattr(device, key, None):
                faults.append((name, key, f"{first} is on the same line with {key}: {shared}"))
    return faults
