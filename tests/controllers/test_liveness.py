"""While the faults are still in force: if air, circulation or return sludge is wanted and a sound
machine exists, one truly runs within 5 min, or the unit has been handed back with an alarm.

These are played but not timed, as no witness tells the truth:

- a generator's broken belt, or a pump's with no sound meter;
- a machine that stands still while its running bit, speed and trip, and the flowmeter, are all
  lost or false, unless DO1 shows it and no meter shows air.

Where the only truth is in DO1, or in a speed that the bit and the meter outvote, dualdo tries the
standby and does not hand back. Those are timed only while a faultless standby is ready. The tests
that are expected to fail show this limit.
"""

import os

import pytest

from controllers import orders
from controllers.delivery import Delivery
from controllers.evidence import Evidence
from controllers.handback import HandBack
from controllers.handshake import Handshake
from tests.controllers.liveness import LONGEST_WITHOUT_S, JudgedBench
from tests.controllers.stories import PLANTS, story

STORIES = 3 * int(os.environ.get("DUALDO_EXAMPLES", "80"))
B1, B2, METER = "air1.blower1", "air1.blower2", "reactor1.air_flow"


def play(seed):
    name, dt_s, steps = story(seed)
    try:
        JudgedBench(PLANTS[name], dt_s).play(steps)
    except AssertionError as error:
        error.add_note("\n".join(map(str, [f"story {seed}, on {name} at {dt_s} s:", *steps])))
        raise


@pytest.mark.parametrize("first", range(0, STORIES, 240))
def test_what_is_wanted_runs_or_the_unit_is_handed_back(first):
    for seed in range(first, min(first + 240, STORIES)):
        play(seed)


def trust_the_bit(self, now_s, metered_pct, *, stopping, last):
    self.seen, self.runs, self.proven = True, self.bit, self.bit is not False


def nothing(*_):
    return None


@pytest.mark.parametrize(
    ("owner", "method", "broken", "complaint"),
    [
        (Evidence, "weigh", trust_the_bit, "not handed back"),
        (HandBack, "review", nothing, "not handed back"),
        (Delivery, "check", nothing, "not handed back"),
        (Handshake, "withhold", nothing, "a heartbeat went without"),
    ],
)
def test_the_property_catches_broken_logic(monkeypatch, owner, method, broken, complaint):
    monkeypatch.setattr(owner, method, broken)
    with pytest.raises(AssertionError, match=complaint):
        for seed in range(240):
            play(seed)


def settled(plant="demo"):
    bench = JudgedBench(PLANTS[plant])
    bench.wait(700)
    return bench


def test_a_machine_last_seen_in_local_is_sent_its_own_feedback():
    bench = settled()
    bench.play([("switch", B1, "run"), ("wait", 20), ("lose", f"{B1}.local")])
    bench.play([("switch", B1, "auto"), ("wait", 60)])
    assert (bench.commands[f"{B1}.run_cmd"], bench.commands[f"{B1}.speed_cmd"]) == (1.0, 60.0)


def test_a_doubted_machine_is_a_trouble_in_the_same_scan():
    bench = settled()
    bench.play([("trip", "return1.pump2"), ("wait", 10), ("break_belt", "return1.pump1")])
    bench.run_until(lambda: ("no-flow", "return1") in bench.conditions(), 70, 10.0)
    assert bench.controller.return_pumps["return1"].troubles()


def test_with_no_air_meter_do1_has_the_standby_tried():
    bench = settled()
    bench.play([("lose", METER), ("break_belt", B1), ("wait", 280)])
    assert bench.running("air1.") == [B2]
    assert bench.conditions()["output-astray", "air1"] == B1


def test_an_overload_with_no_air_meter_changes_the_duty_once_and_keeps_control():
    bench = settled()
    bench.play([("lose", METER), ("load", 0.1), ("wait", 1500)])
    assert bench.running("air1.") == [B2]
    assert "handed-back" not in bench.details("authority", "to")


def test_the_meters_that_are_left_show_a_broken_belt():
    bench = settled("city")
    bench.lose("reactor1.return_flow")
    bench.beltless |= set(bench.running("return1."))
    bench.wait(100)
    assert bench.values["reactor2.return_flow"] > 0


def test_a_standby_that_cannot_be_seen_is_tried_when_no_air_flows():
    bench = settled()
    bench.play([("lose", f"{B2}.running"), ("falsify", "reactor1.do1", 1.75)])
    bench.play([("break_belt", B1), ("wait", 100)])
    assert bench.air > 0


def test_a_dead_meter_does_not_hide_a_broken_belt_from_do1():
    bench = settled()
    bench.play([("falsify", METER, 0.0), ("wait", 700), ("break_belt", B2), ("wait", 200)])
    assert bench.air > 0 or bench.conditions().get(("handed-back", "air1")) == "no-flow"


def test_a_standby_that_failed_is_soon_retried_beside_a_suspect():
    bench = settled()
    bench.play([("lose", METER), ("jam", B2), ("break_belt", B1), ("wait", 300), ("mend", B2)])
    bench.run_until(lambda: bench.air > 0, 400, 10.0)


@pytest.mark.xfail(strict=True, reason="two witnesses outvote one, and the duty is only moved")
def test_a_stop_that_only_the_speed_shows_is_handed_back_for_want_of_a_standby():
    bench, first, second = settled(), "return1.pump1", "return1.pump2"
    bench.play([("freeze", "reactor1.return_flow"), ("trip", first), ("wait", 40), ("mend", first)])
    bench.play([("freeze", f"{second}.running", f"{second}.tripped"), ("jam", first)])
    bench.play([("trip", second), ("wait", 10)])
    bench.run_until(lambda: bench.falling_back("return1"), LONGEST_WITHOUT_S - 10, 10.0)


@pytest.mark.xfail(strict=True, reason="each blower is given two minutes to show in DO1")
def test_two_broken_belts_with_no_air_meter_are_got_round_in_five_minutes():
    bench = settled("standby")
    bench.play([("lose", METER), ("break_belt", B1), ("break_belt", B2), ("wait", 10)])
    bench.run_until(lambda: bench.air > 0, LONGEST_WITHOUT_S - 10, 10.0)


def test_a_mixing_does_not_lengthen_a_rest():
    bench = JudgedBench(PLANTS["demo"])
    bench.load(5.0)
    bench.run_until(lambda: not bench.air, 1500, 10.0)
    bench.scan(10.0, orders.Mix(unit="reactor1"))
    bench.wait(900)
