"""A new kind of unit is the files under toy/ and one line, added here to a copy of the source."""

import asyncio
import json
import shutil
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from asyncua import Client
from playwright.sync_api import expect

from config.loader import bundled_text
from drivers.opcua.certificates import make_pair
from tests.drivers.modbus_peer import ModbusPeer
from tests.edge.web.published import status_validator
from tests.support import DUALDO, ROOT, free_port
from tests.system.browser import chromium, press, visit
from tests.system.rig import Service, environment

TOY = Path(__file__).with_name("toy")
PACKAGES = ("config", "controllers", "drivers", "edge", "planning", "simulators")
LINE = '    "drain_pumps",\n'

REMOTE, SUPERVISED, RUNNING = 0, 1, 2
UNIT = """
drain_pumps:
  pit1: {start_pct: 60, pumps: {min_rest: 0s}, tags: {level: LT-7}}
"""
TAGS = """\
  LT-7: {device: pit, table: input, address: 0, type: uint16, unit: "%"}
  pit1.heartbeat: {device: pit, table: holding, address: 0, type: uint16}
  pit1.pump1.run_cmd: {device: pit, table: coil, address: 0}
  pit1.remote: {device: pit, table: discrete, address: 0}
  pit1.supervised: {device: pit, table: discrete, address: 1}
  pit1.pump1.running: {device: pit, table: discrete, address: 2}
  pit1.pump1.tripped: {device: pit, table: discrete, address: 3}
"""


def device(port):
    return f"  pit: {{protocol: modbus-tcp, host: 127.0.0.1, port: {port}, timeout: 20s}}\n"


def plant_text(port):
    head = "name: Pit\nauthority: control\nscan: 100ms\n"
    return f"{head}{UNIT}devices:\n{device(port)}tags:\n{TAGS}"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, copy / package)
    for file in filter(Path.is_file, TOY.rglob("*")):
        assert not (copy / file.relative_to(TOY)).exists(), "the toy may only add files"
    shutil.copytree(TOY, copy, dirs_exist_ok=True)
    table = copy / "config" / "unit_kinds" / "__init__.py"
    before, last, after = table.read_text(encoding="utf-8").partition('    "trains",\n')
    table.write_text(before + last + LINE + after, encoding="utf-8")
    return copy


def dualdo(source, folder, *args):
    done = subprocess.run(
        [*DUALDO, *map(str, args)],
        cwd=folder,
        env=environment(PYTHONPATH=str(source), PYTHONIOENCODING="utf-8"),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


@contextmanager
def pit_plc():
    """It grants remote control, and obeys once it has seen the heartbeat move."""
    peer, beats = ModbusPeer(), set()
    inputs = peer.memory["discrete"]
    inputs[REMOTE] = 1

    def program():
        beats.add(peer.memory["holding"][0])
        inputs[SUPERVISED] = int(len(beats) > 2)
        inputs[RUNNING] = inputs[SUPERVISED] and peer.memory["coil"][0]

    peer.on_request = program
    loop = asyncio.new_event_loop()
    loop.run_until_complete(peer.__aenter__())
    (thread := threading.Thread(target=loop.run_forever)).start()
    try:
        yield peer
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.run_until_complete(peer.__aexit__())
        loop.close()


@pytest.fixture(scope="module")
def site(source, tmp_path_factory):
    folder, scada_port = tmp_path_factory.mktemp("site"), free_port()
    for name in ("server", "client"):
        pair = folder / f"{name}.der", folder / f"{name}.pem"
        make_pair(*pair, uri=f"urn:test:{name}", host="localhost", days=9)
    keys = "certificate: server.der, private_key: server.pem, trusted: client.der"
    with pit_plc() as plc:
        text = f"{plant_text(plc.port)}scada: {{port: {scada_port}, {keys}}}\n"
        (folder / "plant.yaml").write_text(text, encoding="utf-8")
        arguments = ("run", "plant.yaml", "--port", 0, "--data-dir", "data")
        with Service(folder, *arguments, PYTHONPATH=str(source)) as service:
            yield SimpleNamespace(folder=folder, plc=plc, service=service, scada_port=scada_port)


def status(site):
    return site.service.get("/api/status")["drain_pumps"]["pit1"]


def fill_to(site, level_pct, *, running):
    """Returns once the PLC runs or stops the pump, and the service has seen that."""
    site.plc.memory["input"][0] = level_pct

    def settled():
        pump = status(site)["machines"]["pit1.pump1"]
        seen = site.service.get("/api/tags")["LT-7"]["value"] == level_pct
        return seen and pump["running"] is pump["run"] is running

    site.service.wait_for(settled, f"the pump to answer a level of {level_pct}%")


def alarm(site, id, state):
    def found():
        rows = site.service.get("/api/live")["alarms"]
        return next((row for row in rows if (row["id"], row["state"]) == (id, state)), None)

    return site.service.wait_for(found, f"{id} to be {state}")


def test_its_mistakes_in_a_plant_file_are_named(source, tmp_path):
    text = plant_text(free_port()).replace("start_pct: 60", "start_pct: 20, stopp: 1")
    text = text.replace("  pit1: {", "  pit2: {stop_pct: 80}\n  pit1: {").replace('"%"', "mm")
    text += "alarms: {overrides: {'pit-high:pit': {limit: 80}}}\n"
    (tmp_path / "plant.yaml").write_text(text, encoding="utf-8")
    done = dualdo(source, tmp_path, "check", "plant.yaml")
    assert done.returncode
    for fault in (
        "drain_pumps.pit1.stopp: unknown key",
        "drain_pumps.pit2.stop_pct: must be below start_pct",
        "drain_pumps.pit2: lacks 7 tags: pit2.remote",
        "pit1.level is in %, not mm",
        "did you mean pit-high:pit",
    ):
        assert fault in done.stderr


def test_the_schema_explains_its_keys(source, tmp_path):
    schema = json.loads(dualdo(source, tmp_path, "schema").stdout)
    assert schema["properties"]["drain_pumps"]["description"].startswith("Pits with drain pumps")
    assert all(key["description"] for key in schema["properties"].values())
    assert schema["$defs"]["DrainPumps"]["properties"]["stop_pct"]["description"]


def test_it_is_controlled_through_the_handshake(site):
    site.service.wait_for(lambda: status(site)["authority"] == "control", "control")
    for level_pct, running in ((50, False), (65, True), (50, True), (20, False)):
        fill_to(site, level_pct, running=running)
        assert site.plc.memory["coil"][0] == status(site)["draining"] == running
        assert site.service.get("/api/tags")["pit1.draining"]["value"] == running
    site.plc.memory["discrete"][REMOTE] = 0
    site.service.wait_for(lambda: status(site)["authority"] == "local", "local")
    site.plc.memory["discrete"][REMOTE] = 1
    site.service.wait_for(lambda: status(site)["authority"] == "control", "control again")


def test_the_api_describes_its_status(site):
    described = site.service.get("/openapi.json")
    status_validator(described).validate(site.service.get("/api/status"))
    fields = described["components"]["schemas"]["status.DrainStatus"]["properties"]
    assert fields.keys() == status(site).keys()
    assert fields["draining"]["description"].startswith("The level has passed")


def test_it_raises_its_own_alarms_in_its_own_words(site):
    fill_to(site, 100, running=True)
    row = alarm(site, "pit-overflowing:pit1", "unacknowledged")
    assert row["priority"] == "high"
    assert row["title"] == {"en": "Pit overflowing", "ja": "排水ピット溢水"}
    assert row["remedy"] == {"en": "Bring a portable pump.", "ja": "仮設ポンプを設置してください。"}
    assert alarm(site, "pit-high:pit1", "suppressed")["detail"] == "LT-7 > 90 %"


def test_the_scada_has_its_nodes(site):
    fill_to(site, 100, running=True)
    nodes = (
        "units/pit1/draining",
        "units/pit1/pump1/running",
        "alarms/pit-overflowing/pit1/active",
    )

    async def read():
        client = Client(f"opc.tcp://127.0.0.1:{site.scada_port}", timeout=60)
        client.application_uri = "urn:test:client"
        files = ",".join(str(site.folder / f) for f in ("client.der", "client.pem", "server.der"))
        await client.set_security_string(f"Basic256Sha256,SignAndEncrypt,{files}")
        try:
            async with client:
                index = await client.get_namespace_index("urn:dualdo")
                return await client.read_values(
                    [client.get_node(f"ns={index};s={n}") for n in nodes]
                )
        except ConnectionRefusedError:
            return None

    site.service.wait_for(lambda: asyncio.run(read()) == [True] * 3, "the SCADA's values")


def test_the_browser_shows_its_tile_and_faceplate(site):
    fill_to(site, 100, running=True)
    with chromium() as browser, visit(browser, site.service.url) as page:
        tile, faceplate = page.locator("main.overview .unit"), page.locator("aside.faceplate")
        expect(tile.locator("h2")).to_have_text("Drain pit 1")
        expect(tile.locator(".sentence")).to_have_text("Draining.")
        press(tile, "Operate Drain pit 1")
        expect(faceplate.locator(".facts")).to_have_text("Level100%")
        expect(faceplate).to_contain_text("Pit overflowing")
        faceplate.locator(".machines button").click()
        expect(faceplate.locator("h2")).to_have_text("Pump 1")
        expect(faceplate).not_to_contain_text("Set speed")
        press(page, "日本語")
        expect(tile.locator("h2")).to_have_text("排水ピット 1")


def test_its_tape_replays_and_a_report_passes_it_over(source, site):
    """This ends the service."""
    fill_to(site, 20, running=False)
    fill_to(site, 65, running=True)
    assert site.service.terminate() == 0
    replay = (source, site.folder, "replay", "--data-dir", "data")
    same = dualdo(*replay)
    assert same.returncode == 0 and "exactly as recorded" in same.stdout
    other = plant_text(site.plc.port).replace("start_pct: 60", "start_pct: 80")
    (site.folder / "other.yaml").write_text(other, encoding="utf-8")
    differing = dualdo(*replay, "--plant", "other.yaml")
    assert differing.returncode == 1
    assert "drain_pumps.pit1.start_pct: 60 -> 80" in differing.stdout
    assert "pit1.pump1.run_cmd" in differing.stdout
    report = dualdo(source, site.folder, "report", "plant.yaml", "--data-dir", "data", "--json")
    assert "LT-7" in report.stdout and "kwh" not in report.stdout.lower()


@pytest.mark.parametrize("command", ["simulate", "fat", "demo --plant"])
def test_the_process_model_says_that_it_lacks_it(source, tmp_path, command):
    text = bundled_text("demo").replace("\ndevices:\n", f"{UNIT}devices:\n{device(free_port())}")
    (tmp_path / "plant.yaml").write_text(text.replace("\ntags:\n", f"\ntags:\n{TAGS}"), "utf-8")
    done = dualdo(source, tmp_path, *command.split(), "plant.yaml")
    assert done.returncode and "The process model has no drain_pumps" in done.stderr


def test_the_loop_check_moves_none_of_its_outputs(source, tmp_path):
    with pit_plc() as plc:
        (tmp_path / "plant.yaml").write_text(plant_text(plc.port), encoding="utf-8")
        done = dualdo(source, tmp_path, "loop-check", "plant.yaml", "--write", "--yes")
    assert "cannot move drain_pumps" in done.stderr and plc.writes == []
