"""Drains a pit from its start level down to its stop level."""

from collections.abc import Iterator
from dataclasses import dataclass

from config.unit_kinds import drain_pumps
from controllers.assembly import Assembly, ControllerKind
from controllers.events import Condition
from controllers.memory import Memory
from controllers.scan import Scan
from controllers.status import UnitStatus
from controllers.unit import Unit

_BRIM_PCT = 99.0


@dataclass
class DrainState:
    draining: bool = False


class DrainStatus(UnitStatus):
    """A pit with drain pumps."""

    draining: bool
    """The level has passed its start, and has not yet fallen to its stop."""


class DrainController(Unit):
    def __init__(
        self, name: str, settings: drain_pumps.DrainPumps, memory: Memory, *, shadow: bool
    ) -> None:
        super().__init__(name, memory, shadow=shadow)
        self._settings = settings
        self._state = memory.keep(name, DrainState)
        self._pumps = self.add_bank("pump", settings.pumps)
        self._level_pct: float | None = None

    def drive(self, scan: Scan) -> None:
        settings, state = self._settings, self._state
        self._level_pct = level_pct = scan.within(f"{self.name}.level", 0.0, 100.0)
        threshold_pct = settings.stop_pct if state.draining else settings.start_pct
        state.draining = level_pct is not None and level_pct > threshold_pct
        self._pumps.drive(scan, settings.pumps.duty if state.draining else 0)

    def conditions(self) -> Iterator[Condition]:
        yield from super().conditions()
        if self._level_pct is not None and self._level_pct >= _BRIM_PCT:
            yield Condition(drain_pumps.PitAlarm.PIT_OVERFLOWING, self.name)

    def indicators(self) -> Iterator[tuple[str, float | None, str]]:
        yield f"{self.name}.draining", float(self._state.draining), ""

    def status(self) -> DrainStatus:
        return {**super().status(), "draining": self._state.draining}


def _build(assembly: Assembly) -> dict[str, DrainController]:
    return {
        name: DrainController(name, settings, assembly.memory, shadow=assembly.shadow)
        for name, settings in drain_pumps.KIND.units(assembly.plant).items()
    }


KIND = ControllerKind(_build, DrainStatus)
