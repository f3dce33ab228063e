"""Intermittent aeration, for a load that the least air already overfeeds (guideline §38(3)②)."""

from dataclasses import dataclass, field
from typing import Literal

from config.reactor import Intermittent
from controllers.limits import recent
from controllers.memory import Memory
from controllers.scan import DAY_S, LONG_AGO_S, Scan

_USUAL_FOR_S = 7 * DAY_S


@dataclass
class IntermittentState:
    phase: Literal["", "rest", "run"] = ""
    phase_s: float = 0.0
    surplus_s: float = 0.0
    no_surplus_s: float = 0.0
    starts_s: list[float] = field(default_factory=list)
    measured_s: float = LONG_AGO_S
    """When the air last rested with a sound DO2."""


class IntermittentAeration:
    def __init__(self, name: str, settings: Intermittent, memory: Memory) -> None:
        self._name, self._settings = name, settings
        self.state = memory.keep(f"{name}.intermittent", IntermittentState)

    def cancel(self, scan: Scan) -> None:
        self.state.surplus_s = 0.0
        if self.state.phase:
            self._enter(scan, "")

    def usual_here(self, now_s: float) -> bool:
        return now_s - self.state.measured_s <= _USUAL_FOR_S

    def update(
        self, scan: Scan, surplus: bool, do1: float | None, *, measured: bool = True
    ) -> None:
        """`surplus`: DO2 stands above its set-point, with the air or the speed at its minimum.

        Unless that is `measured`, a rest is as short as it may be.
        """
        state, settings, dt_s = self.state, self._settings, scan.dt_s
        state.surplus_s = state.surplus_s + dt_s if surplus else 0.0
        if not state.phase:
            if state.surplus_s >= settings.enter_delay_s and self._could_restart(scan.now_s):
                self._enter(scan, "rest")
            return
        state.phase_s += dt_s
        state.no_surplus_s = 0.0 if surplus else state.no_surplus_s + dt_s
        if state.phase == "rest":
            if measured:
                state.measured_s = scan.now_s
            used_up = do1 is None or do1 < settings.restart_below_mg_l or not measured
            if state.phase_s >= (settings.min_rest_s if used_up else settings.max_rest_s):
                self._enter(scan, "run")
        elif surplus and state.phase_s >= settings.min_run_s and self._could_restart(scan.now_s):
            self._enter(scan, "rest")
        elif state.no_surplus_s >= settings.leave_delay_s:
            self._enter(scan, "")

    def _could_restart(self, now_s: float) -> bool:
        """The cap on starts is kept by not stopping, never by withholding air that is needed."""
        starts = recent(self.state.starts_s, now_s + self._settings.min_rest_s)
        return len(starts) < self._settings.max_starts_per_hour

    def _enter(self, scan: Scan, phase: Literal["", "rest", "run"]) -> None:
        state = self.state
        if state.phase == "rest":
            state.starts_s = [*recent(state.starts_s, scan.now_s), scan.now_s]
        if "rest" in (state.phase, phase):
            scan.note("aeration", self._name, on=phase != "rest")
        state.phase, state.phase_s, state.no_surplus_s = phase, 0.0, 0.0
