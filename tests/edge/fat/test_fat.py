import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from config.errors import InputError
from config.loader import load_plant
from config.reactor import Gains
from config.signals import bindings
from edge.cli.main import build_app
from edge.tools.fat.cases import CASES
from edge.tools.fat.suite import accept
from edge.tools.fat.wiring import as_named, differences
from simulators.virtual_plc.bench import save_copy
from tests.edge.commissioning.site import demo, swapped, with_tags


def fat(folder, *args):
    files = ["--report", folder / "fat.html", "--junit", folder / "fat.xml", "--json"]
    done = CliRunner().invoke(
        build_app(), ["fat", *map(str, [*args, *files])], catch_exceptions=False
    )
    cases = {case["name"]: case for case in json.loads(done.stdout)["cases"]}
    return done.exit_code, cases, ElementTree.parse(folder / "fat.xml").getroot()


def failed(result):
    return {verdict.case.name for verdict in result.verdicts if not verdict.passed}


def edited(plant, section, name, **changes):
    unit = getattr(plant, section)[name].model_copy(update=changes)
    return plant.model_copy(update={section: {name: unit}})


def test_the_demo_passes_every_case(tmp_path):
    status, cases, junit = fat(tmp_path)
    assert [case for case in cases.values() if not case["passed"]] == []
    assert (status, list(cases)) == (0, [case.name for case in CASES])
    assert [case.get("name") for case in junit.iter("testcase")] == list(cases)
    assert (junit.get("tests"), junit.get("failures")) == (str(len(CASES)), "0")
    assert (tmp_path / "fat.html").read_text(encoding="utf-8").count("<figure>") >= len(CASES) - 3


def test_a_reversed_air_loop_fails():
    reversed_air = {f"air1.blower{n}.speed_cmd": {"scale": -1.0, "offset": 100.0} for n in (1, 2)}
    result = accept(with_tags(demo(), **reversed_air), only=["set-point"])
    assert failed(result) == {"wiring", "set-point-tracking"}


def test_swapped_probes_and_gates_fail_in_their_own_cases():
    probes = {"do1": "reactor1.do2", "do2": "reactor1.do1"}
    gates = {
        f"cell1.{one}.{role}": f"train1.cell1.{other}.{role}"
        for one, other in (("drain_valve", "water_gate"), ("water_gate", "drain_valve"))
        for role in ("open_cmd", "opened", "closed")
    }
    plant = edited(demo(), "reactors", "reactor1", tags=probes)
    result = accept(
        edited(plant, "trains", "train1", tags=gates), only=["set-point", "wash-on-run"]
    )
    assert failed(result) == {"wiring", "set-point-tracking", "wash-on-run-time"}


def test_gains_that_hunt_fail():
    plant = edited(demo(), "reactors", "reactor1", air_loop=Gains(gain=20, integral_s=20))
    assert failed(accept(plant, only=["set-point"])) == {"set-point-tracking"}


def test_swapped_addresses_fail_against_the_map_as_built(tmp_path):
    gates = (f"train1.cell{n}.inflow_gate.open_cmd" for n in (1, 2))
    save_copy(demo(), tmp_path / "built.yaml")
    save_copy(swapped(demo(), *gates).model_copy(update={"name": "<&>"}), tmp_path / "plant.yaml")
    status, cases, junit = fat(
        tmp_path, tmp_path / "plant.yaml", "--wiring", tmp_path / "built.yaml", "--only", "wash-by"
    )
    assert status == 1
    assert not cases["wash-by-operator"]["passed"]
    assert "train1.cell1.inflow_gate.open_cmd is at plc unit 1 coil" in cases["wiring"]["detail"]
    assert len(list(junit.iter("failure"))) == sum(not case["passed"] for case in cases.values())


def test_a_node_that_names_another_signal_is_served_as_that_signal():
    gates = [f"train1.cell{n}.inflow_gate.opened" for n in (1, 2)]
    plant = swapped(load_plant("demo"), *gates)
    assert [line.split()[0] for line in differences(plant, as_named(plant))] == gates


def test_a_sites_own_names_and_inverted_contacts_are_served_as_they_are():
    plant = with_tags(demo(), **{"air1.blower1.tripped": {"scale": -1.0, "offset": 1.0}})
    spare = plant.tags["reactor1.do1"].model_copy(update={"address": 900})
    plant = plant.model_copy(update={"tags": plant.tags | {"AIT-101": spare}})
    plant = edited(plant, "reactors", "reactor1", tags={"do1": "AIT-101"})
    assert bindings(as_named(plant)) == bindings(plant)
    assert list(differences(plant, as_named(plant))) == []


def test_bad_input_is_named():
    with pytest.raises(InputError, match="did you mean stuck-gate"):
        accept(demo(), only=["stuk-gate"])
    with pytest.raises(InputError, match="same equipment"):
        accept(demo(), load_plant("city"))
