"""An operator's order stops no duty that it does not mean to stop."""

import pytest

from controllers import orders
from tests.controllers.duty import FIRST, SECOND, R, beats, blind, out_of_service
from tests.controllers.rig import Rig, plant_with


def test_out_of_service_waits_for_a_standby_that_is_resting():
    rig = Rig()
    assert out_of_service(rig, FIRST) is None
    rig.run(10)
    rig.order(orders.SetMachine(unit=FIRST, mode="auto"))
    assert out_of_service(rig, SECOND) is None
    assert rig.controller.status()["blowers"]["air1"]["machines"][SECOND]["held_by"] == "relief"
    while rig.running("air1.") != [FIRST]:
        rig.scan()
        assert rig.air > 0 and rig.now_s < 330


def test_a_relief_that_does_not_start_leaves_the_old_machine_running():
    rig = Rig()
    rig.stuck.add(SECOND)
    assert out_of_service(rig, FIRST) is None
    rig.run(1500, 5.0)
    assert rig.running("air1.") == [FIRST]
    assert ("short-of-machines", "air1.blower") in rig.conditions()


@pytest.mark.parametrize("standby", ["out-of-service", "tripped", "blind"])
@pytest.mark.parametrize("stop", [{"mode": "out-of-service"}, {"mode": "manual", "run": False}])
def test_the_last_blower_stops_only_for_an_order_that_means_it(standby, stop):
    rig = Rig()
    if standby == "out-of-service":
        assert out_of_service(rig, SECOND) is None
    elif standby == "tripped":
        rig.values[f"{SECOND}.tripped"] = 1.0
    else:
        blind(rig, SECOND)
        rig.stuck.add(SECOND)
    assert rig.order(orders.SetMachine(unit=FIRST, **stop)) == "no-relief"
    rig.run(60)
    assert rig.running("air1.") == [FIRST]
    assert rig.order(orders.SetMachine(unit=FIRST, force=True, **stop)) is None
    rig.run(900, 5.0)
    assert rig.running("air1.") == []
    assert beats(rig, "air1"), "or the PLC would start it again"


def test_a_large_bank_keeps_enough_blowers_for_the_fallbacks_air():
    rig = Rig(plant_with("city"))
    refusals = [out_of_service(rig, f"air1.blower{n}") for n in (5, 4, 3, 2)]
    assert refusals == [None, None, None, "no-relief"]


def test_manual_air_outlives_a_trip_while_the_reactors_panel_is_in_local():
    rig = Rig()
    rig.order(orders.SetMode(unit=R, mode="manual"))
    air = rig.air
    rig.values[f"{R}.remote"] = 0.0
    rig.run(10)
    rig.values[f"{FIRST}.tripped"] = 1.0
    rig.run(300)
    assert (rig.running("air1."), rig.air) == ([SECOND], pytest.approx(air))


def resting():
    rig = Rig()
    rig.values |= {f"{R}.do1": 3.0, f"{R}.do2": 1.5}
    rig.run_until(lambda: not rig.air, 3600, 10.0)
    return rig


def test_manual_in_a_rest_does_not_keep_the_air_off():
    rig = resting()
    assert rig.order(orders.SetMode(unit=R, mode="manual")) is None
    rig.run_until(lambda: rig.air, 10)


def test_a_forced_high_load_ends_a_rest_and_allows_no_other():
    rig = resting()
    rig.values |= {f"{R}.do1": 3.5, f"{R}.do2": 2.5}
    assert rig.order(orders.ForceLoadMode(unit=R, mode="high", for_s=4 * 3600)) is None
    rig.run(5)
    for _ in range(1400):
        assert rig.air > 0
        rig.scan(10.0)
    rig.run_until(lambda: not rig.air, 3600, 10.0)


@pytest.mark.parametrize("authority", ["unknown", "local"])
def test_an_order_for_the_air_needs_the_blowers_too(authority):
    rig = Rig()
    rig.order(orders.SetMode(unit=R, mode="manual"))
    rig.forced["air1.remote"] = 0.0 if authority == "local" else float("nan")
    assert rig.order(orders.SetManual(unit=R, air_m3_min=5.0)) == authority
    assert rig.order(orders.SetMode(unit=R, mode="off")) == authority
    assert rig.order(orders.SetManual(unit=R, speed_pct=50)) is None


def test_off_does_not_wait_out_the_least_run():
    rig = Rig()
    rig.values[f"{FIRST}.tripped"] = 1.0
    rig.run(10)
    assert rig.order(orders.SetMode(unit=R, mode="off")) is None
    rig.run(2)
    assert rig.running("air1.") == []


def test_a_reactor_that_is_off_gets_no_air_when_another_starts():
    rig = Rig(plant_with("city"))
    for name in rig.plant.reactors:
        assert rig.order(orders.SetMode(unit=name, mode="off")) is None
    rig.run(600, 5.0)
    assert rig.order(orders.SetMachine(unit=FIRST, mode="manual", run=True)) == "valves-shut"
    rig.order(orders.SetMode(unit="reactor2", mode="auto"))
    for _ in range(120):
        rig.scan()
        assert rig.values[f"air1.{R}.valve"] == rig.air == 0.0
        assert not rig.running("air1.") or rig.values["air1.reactor2.valve"] >= 50
    assert rig.values["reactor2.air_flow"] > 0


@pytest.mark.parametrize("stem", ["air1.blower", f"{R}.generator"])
def test_a_reactor_does_not_leave_off_while_all_of_a_duty_is_held(stem):
    rig = Rig()
    rig.order(orders.SetMode(unit=R, mode="off"))
    rig.run(5)
    assert [out_of_service(rig, f"{stem}{n}") for n in (1, 2)] == [None, None]
    assert rig.order(orders.SetMode(unit=R, mode="auto")) == "no-machine"
    rig.order(orders.SetMachine(unit=f"{stem}2", mode="auto"))
    assert rig.order(orders.SetMode(unit=R, mode="auto")) is None


def test_a_reactor_that_is_off_stays_ours_with_a_generator_dark():
    rig = Rig()
    rig.order(orders.SetMode(unit=R, mode="off"))
    rig.run(5)
    blind(rig, f"{R}.generator1")
    rig.restart()
    rig.run(60)
    assert (beats(rig, R), rig.commands[f"{R}.generator1.run_cmd"]) == (True, 0.0)


@pytest.mark.parametrize("stem", ["air1.blower", f"{R}.generator"])
def test_a_reactor_can_be_put_off_when_its_machines_are_dead(stem):
    rig = Rig()
    rig.values |= {f"{stem}{n}.tripped": 1.0 for n in (1, 2)}
    rig.run(60)
    assert rig.order(orders.SetMode(unit=R, mode="off")) is None
    rig.run(10)
    assert set(rig.scan().commands) == set(rig.plant.units)
    assert rig.running("air1.") == rig.running(f"{R}.") == []
