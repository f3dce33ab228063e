"""Real devices in the loop: the model follows their outputs, and feeds their simulated inputs."""

import math
import time
from collections.abc import Collection, Hashable, Iterator

from config.errors import InputError
from config.plant import Plant
from config.signals import HEARTBEAT_WRAP, bindings, signals
from config.tags import Tag, status_tag
from drivers.clock import SystemClock
from drivers.field import Field, Wish
from drivers.scaling import to_value
from simulators.scenario import Scenario
from simulators.virtual_plc.image import Image, nearest_raw, within_range

# Where a machine is real, the model follows what it does rather than what it was told.
_COMMAND_SHOWN_BY = {
    "running": "run_cmd",
    "speed": "speed_cmd",
    "reversed": "reverse_cmd",
    "opened": "open_cmd",
    "valve": "valve_cmd",
    "pac_flow": "pac_cmd",
}


def fed_tags(plant: Plant, real: Collection[str]) -> list[str]:
    """All that is ever written to the real devices: the inputs' tags that are marked simulated.

    Raises InputError if one cannot be written, or not without touching an unmarked tag.
    """
    inputs = {signal.name for signal in signals(plant) if not signal.output}
    wired = dict.fromkeys(tag for signal, tag in bindings(plant).items() if signal in inputs)
    fed = [name for name in wired if plant.tags[name].simulated and plant.tags[name].device in real]
    unmarked = {
        place: name
        for name, tag in plant.tags.items()
        if not tag.simulated
        for place in _places(plant, tag)
    }
    faults = []
    for name in fed:
        tag = plant.tags[name]
        if fault := plant.devices[tag.device].write_fault(tag):
            _, remedy = fault
            faults.append(f"tags.{name}: a simulated value is written into {tag.device}; {remedy}")
        elif shared := [unmarked[p] for p in _places(plant, tag, status=False) if p in unmarked]:
            faults.append(
                f"tags.{name}: overlaps {shared[0]}, which is not marked simulated; give each "
                "its own place"
            )
    if faults:
        raise InputError("\n".join(faults))
    return fed


def check_scenario(scenario: Scenario, plant: Plant, real: Collection[str]) -> None:
    """Raises InputError for an event that would silently come to nothing on a real device."""
    wired = bindings(plant)
    for n, event in enumerate(scenario.events, 1):
        tag = plant.tags[wired[event.signal]] if event.signal in wired else None
        if event.device in real:
            raise InputError(f"events[{n}]: {event.device} is real; pull its cable instead")
        if tag and tag.device in real and (event.fault == "no-signal" or not tag.simulated):
            what = "only numbers are written to it" if tag.simulated else "is not marked simulated"
            raise InputError(
                f"events[{n}]: {event.signal} is on the real device {tag.device}, and {what}"
            )


class Hardware:
    def __init__(self, image: Image, real: Collection[str]) -> None:
        self._image = image
        plant = image.plant
        self._fed = fed_tags(plant, real)
        on_real = {s: t for s, t in bindings(plant).items() if plant.tags[t].device in real}
        measured = {s: t for s, t in on_real.items() if not plant.tags[t].simulated}
        outputs = image.sim.outputs()
        self._sources = {signal: tag for signal, tag in on_real.items() if signal in outputs}
        """The tag that each of the model's commands follows."""
        for signal, tag in measured.items():
            owner, _, role = signal.rpartition(".")
            if role in _COMMAND_SHOWN_BY:
                self._sources[f"{owner}.{_COMMAND_SHOWN_BY[role]}"] = tag
        # Where the real PLC runs the handshake and its fallback, the model's must keep out.
        self._heartbeats = [f"{u}.heartbeat" for u in plant.units if f"{u}.supervised" in measured]
        self._beats = 0
        self._fed_at = -math.inf
        tags = {name: plant.tags[name] for name in (*self._fed, *self._sources.values())}
        devices = {name: plant.devices[name] for name in real}
        self._field = Field(devices, tags, scan_s=plant.scan_s, time=SystemClock())

    async def start(self) -> None:
        self._field.start()

    async def publish(self) -> None:
        """A command that cannot be read keeps its last value."""
        image, frame = self._image, self._field.frame()
        readings = dict(zip(frame.names, frame.values.tolist(), strict=True))
        for signal, tag in self._sources.items():
            if not math.isnan(readings[tag]):
                image.latch(signal, readings[tag])
        self._beats += 1
        for heartbeat in self._heartbeats:
            image.latch(heartbeat, self._beats % HEARTBEAT_WRAP)
        if time.monotonic() - self._fed_at >= image.plant.scan_s:
            self._fed_at = time.monotonic()
            self._field.wish(list(self._wishes()))

    async def stop(self) -> None:
        await self._field.close()

    def _wishes(self) -> Iterator[Wish]:
        """One for each tag, so that a refused one holds up no other."""
        for name in self._fed:
            tag = self._image.plant.tags[name]
            value = self._image.values.get(self._image.signal_of[name].name)
            if value is not None:
                kind = self._image.plant.devices[tag.device].data_type(tag)
                raw = nearest_raw(tag, within_range(tag, value), kind)
                yield Wish({}, (name, within_range(tag, to_value(tag, raw))))


def _places(plant: Plant, tag: Tag, *, status: bool = True) -> Iterator[Hashable]:
    device = plant.devices[tag.device]
    for part in (tag, status_tag(tag, tag.status)) if tag.status and status else (tag,):
        yield from ((device.endpoint, cell) for cell in device.occupied(part))
