"""`dualdo diff` and `dualdo apply` beside `dualdo run`, on the PC's own clock."""

import json
import math
import socket
import sys
import tempfile
from contextlib import ExitStack

import httpx

from config.loader import load_plant
from edge.accounts.users import fresh_login
from simulators.virtual_plc.bench import save_copy
from tests.edge.bench import changed
from tests.edge.web.stage import on_modbus
from tests.support import dualdo
from tests.system.rig import PATIENCE_S, Rig, Service, environment


def test_a_changed_file_is_applied_and_a_bad_one_is_not(tmp_path):
    # The calendar would add an order of its own at some times of the PC's day.
    untimed = changed(on_modbus(), "reactors.reactor1.mixing.at", None)
    untimed = changed(untimed, "trains.train1.triggers.at", [])
    with Rig(tmp_path, untimed, lockstep=False) as rig, ExitStack() as stack:
        variables = {}
        if sys.platform == "linux":
            variables["NOTIFY_SOCKET"] = f"{stack.enter_context(tempfile.TemporaryDirectory())}/n"
            systemd = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
            systemd.bind(variables["NOTIFY_SOCKET"])
            systemd.settimeout(PATIENCE_S)

        def start():
            options = ("--port", 0, "--data-dir", rig.data_dir, "--last-good")
            process = Service(
                tmp_path, "run", "bench.yaml", *options, WATCHDOG_USEC="1", **variables
            )
            return stack.enter_context(process)

        def command(*args):
            return dualdo(*args, "--data-dir", rig.data_dir, env=environment(), input="")

        def alarms():
            return {row["id"]: row["detail"] for row in service.get("/api/live")["alarms"]}

        service = start()
        rig.until(lambda now: now["signals"]["train1.supervised"], "control")
        if variables:
            assert [systemd.recv(99), systemd.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
        web = stack.enter_context(
            httpx.Client(base_url=service.url, timeout=PATIENCE_S, trust_env=False)
        )
        login = {"username": "demo", "password": fresh_login(rig.data_dir)}
        web.headers["Authorization"] = (
            f"Bearer {web.post('/api/login', json=login).json()['token']}"
        )
        run = service.get("/api/plant")["run"]

        plant = changed(load_plant(rig.plant_file), "reactors.reactor1.air_loop.gain", 1.25)
        save_copy(plant := changed(plant, "devices.plc.timeout_s", 2.0), rig.plant_file)
        keys = [row["key"] for row in json.loads(command("diff", "--json").stdout)["changes"]]
        assert keys == ["reactors.reactor1.air_loop.gain", "devices.plc.timeout"]
        done = command("apply")
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "Applied."), done.stderr
        service.wait_for(lambda: service.get("/api/plant")["run"] != run, "the pages to reload")
        assert service.get("/api/plant")["reactors"]["reactor1"]["air_loop"]["gain"] == 1.25
        assert web.post("/api/orders", json={"kind": "wash", "unit": "train1.cell1"}).is_success
        (applied,) = rig.history.events(-math.inf, math.inf, ["plant-file"])
        assert applied.detail["by"] == "console" and "-> 1.25" in applied.detail["to"]
        supervised = rig.history.points("train1.supervised", applied.time - 1, math.inf).value
        assert not (supervised == 0).any()

        text = rig.plant_file.read_text(encoding="utf-8")
        rig.plant_file.write_text(text.replace("air_loop", "air_lop"), encoding="utf-8")
        done = command("apply")
        assert done.returncode == 2 and "did you mean air_loop?" in done.stderr
        service.wait_for(lambda: "air_lop" in alarms().get("plant-file-rejected", ""), "the alarm")

        assert service.terminate() == 0
        service = start()  # as after a power cut, with the bad file still in place
        assert service.get("/api/plant")["reactors"]["reactor1"]["air_loop"]["gain"] == 1.25
        assert "Running with the last good settings" in service.stderr
        assert service.terminate() == 0
        done = command("replay", "--json")
        assert (done.returncode, json.loads(done.stdout)["orders"]) == (0, 1)
