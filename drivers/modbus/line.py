"""One socket or serial port, which pairs each reply with its request.

pymodbus builds and checks the frames. Its client is not used: over RTU that takes a late reply
for the next request's, and it hides why a connection failed.
"""

import asyncio
import logging
from collections import deque
from time import monotonic as real_time

from pymodbus.framer import FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU
from pymodbus.transport.serialtransport import create_serial_connection

from config.protocols.modbus import ModbusDevice, ModbusSerialDevice, ModbusSettings
from drivers.link import LinkError, connect_fault, reset
from drivers.modbus.requests import Request, marker

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # the core logs each fault, once

_REMEMBERED = 8  # unanswered requests to one unit whose replies are still looked for
_MAX_BUFFER = 2048  # several whole frames
_BITS_PER_BYTE = 11
_RTU_OVERHEAD = 3  # unit and CRC


class ClosedError(LinkError):
    """The other side closed the connection while a reply was awaited."""


class _Wire(asyncio.Protocol):
    """One connection's bytes. Once it is replaced, nothing from it reaches the line."""

    def __init__(self, line: "Line") -> None:
        self._line = line

    def data_received(self, data: bytes) -> None:
        if self._line.wire is self:
            self._line.receive(data)

    def connection_lost(self, exc: Exception | None) -> None:
        if self._line.wire is self:
            self._line.close()


class Line:
    def __init__(
        self, device: ModbusDevice | ModbusSerialDevice, earlier: "Line | None" = None
    ) -> None:
        """The replies that an `earlier` line to the same place is owed may come on this one."""
        self.place = device.connection
        self.connects = 0
        self.wire: _Wire | None = None
        self._device = device
        self._rtu = device.protocol != "modbus-tcp"
        self._framer: FramerBase = (FramerRTU if self._rtu else FramerSocket)(DecodePDU(False))
        self._byte_s = self._frame_gap_s = 0.0
        if isinstance(device, ModbusSerialDevice):
            self._byte_s = _BITS_PER_BYTE / device.baudrate
            self._frame_gap_s = max(3.5 * self._byte_s, 0.00175)  # the silence that ends a frame
        self._transport: asyncio.Transport | None = None
        self._buffer = b""
        self._transaction = 0
        self._awaited: tuple[int, Request, asyncio.Future[bytes | None]] | None = None
        self._owed: dict[int, deque[Request]] = {}
        self._owed_earlier: dict[int, deque[Request]] = (
            earlier._owed if earlier and self._rtu else {}
        )
        self._opened_at = self._heard_at = 0.0
        self._answered: set[int] = set()
        self._silent: list[int] = []

    @property
    def is_open(self) -> bool:
        return self._transport is not None

    def add_unit(self, unit: int) -> None:
        self._owed[unit] = self._owed_earlier.get(unit, deque(maxlen=_REMEMBERED))

    async def ready(self, device: ModbusSettings) -> None:
        """Connect if need be, and keep the silences that the device asks for."""
        if self._transport is None:
            await self._open(device.timeout_s)
        until = max(
            self._opened_at + device.connect_delay_s,
            self._heard_at + max(device.request_gap_s, self._frame_gap_s),
        )
        if (wait_s := until - real_time()) > 0:
            await asyncio.sleep(wait_s)

    def marker_for(self, unit: int, request: Request) -> Request | None:
        """The read to send first, if a late reply could pass for this read's.

        RTU has no transaction id, but a unit answers in order. So once a reply of another length
        has come, no earlier one is still on its way.
        """
        owed = self._owed[unit]
        if request.reads and any(old.reply_start == request.reply_start for old in owed):
            return marker(*request.reads)
        return None

    async def exchange(self, device: ModbusSettings, request: Request, what: object) -> bytes:
        """Send once, at once, and return the reply's PDU, which may be an exception."""
        if self._transport is None:
            raise self._closed_error()
        loop = asyncio.get_running_loop()
        reply: asyncio.Future[bytes | None] = loop.create_future()
        self._awaited = (device.unit, request, reply)
        self._transaction = self._framer.next_transaction_id(self._transaction)
        if self._rtu:
            self._buffer = b""
            self._owed[device.unit].append(request)
        sent_at = real_time()
        self._transport.write(self._framer.encode(request.pdu, device.unit, self._transaction))
        on_wire_s = (len(request.pdu) + request.reply_size + 2 * _RTU_OVERHEAD) * self._byte_s
        timer = loop.call_later(device.timeout_s + on_wire_s, self._answer, None)
        try:
            pdu = await reply
        finally:
            timer.cancel()
            self._awaited = None
        if pdu is not None:
            self._answered.add(device.unit)
            self._silent.clear()
            return pdu
        if self._transport is None:
            raise self._closed_error()
        self._silent.append(device.unit)
        if self._looks_dead() or not request.reads:  # an unanswered write must not arrive later
            self.close()
        raise self._silence_error(device, what, heard=self._heard_at > sent_at)

    def receive(self, data: bytes) -> None:
        self._heard_at = real_time()
        self._buffer = (self._buffer + data)[-_MAX_BUFFER:]
        while self._buffer:
            used, unit, transaction, pdu = self._framer.decode(self._buffer)
            if not used:
                return
            self._buffer = self._buffer[used:]
            if pdu and self._is_awaited(unit, transaction, pdu):
                self._answer(pdu)

    def close(self) -> None:
        transport, self._transport, self.wire = self._transport, None, None
        if transport and isinstance(self._device, ModbusSerialDevice):
            transport.close()
        elif transport:
            reset(transport)
        self._answer(None)

    def _is_awaited(self, unit: int, transaction: int, pdu: bytes) -> bool:
        if self._rtu:
            owed = self._owed.get(unit, deque())
            oldest = next((n for n, old in enumerate(owed) if old.fits(pdu)), -1)
            for _ in range(oldest + 1):
                owed.popleft()
        if self._awaited is None or not self._awaited[1].fits(pdu):
            return False
        # Over RTU an old exception may pass for this request's; it holds no data to mistake.
        # A lone TCP device may answer under any unit number.
        is_its_unit = unit == self._awaited[0] or (not self._rtu and len(self._owed) == 1)
        return is_its_unit and transaction == self._transaction

    def _answer(self, pdu: bytes | None) -> None:
        if self._awaited and not self._awaited[2].done():
            self._awaited[2].set_result(pdu)

    def _looks_dead(self) -> bool:
        """Whether the silence since the last reply is the connection's, and not one unit's."""
        fallen_silent = self._answered.intersection(self._silent)
        if fallen_silent and len(fallen_silent) >= min(len(self._answered), 2):
            return True
        return len(self._silent) >= 2 * len(self._owed)  # two tries for every unit

    async def _open(self, timeout_s: float) -> None:
        self.wire = wire = _Wire(self)
        self._buffer = b""
        self._answered.clear()
        self._silent.clear()
        if isinstance(self._device, ModbusSerialDevice):
            transport = await _open_serial(self._device, wire)
        else:
            transport = await _open_socket(self._device, wire, timeout_s)
        self.connects += 1
        if self.wire is not wire:
            raise self._closed_error()
        self._transport, self._opened_at = transport, real_time()

    def _closed_error(self) -> ClosedError:
        if isinstance(self._device, ModbusSerialDevice):
            return ClosedError(f"the serial port {self.place} went away; check its adapter")
        return ClosedError(
            f"{self.place} closed the connection; check the protocol, and whether other clients "
            "have taken all its connections"
        )

    def _silence_error(self, device: ModbusSettings, what: object, *, heard: bool) -> LinkError:
        if isinstance(self._device, ModbusSerialDevice):
            check = "unit, baudrate, parity, the wiring and timeout"
        else:
            check = "unit, protocol, timeout and connect_delay"
        return LinkError(
            f"unit {device.unit} at {self.place} gave no {'valid ' * heard}reply for {what} "
            f"within {device.timeout_s:g} s; check {check}"
        )


async def _open_socket(device: ModbusDevice, wire: _Wire, timeout_s: float) -> asyncio.Transport:
    loop = asyncio.get_running_loop()
    try:
        async with asyncio.timeout(timeout_s):
            transport, _ = await loop.create_connection(lambda: wire, device.host, device.port)
    except OSError as error:
        raise connect_fault(device.connection, error) from None
    return transport


async def _open_serial(device: ModbusSerialDevice, wire: _Wire) -> asyncio.Transport:
    try:
        transport, _ = await create_serial_connection(
            asyncio.get_running_loop(),
            lambda: wire,
            device.port,
            baudrate=device.baudrate,
            bytesize=8,
            parity=device.parity[0].upper(),
            stopbits=device.stop_bits,
        )
    except Exception as error:  # pyserial lets through OSError, ValueError and termios.error
        raise LinkError(
            f"cannot open the serial port {device.port}: {error}; check its name and settings, "
            "this user's rights to it, and that no other program holds it"
        ) from None
    await asyncio.sleep(0)  # the transport starts to read in the loop's next turn
    return transport
