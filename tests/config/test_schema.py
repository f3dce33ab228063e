"""The JSON Schema and docs/reference.md describe the plant file as users write it."""

import json
import re

import pytest
from jsonschema import Draft7Validator

from config import yaml_tree
from config.errors import InputError
from config.loader import BUNDLED, bundled_text, load_plant
from config.reference import reference_text
from config.schema import plant_schema
from edge.cli.commands.plant_file import init, schema
from tests.support import ROOT, dualdo

SCHEMA = plant_schema()
SECTIONS = {"Plant": SCHEMA, **SCHEMA["$defs"]}
KEYS = {
    f"{name}.{key}": own
    for name, section in SECTIONS.items()
    for key, own in section.get("properties", {}).items()
}
PLC = "name: Site\ndevices: {plc: {protocol: modbus-tcp, host: 127.0.0.1}}\n"
SMALL = PLC + "tags: {a: {device: plc, table: coil, address: 0}}\n"
MAIL = "alarms: {emails: {duty: {host: 127.0.0.1, sender: a@example.org, to: %s}}}"
ALARM = "alarms: {custom: {high: {tag: a, above: 1, title: %s}}}"
DEMO = bundled_text("demo")


def faults(text, against=SCHEMA):
    return [e.message for e in Draft7Validator(against).iter_errors(yaml_tree.parse(text)[0])]


def load(folder, text):
    (folder / "io.csv").write_text("tag,address\nb,40001\n", encoding="utf-8")
    (folder / "site.yaml").write_text(text, encoding="utf-8")
    return load_plant(folder / "site.yaml")


def test_every_key_has_a_meaning():
    assert {"Geometry.do1_at_m", "Plant.io_lists", "IoList.sheet", "Tag.node"} <= KEYS.keys()
    assert [key for key, own in KEYS.items() if not own.get("description")] == []


def test_the_reference_is_current():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert page == reference_text(), "run: make reference"


def test_the_reference_has_a_row_for_every_key_and_its_links_lead_somewhere():
    page = reference_text()
    assert len(re.findall(r"^\| `", page, re.MULTILINE)) == len(KEYS)
    assert "| `do1_at_m` | number > 0 | **required** | Where the DO1 probe is" in page
    assert "| `max_rest` | duration > 0 | `45min` |" in page
    headings = re.findall(r"^##+ (.*)", page, re.MULTILINE)
    anchors = {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}
    assert len(anchors) == len(headings)
    assert set(re.findall(r"\]\(#(.*?)\)", page)) == anchors - {"top-level"}


def test_every_default_may_be_written_as_it_is_shown():
    Draft7Validator.check_schema(SCHEMA)
    whole = Draft7Validator(SCHEMA)
    defaults = {key: own for key, own in KEYS.items() if "default" in own}
    assert [
        k for k, v in defaults.items() if not whole.evolve(schema=v).is_valid(v["default"])
    ] == []


@pytest.mark.parametrize("name", BUNDLED)
def test_the_bundled_plants_are_valid(name):
    assert faults(bundled_text(name)) == []


@pytest.mark.parametrize(
    "text",
    [
        *(SMALL + f"scan: {scan}" for scan in ("500ms", "2", "0.5", "1 s")),
        SMALL + "web: {session: 1h30min}\nreports: {at: 9:05, limits: {bod: null}}",
        *(SMALL + MAIL % to for to in ("b@example.org", "[b@example.org]")),
        *(SMALL + ALARM % title for title in ("High", "{en: High, ja: 高}")),
        *(PLC + f"io_lists: {lists}" for lists in ("io.csv", "[io.csv]", "{file: io.csv}")),
        PLC + "tags:\nio_lists: [{file: io.csv, device: plc, order: CDAB}]",
        PLC + "tags: {a: &a {device: plc, table: coil, address: 0}, b: {<<: *a, address: 1}}",
    ],
    ids=lambda text: text.rpartition("\n")[2],
)
def test_the_short_forms_that_the_loader_takes_are_valid(tmp_path, text):
    load(tmp_path, text)
    assert faults(text) == []


WRONG = {
    "a name from the code": SMALL + "scan_s: 1",
    "no duration": SMALL + "scan: soon",
    "over a limit": SMALL + "scan: 11",
    "no time of day": SMALL + "reports: {at: 24:00}",
    "no such choice": SMALL + "authority: remote",
    "no tags": PLC,
    "empty tags": PLC + "tags:",
    "a list without its file": PLC + "io_lists: [{device: plc}]",
    "one language": SMALL + ALARM % "{en: High}",
    "nobody to mail": SMALL + MAIL % "[]",
    "no such protocol": SMALL.replace("modbus-tcp", "telnet"),
    "another protocol's key": SMALL.replace("host:", "baudrate: 9600, host:"),
    "a misspelt key": DEMO.replace("do1_at_m", "do1_at"),
    "text for a number": DEMO.replace("cells: 2", "cells: two"),
    "a zero period": DEMO.replace("drain: 2min", "drain: 0"),
}


@pytest.mark.parametrize("text", WRONG.values(), ids=WRONG)
def test_a_wrong_file_is_refused_by_the_schema_as_by_the_loader(tmp_path, text):
    assert faults(text)
    with pytest.raises(InputError):
        load(tmp_path, text)


def test_the_command_prints_the_schema():
    assert json.loads(dualdo("schema").stdout) == SCHEMA


def test_init_points_an_editor_to_a_schema_that_its_template_meets(tmp_path):
    first, second = tmp_path / "a" / "site.yaml", tmp_path / "b" / "copy.yaml"
    assert dualdo("init", first, "--schema").returncode == 0
    init(second, str(first), with_schema=True)
    for file in (first, second):
        text = file.read_text(encoding="utf-8")
        (named,) = re.findall(r"^# yaml-language-server: \$schema=(.*)", text, re.MULTILINE)
        assert faults(text, json.loads((file.parent / named).read_bytes())) == []
        assert load_plant(file) == load_plant("demo")


def test_the_schema_never_replaces_a_plant_file(tmp_path):
    load(tmp_path, SMALL)
    with pytest.raises(InputError, match=r"\.schema\.json"):
        schema(tmp_path / "site.yaml")
    assert (tmp_path / "site.yaml").read_text(encoding="utf-8") == SMALL
