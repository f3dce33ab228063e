"""Walks a plant's outputs: ask, move, check the feedback, and put back whatever happens."""

import asyncio
from collections.abc import Callable, Collection
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from edge.tools.commissioning.loop_check.mover import Failed, Mover, Strayed
from edge.tools.commissioning.loop_check.panel import Panel, feedback_of, outputs_of
from edge.tools.commissioning.loop_check.plan import Move, Plan, Untestable, plan_for
from edge.tools.commissioning.takeover import HANDSHAKE_S, Displaced, Stopped, Takeover

_SHOW_S = 10.0  # long enough to be seen at the equipment
_ANSWER_S = 600.0  # a unit that is held still must not be forgotten
_LISTEN_S = 0.05


@dataclass
class Result:
    output: str
    outcome: Literal["passed", "failed", "not tested"] = "not tested"
    action: str = ""
    detail: str = ""
    """What the feedback did, or why the output was not tested."""
    at: float | None = None
    restored: bool | None = None
    """None if nothing was moved."""

    @property
    def shows_a_fault(self) -> bool:
        """It failed, or could not be tested because a move that prepares for it failed."""
        return self.outcome == "failed" or (self.outcome != "passed" and self.restored is not None)


class Walk:
    """`ask` gives y, n or q. `results` holds every chosen output, however the walk ends."""

    def __init__(
        self,
        takeover: Takeover,
        chosen: Collection[str],
        ask: Callable[[str], Future[str]],
        say: Callable[[str], None],
    ) -> None:
        self._takeover, self._ask, self._say = takeover, ask, say
        self.results = {output: Result(output) for output in chosen}
        self.stopped = ""
        """Why the walk ended early."""
        self._done: set[str] = set()
        self._panel: Panel
        self._mover: Mover

    async def run(self) -> None:
        plant = self._takeover.plant
        try:
            for unit in plant.units:
                own = [output for output in outputs_of(plant, unit) if output in self.results]
                if own:
                    self._leave_out(own, await self._walk_unit(unit))
        except (Stopped, Displaced) as error:
            self.stopped = str(error)
        finally:
            self._takeover.release()
            self._leave_out(self.results, self.stopped or "the walk ended in an error")

    def _leave_out(self, outputs: Collection[str], why: str) -> None:
        for result in map(self.results.__getitem__, outputs):
            if result.outcome == "not tested" and not result.detail:
                result.detail = why

    async def _walk_unit(self, unit: str) -> str:
        """Returns why any of its outputs was left out."""
        takeover = self._takeover
        self._panel = panel = Panel(takeover.plant, unit)
        self._mover = Mover(panel, takeover, self._say)
        takeover.release()
        if not await self._agreed(f"\nTake over {unit}, holding each output where it is?", False):
            return "skipped"
        try:
            await takeover.claim([unit])
            self._require_rest()
        except (Stopped, Untestable) as error:
            await takeover.scan({})  # an interrupt ends the whole walk here
            self._say(f"  {unit} is left alone: {error}")
            self.stopped = f"{unit} was left alone: {error}"
            return str(error)
        try:
            await self._take()
            # Standbys come first, so that each is proven before it relieves another.
            for output in sorted(panel.outputs, key=self._in_use):
                await self._check(output)
        except Failed as error:
            self._say(f"  {unit} goes back to the PLC.")
            return f"{unit} was given up: {error}"
        return ""

    def _require_rest(self) -> None:
        panel = self._panel
        panel.values = self._takeover.values
        for feedback in map(feedback_of, panel.outputs):
            if feedback not in panel.values:  # the PLC would obey whatever its command last held
                raise Untestable(self._takeover.explain(feedback))
        for cell in panel.cells:
            for output in (o for o in panel.outputs if o.startswith(f"{cell}.")):
                shown = panel.shows(output)
                if shown is None or (shown and ".inflow_gate." not in output):
                    state = "open, as in a wash" if shown else "neither proven open nor shut"
                    raise Untestable(f"{output.removesuffix('.open_cmd')} is {state}")
        if panel.cells and not any(panel.shows(f"{c}.inflow_gate.open_cmd") for c in panel.cells):
            raise Untestable("no cell is filtering")

    def _in_use(self, output: str) -> tuple[bool, bool]:
        """Cells come before machines, as their water lets the wash pumps be tried."""
        panel, owner = self._panel, output.rpartition(".")[0]
        if valves := panel.cells.get(owner.rpartition(".")[0]):
            return False, valves.passing
        return True, owner in panel.machines and panel.machines[owner].state.run

    async def _take(self) -> None:
        panel, takeover = self._panel, self._takeover
        beat, began_s = f"{panel.unit}.heartbeat", takeover.elapsed_s
        result = self.results.setdefault(beat, Result(beat))
        result.action, result.at = "send the heartbeat", takeover.clock.wall()
        on_already = takeover.values.get(feedback_of(beat)) == 1.0
        try:
            while panel.handshake.authority != "control":
                if takeover.elapsed_s - began_s > HANDSHAKE_S:
                    cause = takeover.write_fault() or "check the PLC's handshake"
                    raise Failed(f"{feedback_of(beat)} stayed 0; {cause}")
                await self._mover.scan(in_control=False)
            taken_s = takeover.elapsed_s - began_s
            await self._mover.watch(self._mover.others(beat), _SHOW_S)
        except Failed as error:
            self._conclude(result, "failed", str(error))
            raise
        if on_already:  # the service has only just stopped, or the PLC would never fall back
            result.detail = "supervised was on before the first beat; repeat this once it is off"
            self._say(f"  {beat} not tested: {result.detail}")
        else:
            self._conclude(result, "passed", f"supervised after {taken_s:.0f} s, and nothing moved")

    def _conclude(self, result: Result, outcome: Literal["passed", "failed"], detail: str) -> None:
        result.outcome, result.detail = outcome, detail
        self._say(f"  {result.output} {outcome}: {detail}")

    async def _check(self, output: str) -> None:
        panel = self._panel
        if output not in panel.outputs or output not in self.results or output in self._done:
            return
        result = self.results[output]
        self._mover.require_running()
        try:
            plan = plan_for(panel, output)
        except Untestable as error:
            result.detail = str(error)
            return
        self._done.add(output)
        action = ", then ".join(map(str, [*plan.before, plan.test]))
        question = f"{action[0].upper()}{action[1:]}, and put it back? {plan.caution}"
        if not await self._agreed(f"{output}: {question.strip()}", True):
            result.detail = "skipped"
            return
        with suppress(Untestable):
            if plan_for(panel, output) == plan:
                result.action, result.at, result.detail = action, self._takeover.clock.wall(), ""
                await self._carry_out(plan, result)
                return
        result.detail = "the unit changed while the question was open"

    async def _carry_out(self, plan: Plan, result: Result) -> None:
        panel, undo = self._panel, list[Move]()
        try:
            for move in (*plan.before, plan.test):
                undo.append(Move(move.output, panel.wishes[move.output]))
                detail = await self._mover.make(move)
            await self._mover.hold(plan.test, _SHOW_S)
        except Failed as error:
            if len(undo) > len(plan.before) or isinstance(error, Strayed):
                self._conclude(result, "failed", str(error))
            else:
                result.detail = f"could not {move}: {error}"
                self._say(f"  {result.output} not tested: {result.detail}")
            panel.stop_at_once = True
            if isinstance(error, Strayed):
                raise
        except BaseException:
            panel.stop_at_once = True
            raise
        else:
            self._conclude(result, "passed", detail)
            for output in plan.within:
                await self._check(output)
        finally:
            await self._restore(undo, result)
        panel.stop_at_once = False

    async def _restore(self, undo: list[Move], result: Result) -> None:
        """Stops at a move that fails, so that a relief keeps running in the other's place."""
        result.restored = False
        self._takeover.require_ours()
        with self._takeover.restoring():
            try:
                for move in reversed(undo):
                    await self._mover.regain_control()
                    await self._mover.make(move, restoring=True)
                    speed = f"{move.output.rpartition('.')[0]}.speed_cmd"
                    if speed in self._panel.wishes:  # a drive starts again from its least speed
                        await self._mover.make(
                            Move(speed, self._panel.wishes[speed]), restoring=True
                        )
            except Failed as error:
                self._conclude(result, "failed", f"NOT PUT BACK: could not {move}: {error}")
                raise
        result.restored = True

    async def _agreed(self, question: str, holding: bool) -> bool:
        """The scans go on meanwhile, or the PLC would fall back."""
        takeover, answer = self._takeover, self._ask(f"{question} [y/N/q]")
        until_s = takeover.elapsed_s + _ANSWER_S
        while not answer.done():
            if holding and takeover.elapsed_s > until_s:
                raise Stopped(f"no answer came in {_ANSWER_S / 60:g} min")
            if holding:
                await self._mover.scan(in_control=True)
                self._mover.require_running()
            else:
                await takeover.scan({})
            # A virtual plant's time would race, so it gets a scan for each real period.
            for _ in range(round(takeover.plant.scan_s / _LISTEN_S) * takeover.clock.lockstep):
                if not (answer.done() or takeover.stopping):
                    await asyncio.sleep(_LISTEN_S)
        if answer.result() == "q":
            takeover.stop("you quit")
            raise Stopped("you quit")
        return answer.result() == "y"
