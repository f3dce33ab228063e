"""A protocol goes in as new files and one line, here into a copy of the source."""

import json
import shutil
import sys
from functools import partial

import pytest

from config import yaml_tree
from config.loader import bundled_text, load_plant
from config.signals import BIT, signals
from tests.config.plants import errors
from tests.support import DUALDO, ROOT, free_port
from tests.system.rig import Process, Service, _get

TOY = ROOT / "tests" / "protocols" / "toy"
PACKAGES = ("config", "controllers", "drivers", "edge", "planning", "simulators")
MODBUS = {"protocol": "modbus-tcp", "host": "127.0.0.1"}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, copy / package)
    # The model is linked instead, so that it shares its compiled form with the other tests.
    shutil.rmtree(copy / "simulators" / "model")
    (copy / "simulators" / "model").symlink_to(ROOT / "simulators" / "model")

    for file in TOY.rglob("*.py"):
        new = copy / file.relative_to(TOY)
        new.parent.mkdir(exist_ok=True)
        with new.open("xb") as out:  # fails unless the file is new
            out.write(file.read_bytes())
    table = copy / "config" / "protocols" / "__init__.py"
    lines = table.read_text(encoding="utf-8").splitlines(keepends=True)
    lines.insert(lines.index(")\n"), '    "toy",\n')
    table.write_text("".join(lines), encoding="utf-8")
    return copy


@pytest.fixture
def start(source, tmp_path):
    return partial(Process, tmp_path, PYTHONPATH=str(source))


def finished(process):
    with process:
        return process.ended(), process.stdout + process.stderr


def toy_demo():
    """The demo plant in control, with every signal on one toy PLC."""
    data = yaml_tree.parse(bundled_text("demo"))[0]
    data |= {"authority": "control", "scan": "10s", "tags": {}}
    data["devices"] = {"plc": {"protocol": "toy", "host": "127.0.0.1", "timeout": 30}}
    for n, signal in enumerate(signals(load_plant("demo"))):
        area = "B" if signal.measure == BIT else "W" if signal.output else "I"
        data["tags"][signal.name] = {"device": "plc", "address": f"{area}{n}"}
    return data


def saved(path, data):
    path.write_text(json.dumps(data, indent=1), encoding="utf-8")
    return path


def test_without_its_line_the_toy_is_unknown(tmp_path):
    (error,) = errors(tmp_path, json.dumps(toy_demo()))
    assert "devices.plc.protocol: 'toy' is not known; use one of modbus-tcp" in error


def test_each_bad_key_is_named_with_its_remedy(start, tmp_path):
    data = toy_demo()
    data["devices"] |= {"meter": MODBUS, "spare": {"protocol": "toy", "host": "a:1", "prot": 1}}
    bad = {
        "reactor1.heartbeat": {"address": "I900"},
        "reactor1.do1": {"address": "B901"},
        "twin": {"address": data["tags"]["train1.heartbeat"]["address"]},
        "area": {"address": "Z1"},
        "number": {"address": 40001},
        "unplaced": {},
        "tabled": {"address": "W902", "table": "holding"},
        "noded": {"address": "W903", "node": "i=1"},
        "metered": {"device": "meter", "table": "input", "address": "W904"},
    }
    data["tags"] |= {name: {"device": "plc", **keys} for name, keys in bad.items()}
    status, said = finished(start("check", saved(tmp_path / "site.yaml", data)))
    assert status == 2
    assert [line.split(": ", 1)[1] for line in said.splitlines()] == [
        "devices.spare.host: write only a name or an address, like 192.168.0.10; port is a key",
        "devices.spare.prot: unknown key; did you mean port?",
        "tags.reactor1.heartbeat.address: reactor1.heartbeat is a command; "
        "give it a W or B address",
        "tags.reactor1.do1: reactor1.do1 is a number, but this tag is a single bit",
        "tags.twin.address: overlaps train1.heartbeat, which dualdo writes; "
        "give each its own place",
        "tags.area.address: 'Z1' is not a toy address; write it like W100",
        "tags.number.address: 40001 is not a toy address; write it like W100",
        "tags.unplaced.address: a toy tag needs an address, like W100",
        "tags.tabled.table: table is for Modbus, and plc is a toy device; remove it",
        "tags.noded.node: node is for OPC UA, and plc is a toy device; remove it",
        "tags.metered.address: must be a whole number, not 'W904'",
    ]


def test_a_listed_row_finds_its_device_by_the_form_of_its_address(start, tmp_path):
    devices = {"plc": {"protocol": "toy", "host": "127.0.0.1"}, "meter": MODBUS}
    site = saved(tmp_path / "site.yaml", {"name": "a", "devices": devices, "io_lists": "io.csv"})
    rows = "tag,address,device\na,Ｗ１００,\nb,40001,\n"
    (tmp_path / "io.csv").write_text(rows, encoding="utf-8")
    script = f"""
from config.loader import load_plant
print([(tag.device, tag.place) for tag in load_plant({str(site)!r}).tags.values()])
"""
    assert finished(start("-c", script, command=[sys.executable])) == (
        0,
        "[('plc', 'W100'), ('meter', 'holding 0')]\n",
    )
    (tmp_path / "io.csv").write_text(rows + "c,Z1,plc\n", encoding="utf-8")
    status, said = finished(start("check", site))
    assert status == 2
    assert "io.csv:4: cell B4: c.address: 'Z1' is not a toy address" in said


def test_it_is_served_probed_polled_and_written(source, start, tmp_path):
    site, bench = saved(tmp_path / "site.yaml", toy_demo()), tmp_path / "bench.yaml"
    options = ("--clock-port", 0, "--status-port", 0, "--wait", "--speed", "max", "--json")
    with start("virtual-plant", site, "--save-copy", bench, "--start", "13:00", *options) as plc:
        at = json.loads(plc.printed(r"\{.*\n\}")[0])
        status = partial(_get, at["status"])

        slipped = yaml_tree.parse(bench.read_text(encoding="utf-8"))[0]
        right = slipped["tags"]["reactor1.do1"]["address"]
        wrong = slipped["tags"]["reactor1.do1"]["address"] = right.replace("I", "W")
        slipped["devices"]["off"] = {"protocol": "toy", "host": "127.0.0.1", "port": free_port()}
        slipped["tags"]["spare"] = {"device": "off", "address": "W1"}
        code, said = finished(start("probe", saved(tmp_path / "slipped.yaml", slipped)))
        assert code == 1
        _, hint, *_ = said.partition(f"reactor1.do1: the toy has no value at {wrong}")[2].split(
            "\n"
        )
        *words, value, _, verdict = hint.split()
        assert (words, verdict) == (["with", "address:", right], "plausible")
        assert float(value) == pytest.approx(status()["signals"]["reactor1.do1"], abs=1e-5)
        assert "Device off, 1 of its 1 tags: cannot connect to 127.0.0.1" in said
        assert f"{len(slipped['tags']) - 2} of {len(slipped['tags'])} tags are good" in said
        assert (status()["writes"], status()["signals"]["reactor1.supervised"]) == (0, 0)

        run = ("run", bench, "--port", 0, "--data-dir", tmp_path / "data", "--clock", at["clock"])
        traced = [sys.executable, "-X", "importtime", *DUALDO[1:]]
        with Service(tmp_path, *run, command=traced, PYTHONPATH=str(source)) as service:
            assert service.get("/api/plant")["devices"] == {"plc": "toy"}
            now = service.wait_for(lambda: (s := status())["elapsed_s"] > 600 and s, "ten minutes")
            # The PLC grants this only while heartbeats arrive, and they follow good readings.
            assert now["signals"]["reactor1.supervised"] == now["signals"]["train1.supervised"] == 1
            assert now["writes"] > 60
            assert now["violations"] == 0
    imported = {
        line.rpartition("|")[2].strip().split(".")[0] for line in service.stderr.split("\n")
    }
    assert "fastapi" in imported
    assert not imported & {"pymodbus", "asyncua", "simulators"}
