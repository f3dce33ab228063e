"""With the saved state lost, nothing that stands still is started until someone confirms."""

import json

import pytest

from controllers import orders
from controllers.plant import PlantController
from tests.controllers.rig import Rig

R = "reactor1"


def lose_the_state(rig, saved="lost"):
    rig.controller = PlantController(rig.plant, saved)
    rig.events.clear()
    rig.run(1800, 10.0)


@pytest.mark.parametrize("saved", ["lost", '{"": {"scans": 1', "[]"])
def test_a_reactor_that_was_off_stays_off_until_it_is_confirmed(saved):
    rig = Rig()
    rig.order(orders.SetMode(unit=R, mode="off"))
    rig.run(10)
    lose_the_state(rig, saved)
    rig.restart()
    rig.run(600, 10.0)
    assert (rig.mode, rig.details("start", "reason")) == ("off", [])
    assert set(rig.scan().commands) == set(rig.plant.units)
    assert R in rig.conditions()["state-lost", ""]
    assert rig.order(orders.ConfirmState()) is None
    rig.run(10)
    assert (rig.mode, rig.air > 0, len(rig.running(f"{R}.generator"))) == ("two-point", True, 2)
    assert ("state-lost", "") not in rig.conditions()
    assert rig.order(orders.ConfirmState()) == "nothing-to-confirm"


def test_what_runs_stays_under_control_and_a_hold_that_is_given_again_is_kept():
    rig = Rig()
    lose_the_state(rig)
    air = rig.air
    rig.values[f"{R}.do1"] = 1.5
    rig.run(300, 10.0)
    assert rig.air > air
    assert rig.order(orders.Wash(unit="train1.cell1")) == "last-cell"
    rig.order(orders.SetMachine(unit="air1.blower2", mode="out-of-service"))
    rig.order(orders.ConfirmState())
    status = rig.controller.status()
    assert status["blowers"]["air1"]["machines"]["air1.blower2"]["mode"] == "out-of-service"
    assert status["return_pumps"]["return1"]["machines"]["return1.pump2"]["mode"] == "auto"
    assert rig.order(orders.Wash(unit="train1.cell1")) is None


def test_a_reactor_that_gets_air_was_not_off_though_its_generators_stand():
    rig = Rig()
    rig.values |= {f"{R}.generator{n}.running": 0.0 for n in (1, 2)}
    rig.latched |= {f"{R}.generator{n}.run_cmd": 0.0 for n in (1, 2)}
    lose_the_state(rig)
    assert rig.air > 0
    assert rig.conditions()["handed-back", R] == "no-machine"


def test_a_trip_meanwhile_is_left_to_the_plc():
    rig = Rig()
    lose_the_state(rig)
    rig.values["air1.blower1.tripped"] = 1.0
    rig.run(30)
    assert rig.latched["air1.blower2.run_cmd"] == 0.0
    assert "air1" not in rig.scan().commands


def test_one_unreadable_machine_is_held_alone():
    rig = Rig()
    saved = json.loads(rig.controller.save())
    saved["air1.blower2"]["mode"] = "?"
    lose_the_state(rig, json.dumps(saved))
    assert rig.conditions()["state-lost", ""] == "air1.blower2"
