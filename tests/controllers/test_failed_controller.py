"""What goes on, and what is shown, while a controller has failed."""

import pytest

from controllers.reactor.probes import DoProbes
from tests.controllers.duty import R
from tests.controllers.rig import Rig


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
