"""Reasons, faults and alarm kinds pass for their plain texts wherever they go."""

import json
import pickle
import sqlite3
from contextlib import closing

from config.alarm_defaults import AlarmKind
from config.codes import Code
from controllers import orders
from controllers.plant import PlantController
from controllers.reactor.modes import pick_mode
from edge.replay.checkpoint import Parts
from tests.controllers.rig import Rig


def faulted():
    rig = Rig()
    rig.lost.add("reactor1.do1")
    rig.stuck.add("train1.cell1.drain_valve")
    rig.order(orders.Wash(unit="train1.cell1"))
    rig.values |= {f"{m}.tripped": 1.0 for m in rig.machines if m.startswith("air1.")}
    rig.run(600, 10)
    assert (rig.reactor["reason"], rig.cell(1).given_up) == ("do1-lost", "valve-stuck")
    return rig


def test_every_member_is_printed_and_stored_as_its_text():
    enums = [*Code.__subclasses__(), *AlarmKind.__subclasses__()]
    members = [member for enum in enums for member in enum]
    assert {"do1-lost", "head-loss", "no-machine", "tripped"} <= set(members)
    with closing(sqlite3.connect(":memory:")) as db:
        for member in members:
            text = member.name.lower().replace("_", "-")
            assert (f"{member}", f"{[member]}") == (text, f"{[text]}")
            assert json.dumps({member: member}) == json.dumps({text: text})
            assert db.execute("select ?", [member]).fetchone() == (text,)
            assert pickle.loads(pickle.dumps(member)) == text
            assert type(str(member)) is str


def test_plain_texts_still_do_as_arguments():
    assert pick_mode("auto", False, "do1-lost", False, False, "two-point") == (
        "air-ratio",
        "do1-lost",
    )


def test_a_checkpoint_of_plain_texts_goes_on_as_the_controller_would_have():
    rig = faulted()
    saved = rig.controller.save()
    fresh, copy = PlantController(rig.plant, saved), PlantController(rig.plant, saved)
    packed = json.dumps(Parts(fresh).beyond(Parts(rig.controller).copy()))
    assert "no-machine" in packed
    Parts(copy).restore(json.loads(packed))
    for _ in range(30):
        result = rig.scan(10)
        assert copy.scan(rig.seen(), 10, rig.second_of_day, rig.month) == result
        assert copy.status() == rig.controller.status()
        assert list(copy.conditions()) == list(rig.controller.conditions())


def test_a_reason_of_another_release_loses_no_state():
    rig = Rig(reactor={"strategy": "adaptive"})
    saved = json.loads(rig.controller.save())
    saved["reactor1"]["reason"] = saved["reactor1.adaptive"]["reason"] = "unheard-of"
    saved["reactor1.probes"]["fault"] = "unheard-of"
    saved["reactor1.suspects"]["evidence"] = {"do1": "unheard-of"}
    saved["train1.cell1"] |= {"request": "unheard-of", "given_up": "unheard-of"}
    controller = PlantController(rig.plant, json.dumps(saved))
    assert "state-unreadable" not in {condition.kind for condition in controller.conditions()}
    assert json.loads(controller.save()) == saved
