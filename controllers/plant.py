"""The whole plant's scan. The service, the fast simulation and the tests all call `scan`."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from config.equipment import Supply
from config.plant import Plant
from config.signals import bindings
from config.wording import listed
from controllers.events import Condition, Event
from controllers.filters.controller import TrainController
from controllers.heartbeat import HeartbeatWatch, beat_of, watch_s
from controllers.memory import recall
from controllers.orders import ConfirmState, Order, Refusal
from controllers.outlet import Outlet
from controllers.reactor.controller import ReactorController
from controllers.reactor.load import shares
from controllers.scan import Scan
from controllers.supply import SupplyController
from controllers.unit import Unit

T = TypeVar("T")

STATE_VERSION = 1
LONGEST_STEP_S = 15.0
"""A longer time between scans is a gap: the PLC may have taken over, so outputs start afresh."""
_RETRY_FAILED_S = 300.0
_NAMES_SHOWN = 8


class Request(NamedTuple):
    order: Order
    by: str


class Result(NamedTuple):
    commands: dict[str, dict[str, float]]
    """By unit, for the units that may be written to, heartbeat included. Valid until the next
    scan, which reuses the inner dictionaries."""
    events: list[Event]
    refusals: list[Refusal | None]
    """One for each request; None where it was carried out."""


@dataclass
class PlantState:
    version: int = STATE_VERSION
    now_s: float = 0.0
    scans: int = 0
    beat_offset: int = 0
    """The heartbeat is the scans plus this."""


class PlantController:
    def __init__(
        self, plant: Plant, saved: str | None = None, *, beat_offset: int | None = None
    ) -> None:
        """`saved` is what `save` gave, perhaps under an earlier plant file. If it cannot be read,
        nothing that stands still is started until the order `confirm-state`.

        A service draws `beat_offset` at random, so that no other's heartbeat passes for its own.
        """
        self._memory = memory = recall(saved)
        self._state = state = memory.keep("", PlantState)
        if beat_offset is not None:
            state.beat_offset = beat_offset
        self._authority = plant.authority
        self.blowers = self._supplies(plant, plant.blowers, "blower")
        self.return_pumps = self._supplies(plant, plant.return_pumps, "pump")
        air, returns = _outlets(self.blowers), _outlets(self.return_pumps)
        self.reactors = {
            name: ReactorController(name, plant, air[name], returns.get(name), memory)
            for name in plant.reactors
        }
        self.trains = {name: TrainController(name, plant, memory) for name in plant.trains}
        # Reactors come before the supplies that act on their demands.
        self._units: dict[str, Unit] = {
            **self.reactors,
            **self.blowers,
            **self.return_pumps,
            **self.trains,
        }
        self._usual_shares = {name: plant.inflow_share(name) for name in plant.reactors}
        self._off: list[bool] = []
        self._watches = _heartbeat_watches(plant, state.scans + state.beat_offset)
        self._retry_at_s: dict[str, float] = {}
        self._report_errors: dict[tuple[str, str], str] = {}
        self._blank_indicators = {
            name: [(tag, None, measure) for tag, _, measure in unit.indicators()]
            for name, unit in self._units.items()
        }

    def _supplies(
        self, plant: Plant, banks: Mapping[str, Supply], machine: str
    ) -> dict[str, SupplyController]:
        volumes_m3 = {name: reactor.geometry.volume_m3 for name, reactor in plant.reactors.items()}
        shadow = plant.authority == "shadow"
        return {
            name: SupplyController(name, machine, bank, volumes_m3, self._memory, shadow=shadow)
            for name, bank in banks.items()
        }

    def scan(
        self,
        values: Mapping[str, float],
        elapsed_s: float,
        second_of_day: float,
        month: int,
        requests: Sequence[Request] = (),
    ) -> Result:
        """Run every unit once. `values` holds the good signals only. The time of day is local."""
        state = self._state
        if not state.scans:
            elapsed_s = 0.0
        state.now_s += elapsed_s
        state.scans += 1
        if elapsed_s > LONGEST_STEP_S:
            elapsed_s = 0.0
            for unit in self._units.values():
                unit.handshake.interrupt()
        scan = Scan(values, elapsed_s, state.now_s, second_of_day, month, [])

        count = state.scans + state.beat_offset
        working = [unit for unit in self._units.values() if self._read(unit, scan, count)]
        refusals = [self._obey(request, scan) for request in requests] if requests else []
        self._share_inflow()
        commands = {}
        for unit in working:
            name, handshake = unit.name, unit.handshake
            try:
                if name in self.blowers:
                    supply = self.blowers[name]
                    supply.take([self.reactors[own].air_demand for own in supply.outlets])
                elif name in self.return_pumps:
                    supply = self.return_pumps[name]
                    supply.take([self.reactors[own].return_demand for own in supply.outlets])
                unit.drive(scan)
                unit.review(scan)
            except Exception as error:
                self._fail(unit, scan, error)
                continue
            unit.failure = ""
            if handshake.writing:
                handshake.beat(count)
                self._watches[name].wrote(beat_of(count))
                commands[name] = handshake.commands
        return Result(commands, scan.events, refusals)

    def _read(self, unit: Unit, scan: Scan, count: int) -> bool:
        """Whether the unit goes on to decide. A failed one still reads, to show the truth."""
        due = not unit.failure or scan.now_s >= self._retry_at_s[unit.name]
        try:
            unit.objection = self._watches[unit.name].objection(scan, count)
            unit.read(scan)
        except Exception as error:
            unit.unread = True
            if due:
                self._fail(unit, scan, error)
            return False
        unit.unread = False
        return due

    def _share_inflow(self) -> None:
        reactors = self.reactors
        if (off := [own.state.operator == "off" for own in reactors.values()]) != self._off:
            self._off = off
            isolated = {name for name, is_off in zip(reactors, off, strict=True) if is_off}
            for name, share in shares(self._usual_shares, isolated).items():
                reactors[name].share = share

    def _fail(self, unit: Unit, scan: Scan, error: Exception) -> None:
        """Its heartbeat stops, so the PLC falls back for this unit alone."""
        self._retry_at_s[unit.name] = scan.now_s + _RETRY_FAILED_S
        unit.failure = f"{type(error).__name__}: {error}"
        try:
            unit.fail(scan, error)
        except Exception as second:
            unit.failure += f"; then {type(second).__name__}: {second}"

    def _obey(self, request: Request, scan: Scan) -> Refusal | None:
        order, before, refusal = request.order, None, None
        unit = self._units.get(order.unit.partition(".")[0])
        try:
            if isinstance(order, ConfirmState) and order.unit in ("", *self._units):
                before = self._confirm([unit] if unit else self._units.values())
            elif unit is None:
                raise Refusal("no-such-unit", f"the plant has no unit named {order.unit}")
            elif unit.failure:
                raise Refusal("controller-failed", f"the controller of {unit.name} has failed")
            else:
                before = unit.obey(order, scan)
        except Refusal as refused:
            refusal = refused
        except Exception as error:
            refusal = Refusal("controller-failed", f"{type(error).__name__}: {error}")
        scan.note(
            "order",
            order.unit,
            order=order.kind,
            by=request.by,
            refused=refusal.interlock if refusal else None,
            **{
                "from": None if before is None else json.dumps(before),
                "to": order.model_dump_json(exclude={"kind", "unit"}, exclude_none=True),
            },
        )
        return refusal

    def _confirm(self, units: Collection[Unit]) -> object:
        if not (held := [part for unit in units for part in unit.unconfirmed()]):
            raise Refusal("nothing-to-confirm", "nothing is held for want of its saved state")
        for unit in units:
            unit.confirm()
        return {"held": ", ".join(held)}

    def save(self) -> str:
        return json.dumps(self._memory.dump(), separators=(",", ":"))

    def conditions(self) -> Iterator[Condition]:
        if self._memory.unreadable:
            yield Condition("state-unreadable", "", ", ".join(self._memory.unreadable))
        held = []
        for unit in self._units.values():
            yield from self._ask(unit, "conditions", unit.conditions)
            held += self._ask(unit, "holds", unit.unconfirmed)
        if held:
            yield Condition("state-lost", "", listed(held, _NAMES_SHOWN))
        if errors := "; ".join(dict.fromkeys(self._report_errors.values())):
            yield Condition("service-fault", "", errors)

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        """Name, value and engineering unit of each computed tag, always in the same order."""
        for name, unit in self._units.items():
            yield from self._ask(unit, "tags", unit.indicators) or self._blank_indicators[name]

    def _ask(self, unit: Unit, topic: str, report: Callable[[], Iterable[T]]) -> list[T]:
        """A unit that cannot describe itself must not stop the others being controlled."""
        try:
            answer = list(report())
        except Exception as error:
            self._report_errors[unit.name, topic] = f"{unit.name}: {type(error).__name__}: {error}"
            return []
        if self._report_errors:
            self._report_errors.pop((unit.name, topic), None)
        return answer

    def _status_of(self, unit: Unit) -> dict[str, object]:
        status = dict(self._ask(unit, "status", lambda: unit.status().items()))
        return status or {"failure": self._report_errors[unit.name, "status"]}

    def status(self) -> dict[str, object]:
        sections: dict[str, Mapping[str, Unit]] = {
            "reactors": self.reactors,
            "blowers": self.blowers,
            "return_pumps": self.return_pumps,
            "trains": self.trains,
        }
        return {
            "authority": self._authority,
            **{
                section: {name: self._status_of(unit) for name, unit in units.items()}
                for section, units in sections.items()
            },
        }


def _heartbeat_watches(plant: Plant, last_count: int) -> dict[str, HeartbeatWatch]:
    tags, watches = bindings(plant), {}
    for unit in plant.units:
        tag = tags.get(f"{unit}.heartbeat")
        for_s = watch_s(plant.scan_s, plant.tags[tag].poll_s if tag else None)
        watches[unit] = HeartbeatWatch(unit, for_s, last_count)
    return watches


def _outlets(supplies: Mapping[str, SupplyController]) -> dict[str, Outlet]:
    return {name: outlet for bank in supplies.values() for name, outlet in bank.outlets.items()}
