"""Saved state says which version it is. An earlier one is read, and a later one never."""

import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from controllers import memory, orders
from controllers.plant import PlantController
from controllers.schedule import Calendar
from tests.controllers.rig import Rig

JOBS, ZONE = {"mix reactor1": "04:00"}, ZoneInfo("UTC")
JUST_AFTER = datetime(2025, 4, 1, 4, 1, tzinfo=UTC).timestamp()


def test_the_calendar_reads_the_released_form_and_saves_it_with_a_version():
    assert Calendar(JOBS, ZONE, "{}").due(JUST_AFTER) == ["mix reactor1"]
    calendar = Calendar(JOBS, ZONE, '{"mix reactor1": "2025-04-01"}')
    assert calendar.due(JUST_AFTER) == []
    assert json.loads(calendar.save()) == {"": {"version": 1}, "mix reactor1": "2025-04-01"}


@pytest.mark.parametrize(
    ("saved", "why"),
    [
        ('{"": {"version": 2}}', "a later dualdo, as version 2"),
        ('{"": {"version": "1"}}', "garbled"),
        ('{"": 1}', "garbled"),
        ("[]", "garbled"),
    ],
)
def test_the_calendar_refuses_a_state_that_it_does_not_know(saved, why):
    with pytest.raises(ValueError, match=why):
        Calendar(JOBS, ZONE, saved)


def restarted_with_version(version):
    """The reactor stands still, though the state asks for it to run."""
    rig = Rig()
    running = json.loads(rig.controller.save())
    rig.order(orders.SetMode(unit="reactor1", mode="off"))
    rig.run(10)
    running[""]["version"] = version
    rig.controller = PlantController(rig.plant, json.dumps(running))
    rig.run(1800, 10.0)
    return rig


def test_the_controllers_go_on_from_their_own_version():
    rig = restarted_with_version(memory.STATE_VERSION)
    assert rig.mode != "off"
    assert not {("state-lost", ""), ("state-unreadable", "")} & rig.conditions().keys()


@pytest.mark.parametrize(
    ("version", "why"),
    [(memory.STATE_VERSION + 1, "saved by a later dualdo"), ("one", "garbled"), (0, "garbled")],
)
def test_another_version_counts_as_lost_and_the_alarm_says_why(version, why):
    rig = restarted_with_version(version)
    assert (rig.mode, rig.running("air1.blower")) == ("off", [])
    assert "reactor1" in rig.conditions()["state-lost", ""]
    assert why in rig.conditions()["state-unreadable", ""]
    assert json.loads(rig.controller.save())[""]["version"] == memory.STATE_VERSION


def test_an_earlier_state_is_saved_again_as_the_present_version(monkeypatch):
    rig = Rig()
    saved, later = rig.controller.save(), memory.STATE_VERSION + 1
    monkeypatch.setattr(memory, "STATE_VERSION", later)
    assert json.loads(PlantController(rig.plant, saved).save())[""]["version"] == later
