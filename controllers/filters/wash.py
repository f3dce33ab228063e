"""Takes one cell through drain, air scour and rinse. Every wash ends, one way or another."""

from typing import Literal

from config.train import Train
from controllers.filters.cell import Cell
from controllers.filters.reasons import AbortReason, StepReason
from controllers.filters.steps import AFTER, OPEN_IN, PAUSED_RINSE
from controllers.scan import DAY_S, Scan

_MOST_OF_NOMINAL = 2.0


class WashSequence:
    def __init__(self, name: str, settings: Train) -> None:
        self._settings = wash = settings.wash
        self._flow = f"{name}.wash_flow"
        self.volume_m3 = wash.volume_m3_m2 * settings.area_m2
        self._nominal_m3_s = wash.rate_m_d * settings.area_m2 / DAY_S
        self._longest_rinse_s = wash.overtime * self.volume_m3 / self._nominal_m3_s

    @staticmethod
    def valves_for(cell: Cell, *, tank_full: bool) -> frozenset[str]:
        step = cell.state.step
        return PAUSED_RINSE if step == "rinse" and tank_full else OPEN_IN[step]

    def count_water(self, scan: Scan, cell: Cell) -> float:
        """Add this scan's rinse water to the cell's total, and return it.

        Without a believable flow the nominal one is counted, which makes a timer of the total.
        """
        if cell.state.step != "rinse" or "water_gate" in cell.valves.shut:
            return 0.0
        flow_m3_min = scan.within(self._flow, -1.0, _MOST_OF_NOMINAL * 60.0 * self._nominal_m3_s)
        if flow_m3_min is None:
            flow_m3_s = self._nominal_m3_s if "water_gate" in cell.valves.opened else 0.0
        else:
            flow_m3_s = max(flow_m3_min, 0.0) / 60.0
        cell.state.rinsed_m3 += flow_m3_s * scan.dt_s
        return flow_m3_s * scan.dt_s

    def advance(self, scan: Scan, cell: Cell, *, air_on: bool, tank_full: bool) -> None:
        """A step's time counts only while its valves are proven and its air is blowing."""
        state, settings = cell.state, self._settings
        hindrance: AbortReason | Literal[""]
        if state.step == "rinse" and tank_full:
            hindrance = AbortReason.WASH_TANK_FULL
        elif not (cell.valves.proven and cell.valves.commanded == OPEN_IN[state.step]):
            hindrance = AbortReason.VALVES_UNPROVEN
        elif state.step != "drain" and not air_on:
            hindrance = AbortReason.NO_WASH_AIR
        else:
            hindrance = ""
            state.step_s += scan.dt_s

        if ended_on := self._ended_on(cell):
            if state.step == "rinse":
                state.short_rinse = ended_on == StepReason.OVERTIME
                cell.washed(scan)
            cell.enter(scan, AFTER[state.step], ended_on)
        elif hindrance:
            state.waited_s += scan.dt_s
            if state.waited_s >= settings.max_wait_s:
                cell.give_up(scan, hindrance)

    def _ended_on(self, cell: Cell) -> StepReason | Literal[""]:
        state, settings = cell.state, self._settings
        if state.step != "rinse":
            timer_s = settings.drain_s if state.step == "drain" else settings.scour_s
            return StepReason.TIMER if state.step_s >= timer_s else ""
        if state.rinsed_m3 >= self.volume_m3:
            return StepReason.VOLUME
        return StepReason.OVERTIME if state.step_s >= self._longest_rinse_s else ""
