"""The air, the circulation and the return sludge go on, or the unit is handed back."""

import pytest

from controllers import orders
from controllers.reactor.probes import DoProbes
from tests.controllers.rig import Rig, plant_with

R = "reactor1"
FIRST, SECOND = "air1.blower1", "air1.blower2"


def blind(rig, machine, *roles):
    rig.lost |= {f"{machine}.{role}" for role in roles or ("running", "tripped", "speed")}


def out_of_service(rig, machine, **more):
    return rig.order(orders.SetMachine(unit=machine, mode="out-of-service", **more))


def beats(rig, unit):
    return f"{unit}.heartbeat" in rig.commands


def test_a_blind_blower_is_relieved_before_it_is_stopped():
    rig = Rig()
    blind(rig, FIRST)
    while rig.running("air1.") != [SECOND]:
        rig.scan()
        assert rig.air > 0 and rig.now_s < 60


def test_a_glitch_in_a_running_bit_changes_nothing():
    rig = Rig()
    for _ in range(5):
        blind(rig, FIRST, "running")
        rig.run(10)
        rig.lost.clear()
        rig.run(60)
    assert rig.details("start", "reason") == []


def test_rotation_passes_over_a_machine_that_cannot_be_seen():
    rig = Rig(blowers={"air1": {"rotate_s": 600}})
    blind(rig, SECOND)
    rig.values[f"{SECOND}.tripped"] = 1.0
    rig.run(3600, 10.0)
    assert rig.running("air1.") == [FIRST]
    assert not [event for event in rig.events if event.unit.startswith("air1.")]


def test_a_blind_machine_is_the_last_resort_and_the_meter_proves_it():
    rig = Rig()
    blind(rig, "return1.pump2")
    rig.values["return1.pump1.tripped"] = 1.0
    rig.run(900, 5.0)
    assert rig.running("return1.") == ["return1.pump2"]
    assert beats(rig, "return1")


def test_the_meter_outranks_bits_that_have_frozen():
    rig = Rig()
    rig.forced |= {f"{FIRST}.running": 1.0, f"{FIRST}.tripped": 0.0, f"{FIRST}.speed": 60.0}
    rig.values[f"{FIRST}.tripped"] = 1.0
    rig.run_until(lambda: rig.running("air1.") == [SECOND], 120)
    rig.run(300)
    assert rig.air == pytest.approx(0.6 * 6.6, rel=0.1)
    assert ("output-astray", "air1") in rig.conditions()


def test_a_dead_air_meter_costs_one_changeover_and_no_air():
    rig = Rig()
    rig.forced[f"{R}.air_flow"] = 0.0
    for _ in range(720):
        rig.scan(10.0)
        assert rig.air > 0 and beats(rig, "air1")
    assert [e.unit for e in rig.events if e.kind == "start" and "air1" in e.unit] == [SECOND]
    assert ("no-flow", "air1") in rig.conditions()


@pytest.mark.parametrize("roles", [("running",), ("speed",), ("running", "tripped", "speed")])
def test_a_takeover_starts_from_what_the_other_witnesses_show(roles):
    rig = Rig(settle=False)
    rig.values[f"{FIRST}.speed"] = 64.0
    rig.latched |= {f"{FIRST}.run_cmd": 0.0, f"{FIRST}.speed_cmd": 0.0}
    blind(rig, FIRST, *roles)
    rig.run(20)
    assert rig.controller.status()["blowers"]["air1"]["authority"] == "control"
    assert (rig.running("air1."), rig.values[f"{FIRST}.speed"]) == ([FIRST], pytest.approx(64.0))


def test_without_any_witness_the_unit_stays_with_the_plc_until_the_machine_is_taken_out():
    rig = Rig(settle=False)
    blind(rig, SECOND)
    rig.lost.add(f"{R}.air_flow")
    rig.run(600, 10.0)
    assert not [name for name in rig.latched if name.startswith("air1.")]
    assert rig.conditions()["handed-back", "air1"] == f"feedback-missing: {SECOND}"
    assert out_of_service(rig, SECOND) is None
    rig.run(10)
    assert (beats(rig, "air1"), rig.commands[f"{SECOND}.run_cmd"]) == (True, 0.0)


def test_a_valve_without_feedback_is_commanded_open_at_a_takeover():
    rig = Rig(plant_with("city"), settle=False)
    rig.lost.add("air1.reactor2.valve")
    rig.scan()
    assert rig.commands["air1.reactor2.valve_cmd"] == pytest.approx(100.0)


@pytest.mark.parametrize("unit", ["air1", "return1", R])
def test_with_no_machine_left_the_unit_is_handed_back_and_taken_again(unit):
    rig = Rig()
    own = [m for m in rig.machines if m.startswith(unit) and m[-7:-1] not in ("e_pump", ".mixer")]
    rig.values |= {f"{machine}.tripped": 1.0 for machine in own}
    rig.run_until(lambda: not beats(rig, unit), 30)
    assert rig.conditions()["handed-back", unit] == "no-machine"
    assert len([name for name in rig.commands if name.endswith("heartbeat")]) == 3
    rig.run(3600, 10.0)
    assert not beats(rig, unit)
    rig.values[f"{own[1]}.tripped"] = 0.0
    rig.run_until(lambda: rig.running(own[1]), 60)


def test_an_offer_that_the_plc_never_confirms_is_withdrawn_from_time_to_time():
    rig = Rig()
    rig.forced["air1.supervised"] = 0.0  # it obeys, and does not say so
    rig.run_until(lambda: not rig.values["air1.supervised"], 180)
    assert ("plc-not-following", "air1") in rig.conditions()
    rig.forced.clear()
    rig.run_until(lambda: rig.values["air1.supervised"], 180)


def test_a_standby_helps_a_blower_that_is_left_in_local_with_too_little():
    rig = Rig()
    rig.values |= {f"{FIRST}.local": 1.0, f"{FIRST}.speed": 25.0, f"{R}.do1": 0.5}
    rig.run_until(lambda: rig.air > 4.2, 900, 5.0)
    rig.values |= {f"{R}.do1": 3.0}
    rig.run_until(lambda: rig.running("air1.") == [FIRST], 1800, 5.0)


def test_with_no_standby_to_help_it_the_blowers_are_handed_back():
    rig = Rig()
    rig.values |= {f"{FIRST}.local": 1.0, f"{FIRST}.speed": 25.0, f"{R}.do1": 0.5}
    rig.values[f"{SECOND}.tripped"] = 1.0
    assert rig.run_until(lambda: not beats(rig, "air1"), 1200, 5.0) > 890
    assert rig.conditions()["handed-back", "air1"] == "too-little"


# Operators' orders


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


def test_the_others_share_the_sewage_of_a_reactor_that_is_off():
    rig = Rig(plant_with("city", reactor={"pac": {"dose_ml_m3": 50, "max_l_h": 80}}))
    rig.order(orders.SetMode(unit="reactor4", mode="off"))
    rig.lost.add(f"{R}.do1")
    rig.run(1800, 10.0)
    third_m3_h = rig.values["inflow"] / 3
    assert rig.values[f"{R}.return_flow"] == pytest.approx(0.5 * third_m3_h / 60, rel=0.01)
    assert rig.commands[f"{R}.pac_cmd"] == pytest.approx(0.05 * third_m3_h, rel=0.01)
    assert rig.air == pytest.approx(2.1 * third_m3_h / 60, rel=0.01)
    rig.lost.add("inflow")
    rig.run(1800, 10.0)
    assert rig.air == pytest.approx(15 * 4 / 3, rel=0.01)


def test_return_sludge_outlives_an_inflow_meter_that_dies_at_zero():
    rig = Rig(reactor={"pac": {"dose_ml_m3": 50, "max_l_h": 8}})
    usual_m3_min = 0.5 * rig.values["inflow"] / 60
    rig.values["inflow"] = 0.0
    rig.run(3600, 10.0)
    assert rig.values[f"{R}.return_flow"] == pytest.approx(usual_m3_min, rel=0.01)
    assert rig.commands[f"{R}.pac_cmd"] == pytest.approx(0.0, abs=0.01)


def test_ammonium_raises_the_air_only_with_a_second_witness():
    rig = Rig()
    rig.values[f"{R}.nh4"] = 6.0
    air = rig.air
    rig.run(3600, 10.0)
    assert (rig.air, rig.conditions()) == (pytest.approx(air), {})
    rig.values |= {f"return1.pump{n}.tripped": 1.0 for n in (1, 2)}
    rig.run(1500, 10.0)
    assert rig.air == pytest.approx(1.4 * 4.2)
    assert ("air-raised", R) in rig.conditions()


def test_a_start_waits_for_a_resting_blower_rather_than_let_the_plc_pick_one():
    rig = Rig()
    out_of_service(rig, SECOND)
    rig.order(orders.SetMode(unit=R, mode="off"))
    rig.run(10)
    rig.order(orders.SetMode(unit=R, mode="auto"))
    assert rig.run_until(lambda: rig.air, 240) > 200
    assert rig.details("authority", "to") == []


def test_a_long_rest_before_reversing_is_no_loss_of_circulation():
    rig = Rig(reactor={"mixing": {"reverse": True}, "generators": {"min_rest_s": 400}})
    rig.order(orders.Mix(unit=R))
    assert rig.run_until(lambda: rig.values[f"{R}.generator1.reversed"], 450) >= 400
    assert rig.details("authority", "to") == []


def test_the_only_pump_is_not_stopped_on_its_bit_alone_while_its_speed_turns():
    rig = Rig(return_pumps={"return1": {"count": 1}})
    rig.lost.add(f"{R}.return_flow")
    rig.forced["return1.pump1.running"] = 0.0
    for _ in range(360):
        rig.scan(10.0)
        assert rig.running("return1.")
    assert ("status-doubtful", "return1.pump1") in rig.conditions()


def test_the_only_pump_is_left_to_the_plc_when_it_shows_both_running_and_tripped():
    rig = Rig(return_pumps={"return1": {"count": 1}})
    rig.forced["return1.pump1.tripped"] = 1.0
    rig.run(600, 5.0)
    assert rig.running("return1.")
    assert rig.conditions()["handed-back", "return1"] == "feedback-missing: return1.pump1"


def test_pumps_that_were_handed_back_are_taken_again_for_an_unseen_one():
    rig = Rig()
    blind(rig, "return1.pump2", "running", "speed")
    rig.values |= {f"return1.pump{n}.tripped": 1.0 for n in (1, 2)}
    rig.run_until(lambda: not beats(rig, "return1"), 30)
    rig.values["return1.pump2.tripped"] = 0.0
    rig.run_until(lambda: rig.running("return1."), 150)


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


def test_the_flow_is_given_as_long_as_the_machine_to_start():
    rig = Rig(blowers={"air1": {"start_timeout_s": 150}})
    rig.forced[f"{R}.air_flow"] = 0.0
    rig.run(140)
    assert (rig.running("air1."), rig.conditions()) == ([FIRST], {})


# A failed controller


def test_a_failed_reactor_keeps_its_return_sludge_and_shows_live_feedback(monkeypatch):
    rig = Rig()
    monkeypatch.setattr(DoProbes, "update", lambda *_: 1 / 0)
    rig.run(60)
    rig.values |= {"return1.pump1.tripped": 1.0, f"{R}.generator1.tripped": 1.0}
    rig.run(90)
    assert rig.values[f"{R}.return_flow"] == pytest.approx(0.5 * rig.values["inflow"] / 60)
    assert rig.reactor["machines"][f"{R}.generator1"]["running"] is False
    assert (rig.reactor["authority"], rig.reactor["speed_demand_pct"]) == ("handed-back", None)


def test_a_unit_that_cannot_even_read_shows_nothing_as_live(monkeypatch):
    rig = Rig()
    train = rig.controller.trains["train1"]
    monkeypatch.setattr(train, "read", lambda _: 1 / 0)
    rig.run(60)
    status = train.status()
    assert {machine["running"] for machine in status["machines"].values()} == {None}
    cell = status["cells"]["train1.cell1"]
    assert (cell["step"], cell["valves"]["inflow_gate"]["position"]) == (None, None)
    assert len(rig.details("controller-failed", "error")) == 1


def test_an_error_in_failing_stops_neither_the_scan_nor_the_air(monkeypatch):
    rig = Rig()
    for method in ("drive", "fail"):
        monkeypatch.setattr(rig.controller.reactors[R], method, lambda *_: 1 / 0)
    rig.run(120)
    assert set(rig.scan().commands) == set(rig.plant.units) - {R}
    assert rig.air == pytest.approx(4.2)
    assert ("controller-failed", R) in rig.conditions()
