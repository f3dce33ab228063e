import asyncio
import json
import signal
import subprocess
import sys
from concurrent.futures import Future

import pytest

from config.devices import ModbusSerialDevice
from config.errors import InputError
from config.loader import load_plant
from config.reactor import Pac
from edge.tools.commissioning.loop_check import walk
from edge.tools.commissioning.loop_check.panel import outputs_of
from edge.tools.commissioning.loop_check.walk import Walk
from edge.tools.commissioning.takeover import in_control, taking_over
from simulators.virtual_plc.bench import save_copy
from tests.edge.commissioning.site import demo, on_modbus, served, swapped, taken
from tests.support import DUALDO, ROOT, free_port

GATE1, GATE2 = (f"train1.cell{n}.inflow_gate" for n in (1, 2))


class Walked:
    """`each_scan(self)` may be a coroutine function. `seen` has the true signals of every scan."""

    def __init__(self, *only, plant=None, answer=lambda _: "y", each_scan=None, **options):
        self.questions, self.seen = [], []
        self._answer, self._each_scan = answer, each_scan
        asyncio.run(self._run(plant or demo(), only, options))

    def _ask(self, question):
        self.questions.append(question)
        future = Future()
        if (answer := self._answer(question)) is not None:
            future.set_result(answer)
        return future

    async def _run(self, plant, only, options):
        outputs = [o for unit in plant.units for o in outputs_of(plant, unit) if o.startswith(only)]
        async with taken(plant, **options) as (self.virtual, self.takeover):
            step = self.virtual.clock.next_scan

            async def next_scan(period_s):
                self.seen.append(dict(self.virtual.sim.read()))
                if self._each_scan and (job := self._each_scan(self)):
                    await job
                return await step(period_s)

            self.virtual.clock.next_scan = next_scan
            self.walk = Walk(self.takeover, outputs, self._ask, lambda _: None)
            self.results = self.walk.results
            try:
                await self.walk.run()
            except ZeroDivisionError:
                self.walk.stopped = "error"
        assert self.virtual.sim.violations() == 0

    def changed(self):
        """The contacts and speeds that are not as they were found."""
        first, last = self.seen[0], self.virtual.sim.read()
        contacts = [s for s in first if s.endswith((".running", ".opened")) and first[s] != last[s]]
        speeds = [s for s in first if s.endswith(".speed") and last[f"{s[:-6]}.running"]]
        return contacts + [s for s in speeds if abs(first[s] - last[s]) > 3]

    def outcomes(self, outcome):
        return [name for name, result in self.results.items() if result.outcome == outcome]


def test_every_output_of_the_demo_is_asked_for_moved_and_put_back():
    walked = Walked("")
    assert walked.outcomes("passed") == list(walked.results)
    assert len(walked.questions) == len(walked.results) == 35
    for signal_name in walked.seen[0]:
        if signal_name.endswith((".running", ".opened", ".reversed")):
            assert {scan[signal_name] for scan in walked.seen} == {0, 1}, signal_name
    assert all(r.restored for name, r in walked.results.items() if "heartbeat" not in name)
    for scan in walked.seen:
        assert scan["air1.blower1.running"] or scan["air1.blower2.running"]
        assert scan["return1.pump1.running"] or scan["return1.pump2.running"]
        forward = [
            not scan[f"reactor1.generator{n}.reversed"]
            for n in (1, 2)
            if scan[f"reactor1.generator{n}.running"]
        ]
        assert len(set(forward)) <= 1


def test_valves_on_a_header_and_a_dosing_pump_are_checked():
    plant = load_plant("demo")
    dosed = plant.reactors["reactor1"].model_copy(update={"pac": Pac(dose_ml_m3=20, max_l_h=10)})
    bank = plant.blowers["air1"].model_copy(update={"serves": ["a", "b"], "duty": 2})
    units = {"reactors": {"a": dosed, "b": dosed}, "blowers": {"air1": bank}, "return_pumps": {}}
    walked = Walked("a.pac", "air1.b.", plant=on_modbus(plant.model_copy(update=units)))
    assert {"a.pac_cmd", "air1.b.valve_cmd"} < set(walked.outcomes("passed"))
    assert (max(scan["a.pac_flow"] for scan in walked.seen), walked.seen[-1]["a.pac_flow"]) == (
        pytest.approx(1, abs=0.1),
        pytest.approx(0, abs=0.3),
    )


def test_no_and_quit_move_nothing():
    walked = Walked("", answer=lambda _: "n")
    assert (walked.virtual.writes, walked.outcomes("passed")) == (0, [])
    walked = Walked("train1", answer=lambda question: "y" if "Take over" in question else "q")
    assert (walked.outcomes("passed"), walked.walk.stopped) == (["train1.heartbeat"], "you quit")
    assert all(scan[f"{GATE2}.closed"] for scan in walked.seen)


def test_a_supervised_that_is_always_on_proves_no_heartbeat():
    def always_on(plant):
        tags = plant.tags | {"air1.supervised": plant.tags["air1.remote"]}
        return plant.model_copy(update={"tags": tags})

    result = Walked("air1.heartbeat", mistake=always_on).results["air1.heartbeat"]
    assert (result.outcome, "on before the first beat" in result.detail) == ("not tested", True)


def test_two_swapped_commands_are_named_and_the_unit_is_given_up():
    one, other = (f"train1.cell2.{valve}.open_cmd" for valve in ("drain_valve", "water_gate"))
    walked = Walked("train1", mistake=lambda plant: swapped(plant, one, other))
    assert walked.outcomes("failed") == [one]
    assert "train1.cell2.water_gate moved" in walked.results[one].detail
    assert "given up" in walked.results[f"{GATE1}.open_cmd"].detail
    assert walked.changed() == []


def test_a_spare_that_does_not_open_keeps_the_duty_cell_filtering():
    def stick(walked):
        return len(walked.seen) == 1 and walked.virtual.inject(equipment=GATE2, fault="stuck")

    walked = Walked(GATE1, GATE2, each_scan=stick)
    assert walked.outcomes("failed") == [f"{GATE2}.open_cmd"]
    assert walked.outcomes("not tested") == [f"{GATE1}.open_cmd"]
    faults = {output for output, result in walked.results.items() if result.shows_a_fault}
    assert faults == {f"{GATE1}.open_cmd", f"{GATE2}.open_cmd"}
    assert all(scan[f"{GATE1}.opened"] for scan in walked.seen)


@pytest.mark.parametrize(
    ("output", "moving", "past"),
    [
        ("reactor1.generator1.speed_cmd", "reactor1.generator1.speed", 46),
        ("air1.blower2.run_cmd", "air1.blower2.running", 0),
    ],
)
def test_a_machine_that_trips_in_its_check_fails(output, moving, past):
    def trip(walked):
        if walked.seen[-1][moving] > past and not walked.virtual.sim.scenario.events:
            return walked.virtual.inject(equipment=output.rpartition(".")[0], fault="tripped")
        return None

    walked = Walked(output, each_scan=trip)
    assert walked.outcomes("failed") == [output]
    assert "is tripped" in walked.results[output].detail


def test_a_duty_machine_that_trips_at_a_question_gives_the_unit_back_at_once(monkeypatch):
    monkeypatch.setattr(walk, "_LISTEN_S", 1e9)  # no real time passes at a question
    asked_at = []

    def trip(walked):
        if len(walked.questions) == 2 and not asked_at:
            asked_at.append(len(walked.seen))
            return walked.virtual.inject(equipment="air1.blower1", fault="tripped")
        return None

    walked = Walked("air1", answer=lambda q: "y" if "Take over" in q else None, each_scan=trip)
    assert walked.walk.stopped == "air1.blower1 has tripped or stopped unasked"
    assert len(walked.seen) - asked_at[0] <= 2


@pytest.mark.parametrize("how", ["interrupted", "error"])
@pytest.mark.parametrize(
    ("unit", "when", "value"),
    [
        ("train1.cell1", "train1.cell1.water_gate.opened", 1),
        ("air1.blower1", "air1.blower1.running", 0),
        ("air1.blower2", "air1.blower2.running", 1),
        ("reactor1.generator1.reverse", "reactor1.generator1.reversed", 1),
    ],
)
def test_everything_is_put_back_after_a_stop_or_an_error(how, unit, when, value):
    stops = []

    def stop(walked):
        if walked.seen[-1][when] == value and not stops:
            stops.append(how)
            walked.takeover.stop(how) if how == "interrupted" else 1 / 0

    walked = Walked(unit, each_scan=stop)
    assert (walked.walk.stopped, walked.changed()) == (how, [])
    assert False not in [result.restored for result in walked.results.values()]


def test_a_valve_that_will_not_close_keeps_its_cell_shut_and_is_reported():
    drain = "train1.cell1.drain_valve"

    def stick(walked):
        if walked.seen[-1][f"{drain}.opened"] and not walked.virtual.sim.scenario.events:
            return walked.virtual.inject(equipment=drain, fault="stuck")
        return None

    walked = Walked(GATE1, drain, each_scan=stick)
    assert [r.restored for r in walked.results.values()] == [False, False, None]
    assert walked.seen[-1][f"{GATE1}.closed"] and walked.seen[-1][f"{GATE2}.opened"]


def test_nothing_is_written_beside_a_running_service_or_without_grant_or_feedback():
    def beat(walked):
        walked.virtual.sim.write({"air1.heartbeat": len(walked.seen)})

    def withdraw(walked):
        return walked.virtual.inject(unit="air1", fault="remote-withdrawn")

    def blind(walked):
        return walked.virtual.inject(signal="air1.blower1.speed", fault="no-signal")

    reasons = {beat: "stop the service", withdraw: "not grant remote", blind: "speed is not good"}
    for each_scan, why in reasons.items():
        walked = Walked("air1", each_scan=each_scan)
        assert (walked.virtual.writes, why in walked.walk.stopped) == (0, True)


def test_a_service_that_starts_meanwhile_is_given_way_to():
    writes = []

    def beat(walked):
        if walked.seen[-1]["air1.blower2.running"]:
            walked.virtual.sim.write({"air1.heartbeat": 7})
            writes.append(walked.virtual.writes)

    walked = Walked("air1", each_scan=beat)
    assert "another program" in walked.walk.stopped
    assert writes == [walked.virtual.writes]
    assert walked.results["air1.blower2.run_cmd"].restored is False


def test_shadow_needs_the_flag():
    with pytest.raises(InputError, match="--write"):
        in_control(load_plant("demo"), write=False)
    assert in_control(load_plant("demo"), write=True).authority == "control"


def test_a_virtual_clock_is_refused_for_real_equipment(tmp_path):
    meter = ModbusSerialDevice(protocol="modbus-rtu", port=str(tmp_path / "line"))
    plant = demo().model_copy(update={"devices": {"plc": meter}})
    with pytest.raises(InputError, match="plc"):
        asyncio.run(taking_over(plant, f"127.0.0.1:{free_port()}").__aenter__())


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_at_a_question_restores_the_gates_and_writes_the_sheet(tmp_path, number):
    earlier = {"sheet.html": b"<!DOCTYPE html>second", "sheet.before-1.html": b"first"}
    for name, content in earlier.items():
        (tmp_path / name).write_bytes(content)
    with served(demo()) as virtual:
        save_copy(virtual.plant, tmp_path / "plant.yaml")
        command = [*DUALDO, "loop-check", tmp_path / "plant.yaml", "--only", "train1.cell1"]
        command += ["--json", "--clock", virtual.clock_address, "--sheet", tmp_path / "sheet.html"]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(command, cwd=ROOT, encoding="utf-8", **pipes) as process:
            process.stdin.write("y\ny\n")
            process.stdin.flush()
            assert any("inflow_gate.open_cmd passed" in line for line in process.stderr)
            assert virtual.sim.read()[f"{GATE1}.closed"]
            process.send_signal(number)
            result = json.load(process.stdout)
            assert process.wait() == 1
        assert virtual.sim.read()[f"{GATE1}.opened"] and virtual.sim.read()[f"{GATE2}.closed"]
    assert result["stopped"] == "interrupted"
    sheet = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert all(text in sheet for text in ("Signature", "incomplete: interrupted", "rehearsal"))
    assert [path.read_bytes() for path in sorted(tmp_path.glob("sheet.before-*.html"))] == [
        earlier["sheet.before-1.html"],
        earlier["sheet.html"],
    ]
