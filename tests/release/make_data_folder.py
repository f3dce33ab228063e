"""Has a release write a data folder, and notes what its own API says of it.

    cd RELEASED_TREE && PYTHONPATH=. python PATH/TO/make_data_folder.py PATH/TO/data-COMMIT.zip

Every import here is the release's. Make a new file for each release, and never remake an old one.
"""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

from config.loader import load_plant
from edge.accounts.users import Accounts
from edge.reload.mailbox import save_in_force
from simulators.virtual_plc.bench import save_copy
from tests.edge.web.stage import Stage, on_modbus
from tests.support import dualdo, wait_for

START, MIX_AT = "2025-04-01T23:40", "00:05"
CENTURY_S = 36500 * 86400.0
SHELVED, REMOVED = "bad-instrument:reactor1.nh4", "do-high:reactor1.do2"
ORDERS = (
    {"kind": "set-machine", "unit": "air1.blower2", "mode": "out-of-service"},
    {"kind": "set-machine", "unit": "return1.pump1", "mode": "manual", "speed_pct": 61},
    {"kind": "set-service", "unit": "train1.cell2", "in_service": False},
    {"kind": "force-load-mode", "unit": "reactor1", "mode": "high", "for_s": 7200},
    {"kind": "hold-probe", "unit": "reactor1", "probe": "do2", "for_s": 3000},
)
LAB = (
    {"point": "effluent", "analyte": "tn", "value": 12.5, "note": "再検査"},
    {"point": "effluent", "analyte": "bod", "value": 1.0, "below": True},
    {"point": "reactor", "analyte": "mlss", "value": 2350},
)


def post(client, route, body):
    reply = client.post(route, json=body)
    assert reply.is_success, reply.text


def operate(stage):
    """Over midnight, so that the calendar mixes and writes a day's report."""
    client = stage.client("engineer")
    stage.run_for(600)
    reactor = client.get("/api/status").json()["reactors"]["reactor1"]
    reactor["setpoints"]["table"]["high"] = {"do1": 2.85, "do2": 1.15}
    edit = {"setpoints": reactor["setpoints"], "revision": reactor["setpoints_revision"]}
    post(client, "/api/orders", {"kind": "set-setpoints", "unit": "reactor1", **edit})
    post(client, "/api/lab", {"results": [{"day": "2025-04-01", **result} for result in LAB]})
    post(client, "/api/inspections", {"tasks": ["blowers.week"], "sound": False, "note": "異音"})
    stage.inject(signal="reactor1.nh4", fault="no-signal")
    stage.run_for(1560)
    wait_for(lambda: [*stage.data_dir.rglob("*.xlsx")], "the day's report")
    for order in ORDERS:
        post(client, "/api/orders", order)
    for order in (
        {"kind": "acknowledge", "ids": ["lab-limit"]},
        {"kind": "shelve", "id": SHELVED, "for_s": 7200, "reason": "校正中"},
        {"kind": "remove-from-service", "id": REMOVED, "reason": "New cable on order"},
    ):
        post(client, "/api/alarms/orders", order)
    return client, stage.run_for(30)


def answers(client, end):
    period = f"start={end - 86400}&end={end}"
    tags = ("inflow", "reactor1.do1", "reactor1.nh4", "reactor1.mode", "air1.blower1.running")
    records = (
        *(f"/api/history?tag={tag}&{period}" for tag in tags),
        f"/api/events?limit=2000&{period}",
        f"/api/alarms/journal?{period}",
        "/api/lab",
        "/api/users",
    )
    routes = (*records, "/api/audit", "/api/inspections", "/api/status", "/api/alarms")
    replies = {route: client.get(route).raise_for_status().json() for route in routes}
    return {"end": end, "records": records, "replies": replies}


def run(*args):
    done = dualdo(*args)
    assert done.returncode == 0, done.stderr
    return done.stdout


def write(site):
    data, plant = site / "data", on_modbus(scan_s=10.0)
    data.mkdir()
    reactor = plant.reactors["reactor1"]
    mixing = reactor.mixing.model_copy(update={"at": MIX_AT})
    plant.reactors["reactor1"] = reactor.model_copy(update={"mixing": mixing})
    save_copy(plant, site / "site.yaml")
    run("init", site / "template.yaml")
    plant = load_plant(site / "site.yaml")
    save_in_force(data, plant, "site.yaml")
    with Stage(data, plant, start=START) as stage:
        token, _ = Accounts(data).open_session("engineer", CENTURY_S)
        said = answers(*operate(stage))
    run("backup", site / "backup.zip", "--data-dir", data)
    said["token"] = token
    said["replay"] = json.loads(run("replay", "--data-dir", data, "--json"))
    said["report"] = json.loads(
        run("report", site / "site.yaml", "2025-04-01", "--data-dir", data, "--json")
    )
    (site / "said.json").write_text(json.dumps(said), encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder))
        with zipfile.ZipFile(sys.argv[1], "x", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(Path(folder).rglob("*")):
                if path.is_file():
                    archive.write(path, path.relative_to(folder))
