"""The air, the circulation and the return sludge go on, or the unit is handed back."""

import pytest

from controllers import orders
from tests.controllers.duty import FIRST, SECOND, R, beats, blind, out_of_service
from tests.controllers.rig import Rig, plant_with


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


def test_the_flow_is_given_as_long_as_the_machine_to_start():
    rig = Rig(blowers={"air1": {"start_timeout_s": 150}})
    rig.forced[f"{R}.air_flow"] = 0.0
    rig.run(140)
    assert (rig.running("air1."), rig.conditions()) == ([FIRST], {})
