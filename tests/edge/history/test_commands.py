import json
import sqlite3
import threading
import zipfile
from contextlib import closing
from itertools import count
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import typer
from openpyxl import load_workbook
from typer.testing import CliRunner

from config.errors import InputError
from controllers.events import Event
from edge.cli.commands import data
from edge.common.datadir import claim
from edge.history.export import parse_time
from edge.history.reader import Reader
from tests.edge.history.making import ALWAYS, MIDNIGHT, frame, recorder
from tests.support import dualdo

NOTE = Event("note", "reactor1", {"text": '=HYPERLINK("x") 点検', "value": -1.5})


def run(*args):
    app = typer.Typer()
    data.register(app)
    return CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False).output


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with claim(tmp_path / "dualdo-data") as path, recorder(path) as history:
        history.record(frame(MIDNIGHT - 1, [np.float32(1.74), 0.1, 1]), [])
        history.record(frame(MIDNIGHT + 0.5, [2.0, "bad", 0]), [NOTE], {"state": "1"})
        history.record(frame(MIDNIGHT + 1, [7, 3.0], ("=new", "do")), [])
    return path


def exported(folder, *args):
    run("export", "out.csv", *args)
    return (folder.parent / "out.csv").read_text(encoding="utf-8-sig").splitlines()


def test_export_gives_each_scan_in_the_plants_time(folder):
    assert exported(folder) == [
        "time (Asia/Tokyo),unix_time,do [mg/L],flow [m³/h],running,'=new",
        "2026-04-01 08:59:59,1775001599.0,1.74,0.1,1,",
        "2026-04-01 09:00:00,1775001600.5,2,,0,",
        "2026-04-01 09:00:01,1775001601.0,3,,,7",
    ]


def test_export_gives_minutes_of_chosen_tags(folder):
    options = "--what minutes --tag d* --timezone UTC --start 1970-01-01 --end 2026-04-01"
    assert exported(folder, *options.split()) == [
        "time (UTC),unix_time,do min [mg/L],do mean [mg/L],do max [mg/L]",
        "2026-03-31 23:59:00,1775001540.0,1.74,1.74,1.74",
        "2026-04-01 00:00:00,1775001600.0,2,2.5,3",
    ]


def test_export_says_which_columns_were_simulated(folder):
    with recorder(folder, simulated={"do"}) as history:
        history.record(frame(MIDNIGHT + 600, [1, 2, 3]), [])
    assert ",do [mg/L] (simulated),flow [m³/h]," in exported(folder)[0]
    assert "simulated" not in exported(folder, "--end", "2026-04-01 09:05")[0]


def test_the_command_exports_events_with_users_text_as_text(folder):
    result = dualdo("export", folder / "日報.xlsx", "--what", "events", "--data-dir", folder)
    assert result.returncode == 0, result.stderr
    header, row = load_workbook(folder / "日報.xlsx").active.rows
    assert [cell.value for cell in header[2:]] == ["id", "kind", "unit", "text", "value"]
    assert [cell.value for cell in row[2:]] == [1, "note", "reactor1", *NOTE.detail.values()]
    assert row[5].data_type == "s"


@pytest.mark.parametrize(
    "text",
    ["2026-04-01 09:00", "2026/4/1 9:00:00", "２０２６年４月１日　９：００", "2026-04-01T00:00Z"],
)
def test_times_are_read_as_people_write_them(text):
    assert parse_time(text, ZoneInfo("Asia/Tokyo")) == MIDNIGHT


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("export a.xls", "end the name in .csv or .xlsx"),
        ("export nowhere/a.csv", "Cannot write"),
        ("export a.csv --tag flwo", "did you mean flow"),
        ("export a.csv --start 01/04/2026", "write it like 2026-04-01"),
        ("export a.csv --start 2026-02-30", "is not a time"),
        ("export a.csv --start 2027-01-01", "last scan is of 2026-04-01 09:00:01"),
        ("export a.csv --timezone JST", "not a time zone"),
        ("export a.csv --data-dir elsewhere", "no history in elsewhere"),
        ("backup a.zip --data-dir elsewhere", "no history in elsewhere"),
        ("backup dualdo-data/a.zip", "outside"),
        ("backup dualdo-data/history.sqlite", "already exists"),
        ("restore a.zip", "Cannot read a.zip"),
        ("restore dualdo-data/history.sqlite", "not a dualdo backup"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(folder, command, message):
    with pytest.raises(InputError, match=message):
        run(*command.split())
    assert list(folder.parent.iterdir()) == [folder]


def test_backup_and_restore_beside_a_running_service(folder):
    with closing(sqlite3.connect(folder / "accounts.sqlite")) as accounts:
        accounts.executescript("CREATE TABLE users (name); INSERT INTO users VALUES ('佐藤')")
    for name in ("reports/日報.xlsx", "logs/dualdo.log"):
        (folder / name).parent.mkdir()
        (folder / name).write_bytes(b"text")
    started, done = threading.Event(), threading.Event()

    def scan(history):
        for n in count(10):
            history.record(frame(MIDNIGHT + n, [n, 0, 0]), [NOTE], {"state": str(n)}).result()
            started.set()
            if done.is_set():
                return

    with claim(folder), recorder(folder) as history:
        scanning = threading.Thread(target=scan, args=[history])
        scanning.start()
        started.wait()
        saved = run("backup", "a.zip")
        done.set()
        scanning.join()
        assert "accounts.sqlite, history.sqlite, reports/日報.xlsx in" in saved
        (folder / "accounts.sqlite").unlink()
        assert "next start" in run("restore", "a.zip")
        history.record(frame(MIDNIGHT + 9999, [0, 0, 0]), [], {"state": "later"}).result()
    with claim(folder), recorder(folder) as history:
        last = int(history.load("state"))
    assert list(Reader(folder).points("do", *ALWAYS).value[3:]) == list(range(10, last + 1))
    assert Reader(next(folder.glob("before-restore-*"))).last_time() == MIDNIGHT + 9999
    with closing(sqlite3.connect(folder / "accounts.sqlite")) as accounts:
        assert accounts.execute("SELECT * FROM users").fetchall() == [("佐藤",)]

    assert "Restored" in run("restore", "a.zip", "--data-dir", "new PC #2")
    assert Reader(folder.parent / "new PC #2").last_time() == MIDNIGHT + last


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("flipped byte", "is damaged"),
        ("cut short", "cut short"),
        ("broken store", "is damaged"),
        ("later store", "upgrade dualdo"),
        ("later backup", "later dualdo"),
        ("missing file", "not a whole"),
        ("stray name", "no file of a data folder"),
    ],
)
def test_a_bad_backup_changes_nothing(folder, fault, message):
    path = folder.parent / "a.zip"
    run("backup", path)
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("dualdo-backup.json"))
        files = {"history.sqlite": bytearray(archive.read("history.sqlite"))}
    match fault:
        case "broken store":
            files["history.sqlite"][8192:] = bytes(len(files["history.sqlite"]) - 8192)
        case "later store":
            files["history.sqlite"][63] = 99
        case "later backup":
            manifest["format"] = 99
        case "missing file":
            manifest["files"].append("accounts.sqlite")
        case "stray name":
            files["../stray"] = b""
            manifest["files"].append("../stray")
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {"dualdo-backup.json": json.dumps(manifest), **files}.items():
            archive.writestr(name, content)
    whole = path.read_bytes()
    spoilt = {"flipped byte": whole[:9000] + b"\xff" + whole[9001:], "cut short": whole[:-500]}
    path.write_bytes(spoilt.get(fault, whole))
    before = (folder / "history.sqlite").read_bytes()
    with pytest.raises(InputError, match=message):
        run("restore", path)
    assert (folder / "history.sqlite").read_bytes() == before
    assert not list(folder.glob("*restore-*"))
