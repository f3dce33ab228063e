"""One filter train's scan: triggers, the wash in hand, duty, valves, blowers and pumps."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from config.plant import Plant
from config.signals import INFLOW, numbered
from config.unit_kinds.trains import TrainAlarm
from controllers import orders
from controllers.events import Condition
from controllers.filters import duty
from controllers.filters.cell import Cell
from controllers.filters.pumps import RawSludgeDraw, WashTankPumps
from controllers.filters.reasons import AbortReason, WashBlocker, WashTrigger
from controllers.filters.status import TrainStatus
from controllers.filters.steps import STEPS, WASH_STEPS
from controllers.filters.triggers import GAUGE_FILTER_S, Triggers
from controllers.filters.wash import WashSequence
from controllers.limits import recent
from controllers.memory import Memory
from controllers.orders import Order, Refusal, wrong_target
from controllers.readings import Reading
from controllers.scan import DAY_S, LONG_AGO_S, Scan
from controllers.unit import Unit

_ALONE_S = 10.0


@dataclass
class TrainState:
    last_washing_s: float = LONG_AGO_S
    washes_s: list[float] = field(default_factory=list)
    """When each wash of the last day was completed."""


class TrainController(Unit):
    def __init__(self, name: str, plant: Plant, memory: Memory) -> None:
        super().__init__(name, memory, shadow=plant.authority == "shadow")
        self._settings = settings = plant.trains[name]
        self._share = plant.inflow_share(name)
        self.state = memory.keep(name, TrainState)
        self.cells = [
            Cell(cell, settings, self.handshake, memory)
            for cell in numbered(f"{name}.cell", settings.cells)
        ]
        self._triggers = [Triggers(cell, settings) for cell in self.cells]
        datum_mm = settings.gauges.level_datum_mm
        self._level = Reading(
            f"{name}.head_tank_level", datum_mm - 500.0, datum_mm + 5000.0, GAUGE_FILTER_S
        )
        self._sequence = WashSequence(name, settings)
        self._blowers = self.add_bank("wash_blower", settings.wash_blowers)
        pumps = self.add_bank("wash_pump", settings.wash_pumps)
        self._tank = WashTankPumps(
            name, settings.wash_tank, settings.wash_pumps.duty, pumps, memory
        )
        self._draw = None
        if raw := settings.raw_sludge:
            self._draw = RawSludgeDraw(
                name, raw, self.add_bank("raw_sludge_pump", raw.pump), memory
            )
        self._washing: Cell | None = None
        self._valves_unknown = False
        self._alone_s = self._now_s = 0.0

    def read(self, scan: Scan) -> None:
        super().read(scan)
        self._now_s = scan.now_s
        for cell in self.cells:
            cell.valves.read(scan)

    def drive(self, scan: Scan) -> None:
        handshake, was_washing = self.handshake, self._washing
        if handshake.authority == "unknown":
            return  # nothing is known, so nothing changes; the valves will tell on return
        if handshake.following:
            self._follow(scan)
        self._watch_cells(scan)
        if not handshake.following and not self._at_rest():
            self._sequence_cells(scan)

        cell = self._washing
        if was_washing and any(
            e.kind == "wash" and e.unit == was_washing.name for e in scan.events
        ):
            self.state.washes_s = [*recent(self.state.washes_s, scan.now_s, DAY_S), scan.now_s]
        if cell:
            self.state.last_washing_s = scan.now_s
        water_m3 = self._sequence.count_water(scan, cell) if cell else 0.0
        air_path = cell is not None and "air_valve" in cell.valves.opened & cell.valves.commanded
        blowers = self._settings.wash_blowers.duty * air_path
        self._blowers.drive(scan, blowers, interlock="" if air_path else "air-valve-shut")
        rinsing = cell is not None and "water_gate" in cell.valves.opened
        self._tank.drive(scan, water_m3, rinsing=rinsing)
        if self._draw:
            self._draw.drive(scan)

    def _follow(self, scan: Scan) -> None:
        for cell in self.cells:
            relieved = any("inflow_gate" in c.valves.opened for c in self.cells if c is not cell)
            cell.follow(scan, ours=self.handshake.writing, relieved=relieved)
        self._washing = self._find_washing()
        # Shutting a gate that may be the only open one is as unsafe as opening it into a wash.
        self._valves_unknown = not any(cell.filtering for cell in self.cells) and any(
            "inflow_gate" not in cell.valves.commanded | cell.valves.shut for cell in self.cells
        )
        if self._valves_unknown:
            self.handshake.withhold()

    def _find_washing(self) -> Cell | None:
        return next((cell for cell in self.cells if cell.state.step in WASH_STEPS), None)

    def _watch_cells(self, scan: Scan) -> None:
        settings = self._settings
        level_mm = self._level.update(scan)
        if level_mm is not None:
            level_mm -= settings.gauges.level_datum_mm
        disturbed = scan.now_s - self.state.last_washing_s <= settings.triggers.settle_s
        for cell, triggers in zip(self.cells, self._triggers, strict=True):
            triggers.update(scan, level_mm, disturbed or self._washing is not None)
            if cell.state.measure_clean and cell.state.run_s:
                triggers.measure_clean(self._even_rate_m_d(scan))

    def _even_rate_m_d(self, scan: Scan) -> float | None:
        """The filtration rate, while no wash effluent is being added to the inflow."""
        inflow_m3_h = scan.within(INFLOW, 0.0, 1e6)
        area_m2 = self._settings.area_m2 * sum(cell.filtering for cell in self.cells)
        if inflow_m3_h is None or not area_m2 or self._tank.pumps.running:
            return None
        return 24.0 * self._share * inflow_m3_h / area_m2

    def _at_rest(self) -> bool:
        """Enough cells are filtering, and none is washing, waiting, moving or at fault."""
        filtering = 0
        for cell in self.cells:
            state, valves = cell.state, cell.valves
            if state.request or state.stuck or not valves.proven:
                return False
            if state.step == "filtering" and valves.passing and state.in_service:
                filtering += 1
            elif state.step != "standby" or valves.commanded:
                return False
        return filtering >= self._settings.duty

    def _sequence_cells(self, scan: Scan) -> None:
        cells, tank_full = self.cells, self._tank.state.full
        for cell in cells:
            cell.supervise(scan)
        for n, cell in enumerate([cell for cell in cells if cell.state.step in WASH_STEPS]):
            if n > 0:  # the panel left more than one wash open
                cell.give_up(scan, AbortReason.ONE_AT_A_TIME)
            elif self._left_alone(cell, scan.dt_s):
                cell.give_up(scan, AbortReason.NO_FILTERING_CELL)
            elif not cell.state.in_service:
                cell.give_up(scan, AbortReason.OUT_OF_SERVICE)
            else:
                air_on = bool(self._blowers.running)
                self._sequence.advance(scan, cell, air_on=air_on, tank_full=tank_full)

        waiting = [] if self._find_washing() else duty.queue(cells, scan.now_s)
        dirty = waiting[0] if waiting else None
        duty.assign(scan, cells, self._settings.duty, dirty, can_wash=not self._wash_blocker())
        self._washing = self._find_washing()
        for cell in cells:
            wish = self._sequence.valves_for(cell, tank_full=tank_full)
            cell.valves.drive(wish, relieved=self._relieved(cell))

    def _left_alone(self, cell: Cell, dt_s: float) -> bool:
        """No other cell filters. One scan without a limit switch does not show that."""
        self._alone_s = 0.0 if self._relieved(cell) else self._alone_s + dt_s
        return self._alone_s > _ALONE_S

    def _relieved(self, cell: Cell) -> bool:
        return any(other.filtering for other in self.cells if other is not cell)

    def _wash_blocker(self) -> WashBlocker | Literal[""]:
        if not self._blowers.usable:
            return WashBlocker.NO_WASH_AIR
        if self._tank.state.full:
            return WashBlocker.WASH_TANK_FULL
        if not all(cell.valves.wash_shut or cell.state.stuck for cell in self.cells):
            return WashBlocker.WASH_IN_PROGRESS  # the last wash's valves have yet to shut
        return ""

    def _has_relief(self, cell: Cell) -> bool:
        """Another cell filters, or could."""
        return any(
            other.state.in_service and (other.filtering or not other.state.stuck)
            for other in self.cells
            if other is not cell
        )

    def obey(self, order: Order, scan: Scan) -> object:
        if isinstance(order, orders.TimedWash) and order.unit == self.name:
            self._timed_wash(scan)
            return None
        if isinstance(order, orders.Reset) and order.unit.startswith(self._tank.pumps.stem):
            self._tank.state.gauge_doubted = False
        cell = next((cell for cell in self.cells if cell.name == order.unit), None)
        if cell is None:
            return super().obey(order, scan)
        state = cell.state
        before = {"step": state.step, "in_service": state.in_service}
        match order:
            case orders.Wash():
                self._check_wash(cell)
                state.retry_at_s = LONG_AGO_S
                cell.request_wash(scan, WashTrigger.OPERATOR)
            case orders.AbortWash():
                self._abort(scan, cell)
            case orders.SetService():
                if not order.in_service and not self._has_relief(cell):
                    raise Refusal("last-cell", f"{cell.name} is the last cell that can filter")
                state.in_service, state.unconfirmed = order.in_service, False
            case orders.Reset():
                state.stuck = state.given_up = ""
                state.short_rinse, state.retry_at_s = False, LONG_AGO_S
                cell.valves.unproven_s = 0.0
            case _:
                raise wrong_target(order)
        return before

    def unconfirmed(self) -> Iterator[str]:
        yield from (cell.name for cell in self.cells if cell.state.unconfirmed)
        yield from super().unconfirmed()

    def confirm(self) -> None:
        super().confirm()
        for cell in self.cells:
            if cell.state.unconfirmed:
                cell.state.in_service, cell.state.unconfirmed = True, False

    def _check_wash(self, cell: Cell) -> None:
        self.handshake.require_control()
        state = cell.state
        if state.step in WASH_STEPS:
            raise Refusal("already-washing", f"{cell.name} is being washed")
        if not state.in_service:
            raise Refusal("out-of-service", f"{cell.name} is out of service")
        if state.stuck:
            raise Refusal("valve-stuck", f"{cell.name}: {state.stuck}; mend it and reset the cell")
        if not self._has_relief(cell):
            raise Refusal("last-cell", f"{cell.name} is the last cell that can filter")
        if not self._blowers.usable:
            raise Refusal("no-wash-air", f"{self.name} has no wash blower that can run")

    def _timed_wash(self, scan: Scan) -> None:
        candidates = [cell for cell in self.cells if cell.filtering and not cell.state.request]
        cell = max(candidates, key=lambda cell: cell.state.run_s, default=None)
        if cell is None or cell.state.run_s < self._settings.triggers.min_run_s:
            raise Refusal("min-run", f"no cell of {self.name} has run long enough to need a wash")
        self._check_wash(cell)
        cell.request_wash(scan, WashTrigger.TIME_OF_DAY)

    def _abort(self, scan: Scan, cell: Cell) -> None:
        """The cell is then left alone for the retry time, or its trigger would fire again."""
        state = cell.state
        if state.step in WASH_STEPS:
            self.handshake.require_control()
            cell.give_up(scan, AbortReason.OPERATOR)
            self._washing = self._find_washing()
        elif not state.request:
            raise Refusal("not-washing", f"{cell.name} is neither washing nor waiting to")
        state.request = state.given_up = ""
        state.retry_at_s = scan.now_s + self._settings.wash.retry_s

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        for cell, triggers in zip(self.cells, self._triggers, strict=True):
            yield from cell.conditions()
            yield from triggers.conditions()
        name, settings = self.name, self._settings
        if all("inflow_gate" in cell.valves.shut for cell in self.cells):
            yield Condition(TrainAlarm.NO_FILTERING_CELL, name)
        if self._valves_unknown and not self.handshake.hands_off:
            yield Condition(TrainAlarm.VALVES_UNKNOWN, name)
        if self._tank.state.gauge_doubted:
            yield Condition(TrainAlarm.WASH_TANK_GAUGE, name)
        if self._tank.state.full:
            yield Condition(TrainAlarm.WASH_TANK_HIGH_HIGH, name)
        if waiting := duty.queue(self.cells, self._now_s):
            if not self._has_relief(waiting[0]):
                yield Condition(TrainAlarm.WASH_BLOCKED, name, WashBlocker.LAST_CELL)
            elif not self._blowers.usable:
                yield Condition(TrainAlarm.WASH_BLOCKED, name, WashBlocker.NO_WASH_AIR)
        if (washes := self._washes_in_a_day()) > settings.wash.frequent_per_day * settings.duty:
            yield Condition(TrainAlarm.FREQUENT_WASHES, name, f"{washes} in 24 h")

    def _washes_in_a_day(self) -> int:
        return len(recent(self.state.washes_s, self._now_s, DAY_S))

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        for cell in self.cells:
            live = self.handshake.authority != "unknown" and not self.failure
            known = live and cell.valves.opened | cell.valves.shut
            yield f"{cell.name}.step", STEPS.index(cell.state.step) if known else None, ""
            yield f"{cell.name}.wash_due", float(bool(cell.state.request)), ""

    def status(self) -> TrainStatus:
        failed, unread = bool(self.failure), self.unread
        return {
            "washing": self._washing.name if self._washing else None,
            "queue": [cell.name for cell in duty.queue(self.cells, self._now_s)],
            "rinse_volume_m3": self._sequence.volume_m3,
            "wash_tank_full": self._tank.state.full,
            "washes_in_24_h": self._washes_in_a_day(),
            "cells": {c.name: c.status(failed=failed, unread=unread) for c in self.cells},
            **super().status(),
        }
