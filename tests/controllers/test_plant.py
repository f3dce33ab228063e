"""Authority, restarts and the isolation of a failing controller."""

import json
from pathlib import Path

import pytest
import yaml

from config.signals import signals
from controllers import orders
from controllers.plant import PlantController
from controllers.reactor.probes import DoProbes
from tests.controllers.rig import Rig, plant_with

R = "reactor1"


def test_shadow_computes_but_commands_nothing():
    rig = Rig(plant_with(authority="shadow"))
    rig.values[f"{R}.do1"] = 1.0
    rig.run(3600, 10.0)
    assert rig.latched == {}
    assert rig.reactor["air_demand_m3_min"] > rig.air + 0.5
    for order in (orders.Wash(unit="train1.cell1"), orders.Mix(unit=R)):
        assert rig.order(order) == "shadow"


@pytest.mark.parametrize("name", ["demo", "city"])
def test_control_commands_every_output_and_nothing_else(name):
    rig = Rig(plant_with(name))
    assert set(rig.commands) == {signal.name for signal in signals(rig.plant) if signal.output}


@pytest.mark.parametrize("unit", ["reactor1", "air1", "return1", "train1"])
@pytest.mark.parametrize("how", ["local", "unknown"])
def test_a_unit_without_the_plcs_grant_is_left_alone(unit, how):
    rig = Rig()
    if how == "local":
        rig.values[f"{unit}.remote"] = 0.0
    else:
        rig.lost.add(f"{unit}.remote")
    assert set(rig.scan().commands) == set(rig.plant.units) - {unit}
    assert rig.details("authority", "to") == [how]


def test_taking_over_starts_from_where_the_panel_left_things():
    rig = Rig()
    rig.values |= {"air1.remote": 0.0, f"{R}.remote": 0.0, f"{R}.do1": 0.5, f"{R}.do2": 0.1}
    rig.run(5)
    rig.values |= {"air1.blower1.speed": 83.0, f"{R}.generator1.speed": 31.0}
    rig.values |= {f"{R}.generator2.speed": 31.0}
    rig.run(3600, 10.0)
    rig.values |= {"air1.remote": 1.0, f"{R}.remote": 1.0}
    for _ in range(2):  # offered, then in control
        rig.scan()
        assert rig.commands["air1.blower1.speed_cmd"] == 83.0
        assert rig.commands[f"{R}.generator1.speed_cmd"] == 31.0
    rig.scan()
    assert 83.0 < rig.commands["air1.blower1.speed_cmd"] < 83.2
    assert 31.0 < rig.commands[f"{R}.generator1.speed_cmd"] < 31.2


def test_a_long_gap_between_scans_starts_again_from_the_feedback():
    rig = Rig()
    rig.values["air1.blower1.speed"] = 40.0
    rig.stuck.add("air1.blower1")
    rig.scan(20.0)
    assert rig.commands["air1.blower1.speed_cmd"] == 40.0


def test_each_scan_advances_the_heartbeat():
    rig = Rig()
    beats = [rig.scan().commands[R][f"{R}.heartbeat"] for _ in range(3)]
    assert len(set(beats)) == 3


def test_modes_and_totals_survive_a_restart():
    rig = Rig()
    rig.order(orders.SetMode(unit=R, mode="manual"))
    rig.order(orders.SetManual(unit=R, speed_pct=77))
    rig.order(orders.SetService(unit="train1.cell2", in_service=False))
    rig.run(360, 10.0)
    rig.values |= {f"{R}.generator{n}.speed": 45.0 for n in (1, 2)}  # the PLC's fallback
    rig.restart(600.0)
    assert rig.commands[f"{R}.generator1.speed_cmd"] == 45.0
    rig.run(360, 10.0)
    assert (rig.mode, rig.speed, rig.cell(2).in_service) == ("manual", 77.0, False)
    assert rig.reactor["machines"][f"{R}.generator1"]["run_hours"] == pytest.approx(0.2, abs=0.005)


def test_the_state_of_format_1_opens_whole():
    saved = (Path(__file__).parent / "state-1.json").read_text(encoding="utf-8")
    restored = json.loads(PlantController(plant_with(), saved).save())
    for name, state in json.loads(saved).items():
        assert state.items() <= restored[name].items()


def test_an_unreadable_part_of_the_state_is_reported_and_the_rest_kept():
    rig = Rig()
    rig.order(orders.SetService(unit="train1.cell2", in_service=False))
    saved = json.loads(rig.controller.save())
    saved["train1.cell1"]["step"] = "dancing"
    rig.controller = PlantController(rig.plant, json.dumps(saved))
    rig.run(3)
    assert rig.conditions()["state-unreadable", ""] == "train1.cell1"
    assert (rig.steps, rig.cell(2).in_service) == (["filtering", "standby"], False)


def test_a_failing_controller_loses_only_its_own_unit(monkeypatch):
    rig = Rig(plant_with("city"))
    update = DoProbes.update

    def broken(probes, scan):
        return 1 / 0 if probes._name == R else update(probes, scan)

    monkeypatch.setattr(DoProbes, "update", broken)
    rig.run(280, 10.0)
    assert set(rig.scan().commands) == set(rig.plant.units) - {R}
    assert (rig.mode, rig.values[f"{R}.supervised"]) == ("fixed", 0.0)
    assert rig.air == pytest.approx(rig.plant.reactors[R].fallback.air_m3_min, rel=0.02)
    assert "ZeroDivisionError" in rig.conditions()["controller-failed", R]
    assert rig.order(orders.Mix(unit=R)) == "controller-failed"
    monkeypatch.undo()
    rig.run(60, 10.0)
    assert (rig.mode, rig.reactor["authority"]) == ("two-point", "control")


@pytest.mark.parametrize(
    ("order", "interlock"),
    [
        (orders.Wash(unit="train9.cell1"), "no-such-unit"),
        (orders.Wash(unit="train1.cell9"), "no-such-unit"),
        (orders.Wash(unit=R), "wrong-target"),
        (orders.Mix(unit="air1.blower1"), "wrong-target"),
        (orders.Mix(unit="train1.cell1"), "wrong-target"),
    ],
)
def test_a_misdirected_order_is_refused_and_recorded(order, interlock):
    rig = Rig()
    assert rig.order(order) == interlock
    assert rig.details("order", "refused") == [interlock]


def test_a_unit_that_cannot_describe_itself_is_still_controlled(monkeypatch):
    rig = Rig()
    tags = [tag for tag, _, _ in rig.controller.indicators()]
    for report in ("status", "indicators", "conditions"):
        monkeypatch.setattr(rig.controller.trains["train1"], report, lambda: 1 / 0)
    assert set(rig.scan().commands) == set(rig.plant.units)
    assert [tag for tag, _, _ in rig.controller.indicators()] == tags
    assert "ZeroDivisionError" in rig.controller.status()["trains"]["train1"]["failure"]
    assert "train1" in rig.conditions()["service-fault", ""]
    monkeypatch.undo()
    assert rig.controller.status() and list(rig.controller.indicators())
    assert ("service-fault", "") not in rig.conditions()


def test_a_flapping_probe_adds_up_to_a_fault():
    rig = Rig()
    for _ in range(15):
        rig.lost = {f"{R}.do1"}
        rig.scan()
        rig.lost = set()
        rig.run(2)
    assert rig.mode == "air-ratio"


@pytest.mark.parametrize("dump", [yaml.safe_dump, yaml.dump])
def test_reasons_in_the_status_are_plain_text_in_yaml(dump):
    rig = Rig()
    rig.lost.add(f"{R}.do1")
    rig.run(20)
    assert yaml.safe_load(dump(rig.reactor))["reason"] == "do1-lost"
