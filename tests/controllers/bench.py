"""A rig whose equipment shows what it truly does, under the PLC of docs/plc-handshake.md."""

from math import ceil, exp
from typing import NamedTuple

from config.equipment import Drives
from config.signals import numbered, signals
from tests.controllers.rig import READINGS, WATCHDOG_S, Rig

_DO_LAG_S = 30.0


class Group(NamedTuple):
    """The machines that give air, circulation or return sludge."""

    duty: str
    unit: str
    machines: list[str]
    settings: Drives
    reactors: list[str]
    meter: str | None


def groups(plant):
    for name, reactor in plant.reactors.items():
        drives = reactor.generators
        machines = list(numbered(f"{name}.generator", drives.count))
        yield Group("circulation", name, machines, drives, [name], None)
    for duty, banks, stem, meter in (
        ("air", plant.blowers, "blower", "air_flow"),
        ("return sludge", plant.return_pumps, "pump", "return_flow"),
    ):
        for name, bank in banks.items():
            machines = list(numbered(f"{name}.{stem}", bank.count))
            yield Group(duty, name, machines, bank, list(bank.serves), meter)


class Bench(Rig):
    """For a plant with no filters. `latched` are the PLC's command registers, zero at first.

    A machine in `stuck` neither starts nor stops. One in `beltless` turns and gives nothing.
    A unit's method in `failing` raises.
    """

    def __init__(self, plant):
        super().__init__(plant, settle=False)
        self.latched = {s.name: 0.0 for s in signals(plant) if s.output}
        self._calls = {m: self._doing(m) for m in self.machines}
        """What the PLC asks of each machine: run, speed and reverse."""
        self._beat_at = dict.fromkeys(plant.units, -WATCHDOG_S)

    def _start_running(self):
        super()._start_running()
        self.groups = list(groups(self.plant))
        self.beltless, self.failing = set(), {}
        self.fed_mg_l = READINGS["do1"]
        self._valves = self._owners("valve")
        self._unit_of = {name: name.partition(".")[0] for name in self.machines + self._valves}

    def _doing(self, machine):
        return [self.values.get(f"{machine}.{r}", 0.0) for r in ("running", "speed", "reversed")]

    def falling_back(self, unit):
        return self.now_s - self._beat_at[unit] >= WATCHDOG_S

    def gives(self, machine):
        turning = self.values[f"{machine}.running"] and self.values[f"{machine}.speed"]
        return bool(turning) and machine not in self.beltless

    def _move(self, dt_s):
        values, latched = self.values, self.latched
        for unit in self._beat_at:
            if not values[f"{unit}.remote"]:
                self._beat_at[unit] = -WATCHDOG_S
            values[f"{unit}.supervised"] = float(not self.falling_back(unit))
            values[f"{unit}.heartbeat"] = latched[f"{unit}.heartbeat"]
        for group in self.groups:
            if values[f"{group.unit}.remote"] and self.falling_back(group.unit):
                self._fall_back(group)
        for name in self.machines:
            self._turn(name, self._unit_of[name])
        for name in self._valves:
            if self._obeys(name):
                values[f"{name}.valve"] = latched[f"{name}.valve_cmd"]
        self._show()
        for name in self.plant.reactors:
            aim = self.fed_mg_l if values[f"{name}.air_flow"] else 0.0
            values[f"{name}.do1"] = aim + (values[f"{name}.do1"] - aim) * exp(-dt_s / _DO_LAG_S)
            values[f"{name}.do2"] = values[f"{name}.do1"] * READINGS["do2"] / READINGS["do1"]
            if f"{name}.pac_flow" in values and values[f"{name}.supervised"]:
                values[f"{name}.pac_flow"] = latched[f"{name}.pac_cmd"]

    def _turn(self, name, unit):
        values, latched, call = self.values, self.latched, self._calls[name]
        registers = (f"{name}.run_cmd", f"{name}.speed_cmd", f"{name}.reverse_cmd")
        tripped = values[f"{name}.tripped"]
        if values[f"{name}.local"] or not values[f"{unit}.remote"]:
            call[0] = float(call[0] and not tripped)
            latched |= {r: value for r, value in zip(registers, call, strict=True) if r in latched}
        elif values[f"{unit}.supervised"]:
            call[:] = [latched.get(register, 0.0) for register in registers]
        run = values[f"{name}.running"] if name in self.stuck else call[0]
        values[f"{name}.running"] = run = float(run and not tripped)
        if f"{name}.speed" in values and not (run and name in self.stuck):
            values[f"{name}.speed"] = max(call[1], 25.0) * run
        if f"{name}.reversed" in values:
            values[f"{name}.reversed"] = call[2]

    def _fall_back(self, group):
        """It replaces a tripped machine, and knows nothing of a jam or a belt."""
        values, drives = self.values, group.settings
        fallbacks = [self.plant.reactors[name].fallback for name in group.reactors]
        if group.duty == "return sludge":
            return
        if group.duty == "circulation":
            count, speed_pct = drives.duty, fallbacks[0].speed_pct
        else:
            load = sum(fallback.air_m3_min for fallback in fallbacks) / drives.flow_m3_min
            count = min(ceil(load), drives.duty)
            speed_pct = min(100.0 * load / count, 100.0)
            for name in self._valves:
                if self._unit_of[name] == group.unit and name not in self.stuck:
                    values[f"{name}.valve"] = 100.0
        ours = [m for m in group.machines if not values[f"{m}.local"]]
        count -= sum(values[f"{m}.running"] for m in group.machines if m not in ours)
        for name in sorted(ours, key=lambda m: -self._calls[m][0]):
            run = float(count > 0 and not values[f"{name}.tripped"])
            self._calls[name], count = [run, speed_pct, 0.0], count - run

    def _show(self):
        values = self.values
        for group in self.groups:
            if group.meter:
                pct = sum(values[f"{m}.speed"] for m in group.machines if self.gives(m))
                shares = {r: values.get(f"{group.unit}.{r}.valve", 100.0) for r in group.reactors}
                per_share = pct / 100 * group.settings.flow_m3_min / (sum(shares.values()) or 1.0)
                for reactor, share in shares.items():
                    values[f"{reactor}.{group.meter}"] = share * per_share

    def scan(self, dt_s=1.0, *orders):
        units = self.controller._units
        for unit, method in self.failing.items():
            setattr(units[unit], method, _raise)
        try:
            return super().scan(dt_s, *orders)
        finally:
            for unit, method in self.failing.items():
                delattr(units[unit], method)

    def stand_alone(self, seconds):
        """The plant runs on with no service."""
        for _ in range(round(seconds / 10)):
            self.now_s += 10.0
            self._move(10.0)

    def switch_by_hand(self, machine, *, run):
        self.values[f"{machine}.local"] = 1.0
        self._calls[machine] = [float(run), 60.0, 0.0]


def _raise(*_):
    raise RuntimeError("a fault put in by the test")
