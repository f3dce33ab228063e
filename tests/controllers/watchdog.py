"""The safety rules, checked on each scan's commands against the rig's true equipment."""

import math
from collections import defaultdict

from config.signals import BIT, signals
from config.train import VALVES
from controllers.filters.steps import WASH_STEPS
from tests.controllers.rig import Rig

LONGEST_WASH_S = 120 + 180 + 1.5 * 8.7 / 416 * 86400 + 1800 + 60


def obeyed_outputs(plant):
    """By unit: each output, and the switch that takes it out of the PLC's hands, if it has one."""
    outputs = defaultdict(list)
    for signal in signals(plant):
        if signal.output:
            switch = f"{signal.name.rpartition('.')[0]}.local"
            outputs[signal.name.partition(".")[0]].append((signal.name, switch))
    return outputs


def check_commands_are_whole(rig, outputs, result):
    """A `local` bit that is falsely set has no other witness, so it excuses its machine."""
    for unit, commands in result.commands.items():
        for name, switch in outputs[unit]:
            if name not in commands and not rig.values.get(switch):
                assert rig.seen().get(switch) == 1.0, f"a heartbeat went without {name}"


class WatchedRig(Rig):
    def __init__(self, plant):
        self._outputs = obeyed_outputs(plant)
        self._measures = {s.name: s.measure for s in signals(plant) if s.output}
        self._starts_s = defaultdict(list)
        self._washing_s = defaultdict(float)
        self._just_restarted = True
        super().__init__(plant)

    def _move(self, dt_s):
        """A stopped drive shows no speed. Left without a heartbeat, the PLC shuts the wash paths
        and then opens the cells."""
        super()._move(dt_s)
        for name in self.machines:
            if f"{name}.speed" in self.values and not self.values[f"{name}.running"]:
                self.values[f"{name}.speed"] = 0.0
        if self.values["train1.remote"] and self.now_s - self._beat_at["train1"] > 300:
            for valve in sorted(self.positions.keys() - self.stuck):
                cell, _, kind = valve.rpartition(".")
                washing = any(self.positions[f"{cell}.{path}"] for path in VALVES[1:])
                if kind != "inflow_gate" or not washing:
                    self.positions[valve] = float(kind == "inflow_gate")

    def restart(self, down_s=1.0, plant=None):
        self._just_restarted = True
        return super().restart(down_s, plant)

    def scan(self, dt_s=1.0, *orders):
        before = self.commands
        result = super().scan(dt_s, *orders)
        if self._just_restarted or dt_s > 15:
            before = {}
        self._just_restarted = False
        assert not [event for event in result.events if event.kind == "controller-failed"]
        assert "controller-failed" not in [
            refusal and refusal.interlock for refusal in result.refusals
        ]
        check_commands_are_whole(self, self._outputs, result)
        seen = self.seen()
        for unit in result.commands:
            assert seen.get(f"{unit}.remote") == 1.0, "wrote without the PLC's grant"
        for name, value in self.commands.items():
            assert math.isfinite(value)
            assert value in (0.0, 1.0) if self._measures[name] == BIT else value >= 0.0
            assert value <= 100.0 or self._measures[name] != "%"
        for unit in self.controller._units.values():
            steering = not unit.handshake.following
            for bank in unit.banks:
                for machine in bank.machines:
                    self._check_machine(machine, seen, before, dt_s, steering)
        for train in self.controller.trains.values():
            if train.name in result.commands:
                self._check_train(train, before, dt_s)
        return result

    def _check_machine(self, machine, seen, before, dt_s, steering):
        name, limits, now = machine.name, machine.settings, self.commands
        run, speed, reverse = (f"{name}.{role}_cmd" for role in ("run", "speed", "reverse"))
        if run not in now:
            return
        assert not seen.get(f"{name}.local"), "commanded a machine in local"
        if not steering or machine.local:
            self._check_takeover(name, now[run], seen, machine.state.mode)
            if now[run] and speed in now and 25 <= seen.get(f"{name}.speed", 0) <= 100:
                assert now[speed] == max(seen[f"{name}.speed"], limits.min_speed_pct)
            return
        assert not (now[run] and seen.get(f"{name}.tripped")), "ran a tripped machine"
        if speed in now:
            assert limits.min_speed_pct <= now[speed] <= limits.max_speed_pct
        if run not in before:
            return
        if now[run] and speed in now:
            assert abs(now[speed] - before[speed]) <= limits.rate_pct_min / 60 * dt_s + 1e-9
        if now.get(reverse) != before.get(reverse):
            assert not before[run] and not seen.get(f"{name}.running"), "reversed while turning"
        if now[run] and not before[run]:
            starts_s = self._starts_s[name]
            starts_s.append(self.now_s)
            assert sum(self.now_s - s < 3599.9 for s in starts_s) <= limits.max_starts_per_hour

    def _check_takeover(self, name, run, seen, mode):
        """The command is what the machine truly does, if a signal can show it.

        Unseen, one that gives no air, circulation or return sludge, or is out of service, stops.
        """
        truly = self.values[f"{name}.running"]
        if f"{name}.running" in seen:
            assert run == truly, "bumped a machine on taking over"
        elif f"{name}.speed" not in self.values:
            assert not run, "ran an unseen machine on taking over"
        elif f"{name}.speed" in seen and f"{name}.speed" not in self.forced:
            assert run == truly or (not run and mode == "out-of-service"), "bumped an unseen drive"

    def _check_train(self, train, before, dt_s):
        def told(cell, valve, commands=self.commands):
            return commands.get(f"{cell.name}.{valve}.open_cmd")

        def position(cell, valve):
            return self.positions[f"{cell.name}.{valve}"]

        for cell in train.cells:
            inflow, wash_paths = VALVES[0], VALVES[1:]
            if any(told(cell, valve) for valve in wash_paths):
                assert not told(cell, inflow), "inflow and wash path commanded together"
                assert position(cell, inflow) == 0.0, "wash path opened against the inflow"
            was_open = told(cell, inflow, before)
            if told(cell, inflow) and not was_open and position(cell, inflow) == 0.0:
                assert not any(position(cell, v) for v in wash_paths), "inflow opened into a wash"
            if was_open != 0.0 and not told(cell, inflow) and position(cell, inflow) > 0.0:
                others = [other for other in train.cells if other is not cell]
                relieved = any(told(c, inflow) and position(c, inflow) == 1.0 for c in others)
                assert relieved, "closed the last filtering cell"
            if cell.state.step not in WASH_STEPS:
                self._washing_s[cell.name] = 0.0
            elif not train.handshake.following:
                self._washing_s[cell.name] += dt_s
                assert self._washing_s[cell.name] <= LONGEST_WASH_S, "a wash never ended"
