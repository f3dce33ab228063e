"""The service as it runs on site: by its own clock, against a plant that waits for nobody."""

import socket
import sys

import httpx
import pytest

from edge.common.datadir import DEMO_MARKER_NAME
from tests.simulators.virtual_plc.bench import remapped
from tests.system.rig import PATIENCE_S, Rig

pytestmark = pytest.mark.timeout(600)

LISTS_IMPORTS = [sys.executable, "-X", "importtime", "-m", "edge"]


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    plant = remapped(authority="control", scan=0.25)
    with Rig(tmp_path_factory.mktemp("real-time"), plant, lockstep=False) as rig:
        yield rig


@pytest.fixture(scope="module")
def service(rig):
    service = rig.service(command=LISTS_IMPORTS)
    assert service.url
    return service


def test_it_takes_control_and_its_commands_move_the_plant(rig, service):
    def in_control():
        return service.get("/api/status")["reactors"]["reactor1"]["authority"] == "control"

    service.wait_for(in_control, "control")
    before = rig.status()["signals"]
    now = rig.until(
        lambda now: all(
            now["signals"][name] != before[name]
            for name in ("reactor1.heartbeat", "air1.blower1.speed_cmd", "air1.blower1.speed")
        ),
        "a new command",
    )
    assert not now["lockstep"]

    def good_do1():
        do1 = service.get("/api/tags")["reactor1.do1"]
        return do1["quality"] == "good" and do1

    do1 = service.wait_for(good_do1, "a fresh DO1")
    assert do1["value"] == pytest.approx(rig.status()["signals"]["reactor1.do1"], abs=0.3)
    assert {tag["name"]: tag for tag in service.get("/api/plant")["tags"]}["inflow"]["simulated"]
    service.wait_for(lambda: service.get("/api/history", tag="reactor1.do1")["points"], "history")


def test_it_imports_no_simulator_planner_compiler_or_unused_protocol(service):
    lines = [line for line in service.stderr.splitlines() if line.startswith("import time:")]
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    assert {"pymodbus", "controllers", "fastapi"} <= imported
    assert not imported & {"simulators", "planning", "numba", "llvmlite", "scipy", "asyncua"}


def one_line(process):
    assert process.ended() == 2
    (line,) = process.stderr.splitlines()
    return line


def test_a_second_instance_gets_one_line_and_leaves_the_first_running(rig, service):
    assert "Another dualdo is using the data folder" in one_line(rig.service())

    def scans():  # a 503 says only that a busy machine has made this scan late
        reply = httpx.get(f"{service.url}/api/health", timeout=PATIENCE_S, trust_env=False)
        return reply.json()["scans"] if reply.is_success else 0

    before = service.wait_for(scans, "a timely scan")
    service.wait_for(lambda: scans() > before, "a further scan")


def test_a_busy_port_gets_one_line(rig, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in one_line(rig.service(data_dir=tmp_path, port=port))


def test_a_demos_data_folder_is_kept_from_real_equipment(rig, tmp_path):
    (tmp_path / DEMO_MARKER_NAME).touch()
    assert "holds a demo's simulated history" in one_line(rig.service(data_dir=tmp_path))
    assert not list(tmp_path.glob("*.sqlite*"))


def test_an_unwritable_data_folder_gets_one_line(rig, tmp_path):
    (tmp_path / "file").touch()  # not even root can make a folder inside a file
    folder = tmp_path / "file" / "data"
    assert f"data folder {folder}" in one_line(rig.service(data_dir=folder))
