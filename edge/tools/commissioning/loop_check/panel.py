"""One unit's outputs as a hand panel: each stays as found until it is given another wish.

The commands are written by the controllers' own Machine, Positioner and Valves, so each passes
controllers.limits.
"""

from collections.abc import Mapping

from config.equipment import Motors
from config.plant import Plant
from config.signals import numbered, signals_by_unit
from config.train import VALVES
from controllers.filters.valves import Valves
from controllers.handshake import Handshake
from controllers.machine import Machine
from controllers.memory import Memory
from controllers.positioner import Positioner
from controllers.scan import Scan

_FEEDBACK = {
    "run_cmd": "running",
    "speed_cmd": "speed",
    "reverse_cmd": "reversed",
    "open_cmd": "opened",
    "valve_cmd": "valve",
    "pac_cmd": "pac_flow",
}


KNOWN_KINDS = ("reactors", "blowers", "return_pumps", "trains")
"""Those whose interlocks a panel keeps. No other unit's outputs may be moved."""


def outputs_of(plant: Plant, unit: str) -> list[str]:
    """The heartbeat comes first."""
    return [signal.name for signal in signals_by_unit(plant)[unit] if signal.output]


def feedback_of(output: str) -> str:
    owner, _, role = output.rpartition(".")
    return f"{owner}.{_FEEDBACK.get(role, 'supervised')}"


def _banks(plant: Plant, unit: str) -> dict[str, Motors | None]:
    if reactor := plant.reactors.get(unit):
        return {
            "generator": reactor.generators,
            "waste_pump": reactor.wasting.pump if reactor.wasting else None,
            "mixer": reactor.mixer.motor if reactor.mixer else None,
        }
    if train := plant.trains.get(unit):
        return {
            "wash_blower": train.wash_blowers,
            "wash_pump": train.wash_pumps,
            "raw_sludge_pump": train.raw_sludge.pump if train.raw_sludge else None,
        }
    return {"blower": plant.blowers.get(unit), "pump": plant.return_pumps.get(unit)}


class Panel:
    def __init__(self, plant: Plant, unit: str) -> None:
        self.unit, self.train = unit, plant.trains.get(unit)
        self.outputs = outputs_of(plant, unit)[1:]
        self.handshake = handshake = Handshake(unit, shadow=False)
        self.wishes: dict[str, float] = {}
        self.stop_at_once = False
        """A machine that is wished stopped does not wait out its least run."""
        self.values: Mapping[str, float] = {}
        self.now_s = 0.0
        memory = Memory()
        self.machines = {
            name: Machine(
                name, motors, handshake, memory, reversible=f"{name}.reverse_cmd" in self.outputs
            )
            for role, motors in _banks(plant, unit).items()
            if motors
            for name in numbered(f"{unit}.{role}", motors.count)
        }
        cells = numbered(f"{unit}.cell", self.train.cells if self.train else 0)
        self.cells = {cell: Valves(cell, handshake, memory) for cell in cells}
        self.spans = dict.fromkeys((o for o in self.outputs if o.endswith(".speed_cmd")), 100.0)
        """The full scale of each analogue output."""
        self._positioners: dict[str, Positioner] = {}
        if supply := plant.blowers.get(unit) or plant.return_pumps.get(unit):
            for output in (o for o in self.outputs if o.endswith(".valve_cmd")):
                self._add_positioner(output, 100.0, supply.valve_rate_pct_min)
        if unit in plant.reactors and (pac := plant.reactors[unit].pac):
            self._add_positioner(f"{unit}.pac_cmd", pac.max_l_h, pac.rate_l_h_min)
        self._held = False

    def _add_positioner(self, output: str, high: float, rate_per_min: float) -> None:
        self.spans[output] = high
        self._positioners[output] = Positioner(
            output, feedback_of(output), high, rate_per_min, self.handshake
        )

    @property
    def commands(self) -> dict[str, float]:
        return self.handshake.commands

    def shows(self, output: str) -> float | None:
        """The feedback. A valve's is None unless both its limit switches agree."""
        value = self.values.get(feedback_of(output))
        if output.endswith(".open_cmd") and value is not None:
            closed = self.values.get(f"{output.removesuffix('.open_cmd')}.closed")
            return value if closed == 1.0 - value else None
        return value

    def relieved(self, cell: str) -> bool:
        return any(valves.passing for name, valves in self.cells.items() if name != cell)

    def interlock(self, machine: str) -> str:
        """As in the train's controller, but a pump on an unknown level counts as dry."""
        if self.train and ".wash_blower" in machine:
            air_path = any("air_valve" in v.opened & v.commanded for v in self.cells.values())
            return "" if air_path else "air-valve-shut"
        if self.train and ".wash_pump" in machine:
            level_pct = self.values.get(f"{self.unit}.wash_tank_level", 0.0)
            return "dry-tank" if level_pct <= self.train.wash_tank.dry_pct else ""
        return ""

    def scan(self, values: Mapping[str, float], dt_s: float, now_s: float) -> None:
        self.values, self.now_s, wishes = values, now_s, self.wishes
        scan = Scan(values, dt_s, now_s, 0.0, 1, [])
        self.handshake.read(scan)
        following = self.handshake.following
        for valves in self.cells.values():
            valves.read(scan)
        for cell, valves in self.cells.items():
            if following:  # in doubt, open is the safe way for an inflow gate
                in_doubt = "inflow_gate" not in valves.shut and valves.wash_shut
                valves.adopt(filtering="inflow_gate" in valves.opened or in_doubt)
            else:
                wish = frozenset(v for v in VALVES if wishes.get(f"{cell}.{v}.open_cmd"))
                valves.drive(wish, relieved=self.relieved(cell))
        for name, machine in self.machines.items():
            machine.read(scan, needed=False)
            run = bool(wishes.get(f"{name}.run_cmd", machine.state.run))
            machine.drive(
                scan,
                run,
                wishes.get(f"{name}.speed_cmd", machine.state.speed_pct),
                bool(wishes.get(f"{name}.reverse_cmd", machine.state.reverse)),
                self.interlock(name) or ("stopped" if self.stop_at_once and not run else ""),
            )
        for output, positioner in self._positioners.items():
            positioner.read(scan)
            positioner.drive(scan, wishes.get(output, positioner.position or 0.0))
        if not self._held:
            wishes.update(self.commands)
            self._held = self.handshake.authority == "control"
