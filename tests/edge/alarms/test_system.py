"""The life of one alarm."""

import json
import random
from contextlib import suppress

import pytest
from pydantic import TypeAdapter, ValidationError

from controllers.events import Condition
from controllers.orders import Refusal
from edge.alarms.orders import (
    Acknowledge,
    AlarmOrder,
    RemoveFromService,
    ReturnToService,
    Shelve,
    Unshelve,
)
from edge.alarms.system import AlarmSystem
from tests.edge.alarms.bench import DOWN, START, UP, Bench, demo, monitored

HIGH = "custom:high"
SHELVE = Shelve(id=HIGH, for_s=100, reason="cleaning")
REMOVE = RemoveFromService(id=HIGH, reason="repair")


def tank(level=0.0, **settings):
    bench = Bench(monitored(custom={"high": {"tag": "level", "above": 5, **settings}}))
    bench.values["level"] = level
    bench.run(1)
    return bench


def test_delays_count_only_while_the_fault_is_unbroken():
    bench = tank(6, on_delay="10s", off_delay="5s")
    assert bench.run(9) == []
    bench.values["level"] = 0
    bench.run(1)
    bench.values["level"] = 6
    assert bench.run(10) == []
    assert bench.run(1) == [f"raised {HIGH}"]
    bench.values["level"] = 0
    assert bench.run(5) == []
    assert bench.run(1) == [f"cleared {HIGH}"]


@pytest.mark.parametrize(
    ("test", "quiet", "raising", "holding", "clearing"),
    [
        ({"above": 5, "deadband": 1}, 5, 5.1, 4.1, 4),
        ({"below": -5, "deadband": 1}, -5, -5.1, -4.1, -4),
        ({"equals": 0.3}, 0.4, 3 * 0.1, 0.3, 0),
    ],
)
def test_limit_and_deadband(test, quiet, raising, holding, clearing):
    bench = Bench(monitored(custom={"x": {"tag": "level", **test}}))
    seen = []
    for bench.values["level"] in (quiet, raising, holding, None, clearing, quiet):
        seen.append(bench.run(2))
    assert seen == [[], ["raised custom:x"], [], [], ["cleared custom:x"], []]


def test_an_alarm_stays_listed_until_it_has_both_ended_and_been_acknowledged():
    bench = tank(6)
    assert bench.states() == {HIGH: "unacknowledged"}
    bench.values["level"] = 0
    bench.run(1)
    assert bench.states() == {HIGH: "returned"}
    bench.values["level"] = 6
    assert bench.run(1) == [f"raised {HIGH}"]
    assert bench.obey(Acknowledge(ids=[HIGH, HIGH])) == [f"acknowledged {HIGH}"]
    assert bench.states() == {HIGH: "acknowledged"}
    bench.values["level"] = 0
    bench.run(1)
    assert bench.states() == {}
    assert bench.obey(Acknowledge(ids=[HIGH])) == []


@pytest.mark.parametrize("clock_step_s", [0, -3600, 1e9])
def test_a_shelf_ends_on_time_whatever_the_wall_clock_does(clock_step_s):
    bench = tank(6)
    assert bench.obey(SHELVE) == [f"shelved {HIGH}"]
    bench.time += clock_step_s
    assert bench.run(99) == []
    shelved = {"until": bench.time + 1, "reason": "cleaning", "by": "sato"}
    assert bench.system.view()[0]["shelved"] == shelved
    assert bench.run(1) == [f"unshelved {HIGH}", f"raised {HIGH}"]


@pytest.mark.parametrize(("on", "off"), [(SHELVE, Unshelve), (REMOVE, ReturnToService)])
def test_a_normal_alarm_can_be_silenced_ahead_of_work(on, off):
    bench = tank()
    bench.obey(on)
    bench.values["level"] = 6
    assert bench.run(5) == []
    assert bench.system.view()[0]["active"]
    assert bench.obey(off(id=HIGH))[1:] == [f"raised {HIGH}"]


@pytest.mark.parametrize(
    ("before", "order", "interlock"),
    [
        ([], Acknowledge(ids=[HIGH, "nothing"]), "no-such-alarm"),
        ([], Shelve(id=HIGH, for_s=86401, reason="x"), "range"),
        ([REMOVE], Unshelve(id=HIGH), "not-shelved"),
        ([SHELVE], ReturnToService(id=HIGH), "in-service"),
        ([REMOVE], SHELVE, "out-of-service"),
    ],
)
def test_a_refused_order_changes_nothing(before, order, interlock):
    bench = tank(6)
    for earlier in before:
        bench.obey(earlier)
    saved = bench.system.save()
    with pytest.raises(Refusal) as refusal:
        bench.obey(order)
    assert (refusal.value.interlock, bench.system.save(), bench.run(1)) == (interlock, saved, [])


@pytest.mark.parametrize("keys", [{"for_s": 60}, {"reason": "x"}, {"for_s": 60, "reason": "　 "}])
def test_shelving_needs_a_time_and_a_reason(keys):
    with pytest.raises(ValidationError):
        TypeAdapter(AlarmOrder).validate_python({"kind": "shelve", "id": HIGH, **keys})


@pytest.mark.parametrize("down_s", [0, 300])
def test_a_restart_neither_clears_nor_raises_a_fault_that_is_slow_to_be_seen_again(down_s):
    bench = Bench(demo())
    bench.conditions = trip = [Condition("tripped", "air1.blower1")]
    bench.run(5)
    bench.obey(Acknowledge(ids=["tripped:air1.blower1"]))
    view = bench.system.view()
    bench.restart(down_s)
    bench.conditions = []
    assert bench.run(30) == []
    bench.conditions = trip
    assert bench.run(100) == []
    assert bench.system.view() == view


@pytest.mark.parametrize(("down_s", "left_s"), [(30, 60), (1000, 1), (-1e6, 101)])
def test_a_shelf_counts_the_time_away_and_never_grows_past_its_length(down_s, left_s):
    bench = tank(6)
    bench.obey(SHELVE)
    bench.run(10)
    bench.restart(down_s)
    assert bench.run(left_s - 1) == []
    assert bench.run(1) == [f"unshelved {HIGH}", f"raised {HIGH}"]


def test_an_alarm_that_left_the_plant_file_ends_and_can_be_acknowledged():
    bench = tank(6)
    bench.restart(plant=monitored())
    assert bench.run(100) == [f"cleared {HIGH}"]
    bench.obey(Acknowledge(ids=[HIGH]))
    assert bench.states() == {}


def test_state_of_version_1_opens():
    saved = """{"version":1,"alarms":{"link-down:plc":{"active":true,"announced":false,
        "acknowledged":true,"since":5.0,"detail":"x","suppressed_by":null,
        "silence":{"by":"sato","reason":"修理","for_s":null,"until":null}}}}"""
    (row,) = AlarmSystem(monitored(), saved).view()
    assert (row["since"], row["out_of_service"]) == (5.0, {"reason": "修理", "by": "sato"})


@pytest.mark.parametrize("saved", ["{", "[]", '{"version":2,"alarms":{}}'])
def test_unreadable_state_is_itself_an_alarm(saved):
    bench = Bench(monitored())
    bench.system = AlarmSystem(bench.plant, saved)
    assert bench.run(1) == ["raised state-unreadable"]


def test_the_view_puts_the_most_pressing_first_and_is_rebuilt_only_on_a_change():
    bench = Bench(demo())
    bench.conditions = [Condition("inspection-due", ""), Condition("lab-limit", "", "T-N")]
    bench.run(1)
    view = bench.system.view()
    assert [(row["id"], row["since"]) for row in view] == [
        ("lab-limit", START + 1),
        ("inspection-due", START + 1),
    ]
    bench.run(5)
    assert bench.system.view() is view
    bench.conditions.append(Condition("lab-limit", "", "SS\ud800"))
    bench.run(1)
    assert (view[0]["detail"], bench.system.view()[0]["detail"]) == ("T-N", "T-N; SS?")


@pytest.mark.parametrize("seed", range(3))
def test_after_any_history_no_standing_fault_is_hidden_and_none_that_ended_stands(seed):
    pick, bench = random.Random(seed), Bench(demo())
    faults = [
        Condition("do-fault", "reactor1"),
        Condition("tripped", "reactor1.generator1"),
        Condition("short-of-machines", "reactor1.generator"),
        Condition("no-circulation", "reactor1"),
    ]
    ids = [f"{fault.kind}:{fault.unit}" for fault in faults] + ["link-down:plc"]
    for _ in range(100):
        bench.conditions = pick.sample(faults, pick.randrange(5))
        bench.links["plc"] = pick.choice([UP, UP, DOWN])
        bench.run(pick.choice([10, 30, 300]), 10)
        id = pick.choice(ids)
        with suppress(Refusal):
            shelve = Shelve(id=id, for_s=200, reason="x")
            bench.obey(pick.choice([Acknowledge(ids=[id]), shelve, Unshelve(id=id)]))
        if pick.random() < 0.1:
            view = json.dumps(bench.system.view())
            bench.restart()
            assert json.dumps(bench.system.view()) == view
    kept = pick.randrange(len(faults))
    bench.conditions, bench.links["plc"] = [faults[kept]], UP
    bench.run(1200, 10)
    bench.obey(Acknowledge(ids=ids))
    assert bench.states() == {ids[kept]: "acknowledged"}
