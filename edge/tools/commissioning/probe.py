"""Reads every tag once, and looks for what a doubtful one was meant to be. It writes nothing."""

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import get_args

from config.devices import BIT_TABLES, ModbusSettings, OpcUaDevice, Order, Tag, tag_faults
from config.measures import standard_unit
from config.plant import Plant
from config.signals import BIT, bindings, signals
from config.wording import closest
from drivers.field import Field, Link
from drivers.link import LinkError
from drivers.samples import Frame, Quality

# Wider than a working plant ever shows: these catch a wrong decoding, not a process upset.
_USUAL_BY_ROLE = {"do1": (-0.5, 20.0), "do2": (-0.5, 20.0), "nh4": (-1, 200), "no3": (-1, 200)}
_USUAL_BY_MEASURE = {
    "mg/L": (-50.0, 1e5),
    "degC": (-5.0, 50.0),
    "%": (-10.0, 120.0),
    "mm": (-500.0, 1e4),
    "m3/min": (-1.0, 5e3),
    "L/h": (-1.0, 1e4),
}
_MOST_INFLOW_OF_MEAN = 20.0
_TINY, _HUGE = 1e-9, 1e12  # a float whose bytes are out of order is most often beyond these
_OTHER_TABLE = {"input": "holding", "holding": "input", "coil": "discrete", "discrete": "coil"}
_OTHER_TYPES = {
    "uint16": ("int16",),
    "int16": ("uint16",),
    "float32": ("int32",),
    "int32": ("float32",),
    "uint32": ("int32", "float32"),
}
_MOST_NODES_SUGGESTED = 20


@dataclass(frozen=True)
class Alternative:
    change: str
    """As it would be written in the tag, like `order: CDAB`."""
    value: float | None
    plausible: bool


@dataclass
class Finding:
    value: float | None
    quality: Quality
    read_at: float | None
    doubt: str
    """Why it is not good, or why its good value is hard to believe. Empty if all is well."""
    alternatives: list[Alternative] = field(default_factory=list)


class _Instant:
    """Monotonic time stands still, so that waiting for a dead device makes no other tag stale."""

    def monotonic(self) -> float:
        return 0.0

    def wall(self) -> float:
        return time.time()


class _Judge:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        wired = bindings(plant)
        self._signals = {wired[s.name]: s for s in signals(plant) if s.name in wired}

    def doubt(self, name: str, tag: Tag, value: float) -> str:
        signal = self._signals.get(name)
        if signal and signal.measure == BIT and value not in (0.0, 1.0):
            return f"it reads {value:g}, and a contact is 0 or 1; check bit and scale"
        raw = abs((value - tag.offset) / tag.scale)
        if tag.type in ("float32", "float64") and raw and not _TINY <= raw <= _HUGE:
            return f"it reads {value:g}, as a float does when its bytes are out of order"
        low, high = self._usual(name, tag)
        if not low <= value <= high:
            return f"it reads {value:g}, where {low:g} to {high:g} is plausible"
        return ""

    def _usual(self, name: str, tag: Tag) -> tuple[float, float]:
        signal, low, high = self._signals.get(name), -math.inf, math.inf
        if signal and signal.measure == "m3/h":
            high = _MOST_INFLOW_OF_MEAN * self._plant.mean_m3_d / 24
            low = -0.001 * high
        elif signal and (role := signal.name.rpartition(".")[2]) in _USUAL_BY_ROLE:
            low, high = _USUAL_BY_ROLE[role]
        elif signal or standard_unit(tag.unit) in ("mg/L", "%"):
            measure = signal.measure if signal else standard_unit(tag.unit)
            low, high = _USUAL_BY_MEASURE.get(measure, (low, high))
        return low if tag.min is None else tag.min, high if tag.max is None else tag.max


async def probe(plant: Plant) -> tuple[dict[str, Finding], dict[str, Link]]:
    """A finding for each tag, and the link of each device."""
    frame, reasons, links = await _read(plant, plant.tags)
    judge, findings = _Judge(plant), {}
    for n, (name, tag) in enumerate(plant.tags.items()):
        value, read_at = _known(frame.values[n]), _known(frame.read_at[n])
        doubt = reasons[name] if value is None else judge.doubt(name, tag, value)
        findings[name] = Finding(value, Quality(frame.qualities[n]), read_at, doubt)
    doubtful = {name: f for name, f in findings.items() if f.doubt and f.read_at is not None}
    # Other addresses come last, as some devices meet one that they lack with silence.
    for elsewhere in (False, True):
        await _try_alternatives(plant, judge, doubtful, elsewhere=elsewhere)
    await _suggest_nodes(plant, doubtful)
    return findings, links


def _known(number: float) -> float | None:
    return None if math.isnan(number) else float(number)


async def _read(
    plant: Plant, tags: Mapping[str, Tag]
) -> tuple[Frame, dict[str, str], dict[str, Link]]:
    devices = Field(plant.devices, tags, scan_s=plant.scan_s, time=_Instant())
    try:
        await devices.read()
        return devices.frame(), {name: devices.explain(name) for name in tags}, devices.links()
    finally:
        await devices.close()


async def _try_alternatives(
    plant: Plant, judge: _Judge, doubtful: Mapping[str, Finding], *, elsewhere: bool
) -> None:
    trials: list[tuple[str, str, Tag]] = []
    for name in doubtful:
        tag = plant.tags[name]
        device = plant.devices[tag.device]
        if isinstance(device, OpcUaDevice):
            continue
        bare = tag.model_copy(update={"min": None, "max": None, "status": None, "poll_s": None})
        for key, value in _other_places(tag, device) if elsewhere else _other_decodings(tag):
            trial = bare.model_copy(update={key: value})
            if not tag_faults(trial, device):
                trials.append((name, f"{key}: {value}", trial))
    if not trials:
        return
    frame, _, _ = await _read(plant, {str(n): trial for n, (*_, trial) in enumerate(trials)})
    for (name, change, trial), number in zip(trials, frame.values, strict=True):
        if math.isnan(number):
            continue
        ranged = plant.tags[name].model_copy(update={"type": trial.type})
        # An unused register reads 0 in every order, which is no evidence.
        fits = number != trial.offset and not judge.doubt(name, ranged, number)
        doubtful[name].alternatives.append(Alternative(change, float(number), bool(fits)))


def _other_decodings(tag: Tag) -> Iterator[tuple[str, object]]:
    if tag.table in BIT_TABLES or tag.bit is not None:
        return
    if tag.width > 1:
        yield from (("order", order) for order in get_args(Order) if order != tag.order)
    else:
        yield "order", "ABCD" if tag.order in ("BADC", "DCBA") else "BADC"
    yield from (("type", kind) for kind in _OTHER_TYPES.get(tag.type or "uint16", ()))


def _other_places(tag: Tag, device: ModbusSettings) -> Iterator[tuple[str, object]]:
    """None on a device whose `max_gap` of 0 says that a stray read may have side effects."""
    if device.max_gap and tag.table and tag.address is not None:
        for step in sorted({-tag.width, -1, 1, tag.width}):
            yield "address", tag.address + step
        yield "table", _OTHER_TABLE[tag.table]


async def _suggest_nodes(plant: Plant, doubtful: Mapping[str, Finding]) -> None:
    for device_name, device in plant.devices.items():
        lost = [
            name
            for name, finding in doubtful.items()
            if plant.tags[name].device == device_name
            and any(sign in finding.doubt for sign in ("BadNodeIdUnknown", "lacks the namespace"))
        ]
        if not lost or not isinstance(device, OpcUaDevice):
            continue
        from drivers.opcua.browse import browse  # slow to import

        with suppress(LinkError):  # a server need not allow browsing
            variables, _ = await browse(device)
            by_identifier = {_identifier(variable.node): variable for variable in variables}
            for name in lost[:_MOST_NODES_SUGGESTED]:
                if near := closest(_identifier(plant.tags[name].node or ""), by_identifier):
                    node, _, _, value, *_ = by_identifier[near]
                    number = float(value) if isinstance(value, int | float) else None
                    doubtful[name].alternatives.append(
                        Alternative(f'node: "{node}"', number, plausible=False)
                    )


def _identifier(node: str) -> str:
    return node.partition(";")[2] if node.startswith("ns") else node
