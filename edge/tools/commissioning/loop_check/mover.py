"""Moves one output of a unit that has been taken over, and watches all the others."""

from collections.abc import Callable

from controllers.plant import LONGEST_STEP_S
from edge.tools.commissioning.loop_check.panel import Panel, feedback_of
from edge.tools.commissioning.loop_check.plan import STEP_SHARE, Move
from edge.tools.commissioning.takeover import Stopped, Takeover

_NEAR_SHARE = 0.3 * STEP_SHARE  # of full scale
_STRAY_SHARE = 0.5 * STEP_SHARE
_ANALOGUE_S = 90.0  # for a drive or a control valve to catch up with its command
_RAMP_S = 600.0
_REGAIN_S = 120.0


class Failed(Exception):
    """The message says what the feedback did."""


class Strayed(Failed):
    """Something else has moved, so no command of this unit can be trusted."""


class Mover:
    def __init__(self, panel: Panel, takeover: Takeover, say: Callable[[str], None]) -> None:
        self._panel, self._takeover, self._say = panel, takeover, say

    async def regain_control(self) -> None:
        """After a lost link. A panel in local is left to the person who put it there."""
        until_s = self._takeover.elapsed_s + _REGAIN_S
        while (authority := self._panel.handshake.authority) != "control":
            if authority == "local" or self._takeover.elapsed_s > until_s:
                raise Failed(f"{self._panel.unit} is no longer ours ({authority})")
            await self.scan(in_control=False)

    def require_running(self) -> None:
        """Raises Stopped if a machine is lost, as no standby starts while the unit is held."""
        for name, machine in self._panel.machines.items():
            lost = machine.tripped or machine.state.failed_s is not None
            if lost and self._panel.wishes.get(f"{name}.run_cmd"):
                raise Stopped(f"{name} has tripped or stopped unasked")

    async def make(self, move: Move, *, restoring: bool = False) -> str:
        """Wait for the limits to pass the wish, then for the feedback. Raises Failed."""
        panel, takeover, output = self._panel, self._takeover, move.output
        others = {} if restoring else self.others(output)
        panel.wishes[output], began_s, told = move.to, takeover.elapsed_s, False

        def excused() -> bool:
            """A stopped drive has no speed to put back, but nor does it pass a step."""
            return restoring and self._stopped_drive(output)

        while not (panel.commands.get(output) == move.to or excused()):
            if takeover.elapsed_s - began_s > self._limits_s(output) or self._unfit(output):
                raise Failed(self._unfit(output) or "its limits never let the command through")
            if takeover.elapsed_s - began_s > _ANALOGUE_S / 2 and not told:
                self._say(f"  waiting for its limits to allow: {move}")
                told = True
            await self.watch(others, 0.0, restoring=restoring)
        began_s, patience_s = takeover.elapsed_s - takeover.dt_s, self._patience_s(output)
        while not (self._arrived(move) or excused()):
            if takeover.elapsed_s - began_s > patience_s or self._unfit(output):
                cause = takeover.write_fault() or self._unfit(output)
                raise Failed(f"{self._reading(output)} after {patience_s:g} s {cause}".strip())
            await self.watch(others, 0.0, restoring=restoring)
        return f"{self._reading(output)} after {takeover.elapsed_s - began_s:.0f} s"

    async def hold(self, move: Move, for_s: float) -> None:
        """Raises Failed if the move does not last, unless an interlock has rightly ended it."""
        await self.watch(self.others(move.output), for_s)
        if not self._panel.interlock(move.output.rpartition(".")[0]):
            await self.make(move)

    def _unfit(self, output: str) -> str:
        machine = self._panel.machines.get(name := output.rpartition(".")[0])
        if machine is None or not self._panel.wishes.get(f"{name}.run_cmd"):
            return ""
        if machine.tripped or machine.local:
            return f"({name} is {'tripped' if machine.tripped else 'in local'})"
        if not machine.available:
            return f"({name} has not started)"
        interlock = self._panel.interlock(name)
        return f"(the interlock {interlock} holds {name})" if interlock else ""

    def _stopped_drive(self, output: str) -> bool:
        name, _, role = output.rpartition(".")
        return role == "speed_cmd" and not self._panel.machines[name].state.run

    def _arrived(self, move: Move) -> bool:
        panel, name = self._panel, move.output.rpartition(".")[0]
        shown = panel.shows(move.output)
        if move.output.endswith(".reverse_cmd") and not panel.machines[name].running:
            return False
        near = _NEAR_SHARE * panel.spans.get(move.output, 0.0)
        return shown is not None and abs(shown - move.to) <= near

    def _limits_s(self, output: str) -> float:
        """The longest that a ramp, a least run or a least rest can hold a command back."""
        if machine := self._panel.machines.get(output.rpartition(".")[0]):
            return machine.settings.min_run_s + machine.settings.min_rest_s + _RAMP_S
        return self._patience_s(output) if output.endswith(".open_cmd") else _RAMP_S

    def _patience_s(self, output: str) -> float:
        panel, (name, _, role) = self._panel, output.rpartition(".")
        if panel.train and role == "open_cmd":
            return panel.train.wash.travel_s
        return _ANALOGUE_S if role != "run_cmd" else panel.machines[name].settings.start_timeout_s

    def _reading(self, output: str) -> str:
        names = [feedback_of(output)]
        if output.endswith(".open_cmd"):
            names.append(f"{output.removesuffix('.open_cmd')}.closed")
        values = ((name.rpartition(".")[2], self._panel.values.get(name)) for name in names)
        return ", ".join(f"{k} {'not good' if v is None else f'{v:.3g}'}" for k, v in values)

    def others(self, output: str) -> dict[str, tuple[float, float]]:
        """The command and the feedback of all else that has come to rest."""
        panel, owner = self._panel, output.rpartition(".")[0]
        same_machine = owner in panel.machines
        return {
            other: (command, shown)
            for other, command in panel.commands.items()
            if other != output
            and not (same_machine and other.startswith(f"{owner}."))
            and (shown := panel.shows(other)) is not None
            and abs(shown - command) <= _NEAR_SHARE * panel.spans.get(other, 0.0)
            and not self._stopped_drive(other)
        }

    async def watch(
        self, others: dict[str, tuple[float, float]], for_s: float, *, restoring: bool = False
    ) -> None:
        """Scan at least once. Raises Strayed if a feedback changes while its command stands."""
        panel, until_s = self._panel, self._takeover.elapsed_s + for_s
        while True:
            await self.scan(in_control=not restoring)
            if restoring:
                await self.regain_control()
                panel.stop_at_once |= self._takeover.stopping
            for other, (command, was) in others.items():
                shown = panel.shows(other)
                if shown is None and feedback_of(other) not in panel.values:
                    continue
                far = _STRAY_SHARE * panel.spans.get(other, 0.0)
                moved = shown is None or abs(shown - was) > far
                if moved and panel.commands.get(other) == command:
                    raise Strayed(f"{other.rpartition('.')[0]} moved: {self._reading(other)}")
            if self._takeover.elapsed_s >= until_s:
                return

    async def scan(self, *, in_control: bool) -> None:
        panel, takeover = self._panel, self._takeover
        dt_s = takeover.dt_s
        if dt_s > LONGEST_STEP_S:
            dt_s = 0.0
            panel.handshake.interrupt()
        panel.scan(takeover.values, dt_s, takeover.elapsed_s)
        await takeover.scan({panel.unit: panel.commands} if panel.handshake.writing else {})
        panel.values = takeover.values
        if in_control and panel.handshake.authority != "control":
            raise Stopped(f"{panel.unit} is no longer ours ({panel.handshake.authority})")
