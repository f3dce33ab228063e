"""A data folder that a release wrote opens whole: today's service says what that release said."""

import json
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from config.loader import load_plant
from edge.accounts.users import Accounts
from edge.cli.main import build_app
from edge.reload.mailbox import in_force
from tests.edge.web.stage import Stage

ARCHIVE = Path(__file__).with_name("data-9fe9e3b.zip")
with zipfile.ZipFile(ARCHIVE) as _archive:
    SAID = json.loads(_archive.read("said.json"))
REPLIES = SAID["replies"]
RESTART = "2025-04-02T00:17"  # so soon that a calendar without its state would mix again


def unpacked(folder):
    with zipfile.ZipFile(ARCHIVE) as archive:
        archive.extractall(folder)
    return folder


def run(*arguments):
    done = CliRunner().invoke(build_app(), [*map(str, arguments)], catch_exceptions=False)
    return done.stdout


def like(new, old):
    """`new` without the keys that `old` lacks, and with its titles, which are not stored."""
    if isinstance(new, dict) and isinstance(old, dict):
        worded = {key for key in old if isinstance(old[key], dict) and "ja" in old[key]}
        return {key: old[key] if key in worded else like(new.get(key), old[key]) for key in old}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return [*map(like, new, old)]
    return new


@pytest.fixture(scope="module", params=["folder", "backup"])
def stage(request, tmp_path_factory):
    site = unpacked(tmp_path_factory.mktemp("site"))
    data = site / "data"
    if request.param == "backup":
        data = site / "restored"
        run("restore", site / "backup.zip", "--data-dir", data)
    # Before the stage, which would add any that are missing.
    assert [user.name for user in Accounts(data).users()] == ["engineer", "operator", "viewer"]
    with Stage(data, load_plant(site / "site.yaml"), start=RESTART) as stage:
        stage.run_for(150)
        yield stage


@pytest.fixture
def get(stage):
    client = stage.client(headers={"Authorization": f"Bearer {SAID['token']}"})
    return lambda route: client.get(route).raise_for_status().json()


@pytest.mark.parametrize("route", SAID["records"], ids=lambda route: route.split("start=")[0])
def test_history_journal_lab_results_and_users_are_the_same(get, route):
    assert like(get(route), REPLIES[route]) == REPLIES[route]


def test_the_audit_trail_and_the_inspections_go_on(get):
    entries = REPLIES["/api/audit"]["entries"]
    assert like(get("/api/audit")["entries"][-len(entries) :], entries) == entries
    (signed,) = REPLIES["/api/inspections"]["log"]
    assert like(get("/api/inspections")["log"], [signed]) == [signed]


def test_the_token_and_a_password_still_log_in(stage, get):
    assert get("/api/session")["user"]["username"] == "engineer"
    assert stage.client("operator").get("/api/session").json()["user"]["role"] == "operator"


def test_holds_set_points_and_run_hours_stand(get):
    now, then = get("/api/status"), REPLIES["/api/status"]
    reactor, before = now["reactors"]["reactor1"], then["reactors"]["reactor1"]
    assert like(reactor["setpoints"], before["setpoints"]) == before["setpoints"]
    assert (reactor["do1_target"], reactor["setpoints_revision"]) == (2.85, 1)
    assert (reactor["load_mode"], reactor["load_mode_reason"]) == ("high", "operator")
    assert 0 < before["forced_for_s"] - reactor["forced_for_s"] < 600
    assert 0 < before["held_for_s"]["do2"] - reactor["held_for_s"]["do2"] < 600
    blowers = now["blowers"]["air1"]["machines"]
    pump = now["return_pumps"]["return1"]["machines"]["return1.pump1"]
    assert (blowers["air1.blower2"]["mode"], pump["mode"]) == ("out-of-service", "manual")
    assert now["trains"]["train1"]["cells"]["train1.cell2"]["in_service"] is False
    hours = then["blowers"]["air1"]["machines"]["air1.blower1"]["run_hours"]
    assert blowers["air1.blower1"]["run_hours"] > hours


def test_alarms_stay_acknowledged_or_silenced_and_none_tells_of_damage(get):
    def states(reply):
        keys = ("state", "shelved", "out_of_service")
        return {row["id"]: {key: row[key] for key in keys} for row in reply["alarms"]}

    now, then = states(get("/api/alarms")), states(REPLIES["/api/alarms"])
    assert now.keys() == then.keys()
    assert like(now, then) == then


def test_the_calendar_does_not_mix_twice(get):
    orders = get("/api/events?kind=order")["events"]
    assert [order["time"][:16] for order in orders if order["detail"]["by"] == "calendar"] == [
        "2025-04-02T00:05"
    ]


def test_the_days_report_has_the_same_figures_and_its_files(stage, get):
    tables = [{"rows": table["rows"]} for table in SAID["report"]["tables"]]
    assert like(get("/api/reports/2025-04-01")["tables"], tables) == tables
    with zipfile.ZipFile(ARCHIVE) as archive:
        for name in ("reports/daily-2025-04-01.xlsx", "reports/daily-2025-04-01.html"):
            assert (stage.data_dir / name).read_bytes() == archive.read(f"data/{name}")


def test_the_plant_files_load_and_are_what_was_in_force(tmp_path):
    site = unpacked(tmp_path)
    plant = load_plant(site / "site.yaml")
    assert in_force(site / "data").plant == plant
    assert (plant.authority, plant.reactors["reactor1"].mixing.at) == ("control", "00:05")
    assert load_plant(site / "template.yaml").tags.keys() == plant.tags.keys()


def test_the_tapes_play_to_the_same_commands(tmp_path):
    data = unpacked(tmp_path) / "data"
    played = json.loads(run("replay", "--data-dir", data, "--tolerance", 1e-9, "--json"))
    for key in ("start", "end", "scans", "orders", "differences", "warnings"):
        assert played[key] == SAID["replay"][key], key
