"""The shadow report, on a plant that something else runs."""

import json
import math

import numpy as np
import pytest
from typer.testing import CliRunner

from config.errors import InputError
from controllers import orders
from controllers.plant import PlantController, Request
from edge.cli.main import build_app
from edge.tools.replay import find_tapes, replay
from edge.tools.shadow.study import study
from tests.edge.bench import Bench, changed
from tests.edge.web.stage import on_modbus

AIR_M3_MIN, SPEED_PCT = 6.5, 60.0  # far more than the load needs
BY_HAND = {
    4: orders.SetMode(unit="reactor1", mode="manual"),
    5: orders.SetManual(unit="reactor1", air_m3_min=AIR_M3_MIN, speed_pct=SPEED_PCT),
    120: orders.Wash(unit="train1.cell1"),
}


@pytest.fixture(scope="module")
def shadowed(tmp_path_factory):
    """An hour in shadow beside an operator who runs it all by hand; then ten minutes of control."""
    plant = on_modbus(scan_s=10.0, authority="shadow")
    plant = changed(plant, "name", "<b>Riverside</b>")
    plant = changed(plant, "trains.train1.triggers.max_run_s", 900.0)
    plant = changed(plant, "trains.train1.triggers.at", ["15:05"])
    plant = changed(plant, "reactors.reactor1.intermittent.enabled", False)
    panel = PlantController(on_modbus())
    steps = iter(range(10**6))

    def run_by_hand():
        order = BY_HAND.get(next(steps))
        result = panel.scan(bench.sim.read(), 10.0, 0.0, 4, [Request(order, "")] if order else [])
        for commands in result.commands.values():
            bench.sim.write(commands)

    with Bench(tmp_path_factory.mktemp("data"), plant, start="2025-04-01T15:00") as bench:
        bench.began, bench.clock.before_step = bench.sim.time, run_by_hand
        bench.scan(360)
        assert bench.virtual.writes == 0
        bench.clock.before_step = lambda: None
        bench.service.apply(changed(bench.plant, "authority", "control"))
        bench.scan(60)
    return bench


def test_it_sets_the_demands_beside_what_the_plant_did(shadowed):
    found = study(shadowed.plant, shadowed.history, -math.inf, math.inf)
    air, speed = found.reactors["reactor1"].loops
    assert found.hours == 1.0
    assert np.allclose(air.actual[10:], AIR_M3_MIN) and np.allclose(speed.actual[10:], SPEED_PCT)
    late = study(shadowed.plant, shadowed.history, shadowed.began + 1800, math.inf)
    for loop in late.reactors["reactor1"].loops:
        figures = loop.figures()
        assert figures["do_error_mean_mg_l"] > 0.2 and figures["correction_mean"] < 0
        assert (figures["hours"], figures["more_pct"], figures["less_pct"]) == (0.5, 0, 100)


def test_it_pairs_the_washes(shadowed):
    found = study(shadowed.plant, shadowed.history, -math.inf, math.inf)
    first, second = found.washes
    assert (first.cell, first.trigger) == ("train1.cell1", "run-time")
    assert first.asked - shadowed.began == 900
    assert 1200 < first.began - shadowed.began < 1400
    assert (second.cell, second.began) == ("train1.cell2", None)
    assert [event.detail["order"] for event in found.withheld] == ["timed-wash"]


@pytest.mark.parametrize("from_s", [3600, 10**6])
def test_a_period_without_shadow_is_refused(shadowed, from_s):
    with pytest.raises(InputError, match="no whole minute in shadow"):
        study(shadowed.plant, shadowed.history, shadowed.began + from_s, math.inf)


def test_the_command_writes_an_honest_page(shadowed, tmp_path):
    arguments = ["shadow-report", str(tmp_path / "s.html"), "--data-dir", shadowed.data_dir]
    done = CliRunner().invoke(build_app(), [*arguments, "--json"], catch_exceptions=False)
    assert json.loads(done.stdout)["reactors"]["reactor1"]["mode_hours"] == {"two-point": 1.0}
    page = (tmp_path / "s.html").read_text(encoding="utf-8")
    assert "only the direction and size" in page and "signals were simulated" in page
    assert page.count("<figcaption>") == 3 and "<b>Riverside" not in page


def test_a_run_in_shadow_replays_by_its_demands(shadowed):
    tapes, end = find_tapes(shadowed.data_dir), shadowed.began + 600
    assert not replay(tapes, end=end).first
    other = changed(shadowed.plant, "reactors.reactor1.air_loop.gain", 1.0)
    assert list(replay(tapes, plant=other, end=end).first) == ["reactor1.air_demand"]
