"""Where each device is served on this PC."""

import errno
import ipaddress
import os
import socket
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import serial

from config.devices import Device, kind_for
from config.errors import InputError
from config.hosts import host_and_port
from config.plant import Plant
from config.wording import shown, suggestion

LOOPBACK = "127.0.0.1"
OWN_HOSTS = "file"
"""As a host: each device's own address, which this PC must then have."""


@dataclass
class Listener:
    """A TCP port or a serial line, and what is served on it."""

    protocol: str
    place: str
    """A host, or a serial port."""
    port: int = 0
    devices: list[str] = field(default_factory=list)

    @property
    def is_serial(self) -> bool:
        kind = kind_for(self.protocol)
        return kind is not None and kind.is_serial

    @property
    def address(self) -> str:
        return self.place if self.is_serial else host_and_port(self.place, self.port)

    def is_where_the_file_says(self, plant: Plant) -> bool:
        """Whether a client with this plant file is sure to arrive here."""
        places = {plant.devices[name].endpoint for name in self.devices}
        return bool(self.port) and places == {(self.place, self.port)}

    def bind(self) -> socket.socket:
        family = socket.AF_INET6 if ":" in self.place else socket.AF_INET
        try:
            return socket.create_server((self.place, self.port), family=family)
        except OSError as error:
            raise self.refusal(error) from None
        except (UnicodeError, TypeError):
            raise self.refusal(OSError()) from None

    def prove_free(self) -> None:
        """Raises InputError with the cause, which the servers' libraries do not pass on."""
        if not self.is_serial:
            self.bind().close()
            return
        try:
            serial.Serial(self.place, exclusive=True).close()
        except (OSError, ValueError) as error:
            code = getattr(error, "errno", None)
            cause = "it is in use" if code == errno.EAGAIN else os.strerror(code) if code else error
            raise InputError(
                f"Cannot open the serial port {self.place}: {cause}; check --serial."
            ) from None

    def refusal(self, error: OSError) -> InputError:
        other = "use --save-copy for free ports" if self.devices else "give another port"
        if error.errno == errno.EADDRINUSE:
            cause = f"the port is in use; stop the program that has it, or {other}"
        elif error.errno == errno.EACCES:
            cause = f"this user may not open that port; {other}"
        else:
            cause = "that is not an address of this PC; check --host"
        what = ", ".join(self.devices) or f"the {self.protocol}"
        return InputError(f"Cannot serve {what} on {self.address}: {cause}.")


def served_devices(plant: Plant, real: Collection[str]) -> dict[str, Device]:
    for name in real:
        if name not in plant.devices:
            raise InputError(
                f"--real: no device is named {shown(name)}; {suggestion(name, plant.devices)}"
            )
    return {name: device for name, device in plant.devices.items() if name not in real}


def plan_listeners(
    plant: Plant, host: str | None, serial_ports: Mapping[str, str], real: Collection[str]
) -> list[Listener]:
    """Each device keeps its port. Without a host it is on loopback.

    `serial_ports` gives this PC's port for each serial port of the plant file. There is no
    default, as the file's own port may lead to real equipment.
    """
    listeners: dict[tuple[str, int], Listener] = {}
    for name, device in served_devices(plant, real).items():
        own, port = device.endpoint
        if not device.is_serial:
            place = _host_for(own, host)
        elif own in serial_ports:
            place = serial_ports[own]
        else:
            raise InputError(
                f"{name} is on the serial port {own}; say which port of this PC serves it "
                f"with --serial {own}=PORT, or use --save-copy to serve it over TCP"
            )
        listener = listeners.setdefault((place, port), Listener(device.protocol, place, port))
        for other in listener.devices:
            if _clash(device, plant.devices[other]):
                raise InputError(
                    f"{other} and {name} would both be at {listener.address}; use --save-copy for "
                    f"free ports, or give this PC both their addresses and use --host {OWN_HOSTS}"
                )
        listener.devices.append(name)
    return list(listeners.values())


def _host_for(own: str, asked: str | None) -> str:
    if asked is not None:
        return own if asked == OWN_HOSTS else asked
    try:
        return own if ipaddress.ip_address(own).is_loopback else LOOPBACK
    except ValueError:
        return LOOPBACK


def _clash(one: Device, other: Device) -> bool:
    """Whether a client could not tell two separate devices apart behind one port."""
    if one.protocol != other.protocol:
        return True
    return one.station == other.station and one.endpoint != other.endpoint


def line_of(device: Device) -> tuple[str, int]:
    """The same for all devices behind one port or on one serial line."""
    return device.endpoint


def endpoint_of(device: Device) -> tuple[str, int]:
    return device.endpoint
