"""Record through the service, then play again."""

import json
import random
import shutil

import numpy as np
import pytest
from typer.testing import CliRunner

from config.errors import InputError
from controllers import orders
from controllers.pi import PI
from controllers.plant import PlantController
from edge.cli.main import build_app
from edge.replay import recording, tape
from edge.replay.checkpoint import Parts
from edge.tools.replay import find_tapes, replay
from simulators.closed_loop import ClosedLoop
from simulators.scenario import Scenario
from simulators.virtual_plc.bench import save_copy
from tests.edge.bench import Bench, changed
from tests.edge.web.stage import on_modbus

FAULTS = [
    {"at": "12min", "for": "3min", "signal": "reactor1.do2", "fault": "no-signal"},
    {"at": "20min", "for": "5min", "equipment": "air1.blower1", "fault": "tripped"},
]
SCANS = 300


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """From 08:50: the timed wash, orders, faults, a step of the clock, an apply and a restart."""
    plant = changed(on_modbus(scan_s=10.0), "trains.train1.triggers.min_run_s", 60.0)
    folder = tmp_path_factory.mktemp("data")
    with (
        pytest.MonkeyPatch.context() as patch,
        Bench(folder, plant, events=FAULTS, start="2025-04-01T08:50") as bench,
    ):
        patch.setattr(recording, "_TAPE_S", 300.0)
        patch.setattr(recording, "_BLOCK_REAL_S", np.inf)  # or a slow machine makes other blocks
        bench.began = bench.sim.time
        bench.scan(40)
        assert bench.order(orders.ForceLoadMode(unit="reactor1", mode="low", for_s=300)) is None
        assert bench.order(orders.SetManual(unit="reactor1", speed_pct=50))  # refused
        bench.scan(158)
        bench.clock.wall_offset_s = -45.5
        bench.scan(20)
        retuned = changed(bench.plant, "reactors.reactor1.speed_loop.gain", 20.0)
        bench.service.apply(retuned)
        bench.scan(40)
        bench.stop()
        bench.sim.step(100)
        bench.start(retuned)
        bench.scan(40)
    return bench


@pytest.fixture
def tapes(recorded):
    return find_tapes(recorded.data_dir)


@pytest.fixture
def copies(recorded, tmp_path):
    return tape.tapes_in(shutil.copytree(recorded.data_dir / "replay", tmp_path / "tapes"))


def test_it_gives_the_recorded_commands_exactly(tapes):
    result = replay(tapes)
    assert (result.first, result.warnings, result.scans, result.orders) == ({}, [], SCANS, 3)
    assert {tape.header.cause for tape in tapes} == {"start", "checkpoint", "apply"}


def test_the_tapes_hold_what_the_plc_was_sent(recorded, tapes):
    header, (block, *_) = tapes[1].header, tapes[1].blocks()
    name = "reactor1.generator1.speed_cmd"
    issued = block.scans[:, 2 + len(header.inputs) + header.outputs.index(name)]
    read_back = recorded.history.points(name, block.scans[1, 0], block.scans[-1, 0] + 11).value
    assert np.ptp(issued) > 1
    assert read_back.tolist() == issued.astype(np.float32).tolist()


def test_each_tape_plays_alone_from_its_checkpoint(tapes):
    assert [replay([one]).first for one in tapes] == [{}] * len(tapes)


def test_the_saved_state_alone_would_not_do(tapes):
    tapes[2].header = tapes[2].header.model_copy(update={"checkpoint": {}})
    assert replay([tapes[2]]).first


def test_a_period_is_compared_from_its_start(recorded, tapes):
    result = replay(tapes, start=recorded.began + 700, end=recorded.began + 1000)
    assert (result.first, result.scans, result.start) == ({}, 30, recorded.began + 700)


@pytest.mark.parametrize("from_s", [0, 400])
@pytest.mark.parametrize(
    ("setting", "value", "output", "earliest_s", "latest_s"),
    [
        ("trains.train1.wash.drain_s", 60.0, "train1.cell1.", 660, 800),
        ("trains.train1.triggers.at", ["08:58"], "train1.cell1.wash_due", 480, 480),
        ("reactors.reactor1.fallback.speed_pct", 70.0, "reactor1.speed_demand", 720, 750),
    ],
)
def test_other_settings_first_differ_where_they_first_matter(
    recorded, tapes, from_s, setting, value, output, earliest_s, latest_s
):
    other = changed(changed(recorded.plant, setting, value), "authority", "shadow")
    result = replay(tapes, plant=other, start=recorded.began + from_s, end=recorded.began + 1000)
    first = next(iter(result.first.values()))
    assert first.output.startswith(output)
    assert earliest_s <= first.time - recorded.began <= latest_s
    assert len(result.changes) == 1


def test_other_set_points_take_hold_at_a_checkpoint(recorded, tapes):
    other = changed(recorded.plant, "reactors.reactor1.setpoints.table.high.do1", 3.0)
    assert "reactor1.air_demand" in replay(tapes[5:6], plant=other).first


def test_other_code_differs_however_slightly(tapes, monkeypatch):
    update = PI.update
    monkeypatch.setattr(PI, "update", lambda *args: update(*args) + 1e-12)
    assert "air1.blower1.speed_cmd" in replay(tapes[:1]).first
    assert not replay(tapes[:1], tolerance=1e-6).first


def test_a_tape_cut_short_or_lost_costs_only_its_own_scans(copies):
    copies[1].write_bytes(copies[1].read_bytes()[:-10])
    copies[3].write_bytes(b"")
    copies[5].write_bytes(copies[5].read_bytes()[:-100] + bytes(100))
    result = replay(find_tapes(copies[0].parent))
    assert not result.first
    assert SCANS - 90 <= result.scans < SCANS
    for words in ("no readable start", "Scans are missing", "is damaged"):
        assert words in " ".join(result.warnings)


def test_no_damage_passes_for_a_difference_or_crashes(copies):
    whole, chance = copies[2].read_bytes(), random.Random(1)
    for _ in range(40):
        damaged = bytearray(whole)
        damaged[chance.randrange(14, len(whole))] ^= 1 << chance.randrange(8)
        copies[2].write_bytes(damaged)
        assert not replay([tape.Tape(path) for path in copies[1:3]]).first


@pytest.mark.parametrize(
    ("content", "words"), [(b"time,do1\n", "not a dualdo tape"), (b"dualdo tape 2\n", "later")]
)
def test_other_files_are_named_for_what_they_are(tmp_path, content, words):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=words):
        find_tapes(tmp_path / "file")


def test_a_checkpoint_builds_nothing_foreign(recorded):
    controller = PlantController(recorded.plant)
    foreign = {"a": ["object", "pathlib:Path", {}], "b": ["model", "config.paths:Path", {}]}
    Parts(controller).restore({"": foreign, "/no/such/part": {"c": 1}})
    assert not vars(controller).keys() & {"a", "b", "c"}


@pytest.mark.parametrize("name", ["demo", "city"])
def test_a_checkpoint_restores_every_attribute(name):
    loop = ClosedLoop(on_modbus(name), scenario=Scenario.model_validate({"events": FAULTS}))
    live = Parts(loop.controller)
    loop.run(60)
    assert loop.order(orders.Wash(unit="train1.cell1")) is None
    for _ in range(3):
        loop.run(450)
        saved = loop.controller.save()
        stored = json.dumps(Parts(PlantController(loop.plant, saved)).beyond(live.copy()))
        twin = Parts(PlantController(loop.plant, saved))
        twin.restore(json.loads(stored))
        assert twin.copy() == live.copy()


def test_the_oldest_tapes_make_way(tapes, tmp_path):
    header = tapes[1].header
    size = len(tape.header_bytes(header))
    shelf = recording.Shelf(tmp_path, max_disk_gb=4.5 * size / 0.04e9)
    shelf.start()
    for _ in range(10):
        shelf.begin(lambda: header)
    shelf.close()
    assert [*map(tape.number_of, tape.tapes_in(tmp_path / "replay"))] == [7, 8, 9, 10]


def test_a_folder_that_cannot_be_written_alarms_and_control_goes_on(tmp_path):
    (tmp_path / "replay").touch()
    with Bench(tmp_path) as bench:
        bench.scan(5)
        bench.scan_until(lambda: "service-fault" in bench.alarms)
        assert bench.alarms["service-fault"]["detail"].startswith("tapes: ")
        assert bench.status["reactors"]["reactor1"]["authority"] == "control"


def test_the_command_exits_by_the_result(recorded, tmp_path):
    def run(*args):
        return CliRunner().invoke(build_app(), ["replay", "--data-dir", recorded.data_dir, *args])

    same = run()
    assert (same.exit_code, "exactly as recorded" in same.stdout) == (0, True)
    save_copy(changed(recorded.plant, "reactors.reactor1.air_loop.gain", 3.0), tmp_path / "p.yaml")
    other = run("--plant", tmp_path / "p.yaml", "--start", "2025-04-01 09:06", "--json")
    found = json.loads(other.stdout)
    assert (other.exit_code, found["same"]) == (1, False)
    assert found["changes"][0].startswith("reactors.reactor1.air_loop.gain: ")
    assert found["differences"][0]["time"] >= "2025-04-01T09:06"
    assert "no scan of that period" in str(run("--start", "2025-05-01").exception)
