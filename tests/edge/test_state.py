"""Operators' holds outlast the loss of the history, and a start knows when all state is lost."""

import json
import shutil
import sqlite3
import threading
import zipfile
from contextlib import closing

import pytest

from controllers import orders
from edge.accounts.users import fresh_login
from edge.alarms.orders import RemoveFromService
from edge.common.datadir import SPARE_STATE_NAME
from edge.history import documents
from edge.history.backup import back_up, restore
from edge.history.store import FILE_NAME
from edge.scan.state import spare
from edge.scan.state.recovery import CONTROLLERS, LOST, recover
from tests.edge.bench import Bench
from tests.edge.history.making import recorder
from tests.support import wait_for

OFF = orders.SetMode(unit="reactor1", mode="off")
OUT = orders.SetService(unit="train1.cell2", in_service=False)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """`before` and `after` the holds were ordered."""
    root = tmp_path_factory.mktemp("made")
    (root / "after").mkdir()
    with Bench(root / "after") as bench:
        bench.scan(5)
        bench.stop()
        shutil.copytree(root / "after", root / "before")
        bench.start(bench.plant)
        bench.scan(5)
        for order in (OFF, OUT, RemoveFromService(id="lab-limit", reason="no lab")):
            assert bench.order(order) is None
    return root


@pytest.fixture
def folder(made, tmp_path):
    return shutil.copytree(made / "after", tmp_path / "data")


def recovered(folder):
    with recorder(folder) as history:
        return recover(folder, history)


def spoil(folder, how):
    path = folder / FILE_NAME
    whole = path.read_bytes()
    for file in folder.glob(f"{FILE_NAME}*"):
        file.unlink()
    if how != "deleted":
        cuts = {"emptied": 0, "one byte": 1, "one page": 4096, "cut": len(whole) // 2}
        path.write_bytes(whole[: cuts[how]])


@pytest.mark.parametrize("how", ["deleted", "emptied", "one byte", "one page", "cut", "older"])
def test_holds_outlast_the_history_and_its_loss_is_an_alarm(made, folder, how):
    spoil(folder, "deleted" if how == "older" else how)
    if how == "older":  # as when the WAL is lost
        shutil.copy(made / "before" / FILE_NAME, folder)
    with Bench(folder) as bench:
        bench.scan(5)
        assert bench.status["reactors"]["reactor1"]["operator_mode"] == "off"
        assert not bench.cell(2)["in_service"]
        assert "store-damaged" in bench.alarms
        states = {row["id"]: row["state"] for row in bench.service.view.alarms}
        assert states["lab-limit"] == "out-of-service"
    assert recovered(folder).loss == ""


@pytest.mark.parametrize("how", ["deleted", "emptied", "one page"])
@pytest.mark.parametrize("copy", ["deleted", "emptied", "garbled"])
def test_with_both_gone_the_state_is_lost(folder, how, copy):
    spoil(folder, how)
    path = folder / SPARE_STATE_NAME
    text = path.read_text(encoding="utf-8")
    path.unlink()
    if copy != "deleted":
        path.write_text(text.replace("off", "ofg") if copy == "garbled" else "", encoding="utf-8")
    found = recovered(folder)
    assert found.documents[CONTROLLERS] == LOST and "the state is lost" in found.loss


def test_an_empty_history_alone_shows_that_dualdo_has_run(tmp_path):
    (tmp_path / FILE_NAME).touch()
    assert recovered(tmp_path).documents == {CONTROLLERS: LOST}


def test_accounts_and_a_start_that_never_scanned_leave_a_folder_fresh(tmp_path):
    fresh_login(tmp_path)
    assert recovered(tmp_path) == recovered(tmp_path) == ({}, "")


@pytest.mark.parametrize("copy", ["missing", "older", "garbled"])
def test_a_sound_history_needs_no_copy(made, folder, copy):
    wanted = recovered(folder)
    (path := folder / SPARE_STATE_NAME).unlink()
    if copy != "missing":
        older = (made / "before" / SPARE_STATE_NAME).read_bytes()
        path.write_bytes(older if copy == "older" else older[:99])
    assert recovered(folder) == wanted == (wanted.documents, "")


@pytest.mark.parametrize("with_copy", [True, False])
def test_a_restored_backup_is_not_outranked_by_the_newer_copy(made, folder, tmp_path, with_copy):
    before = shutil.copytree(made / "before", tmp_path / "before")
    if not with_copy:
        (before / SPARE_STATE_NAME).unlink()
    names = back_up(before, tmp_path / "a.zip", lambda _: None)
    assert (SPARE_STATE_NAME in names[: names.index(FILE_NAME)]) == with_copy
    assert restore(tmp_path / "a.zip", folder, lambda _: None)
    assert recovered(folder) == (recovered(before).documents, "")
    assert list(folder.glob(f"before-restore-*/{SPARE_STATE_NAME}"))
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert json.loads(archive.read("dualdo-backup.json"))["files"] == names


def test_an_order_is_answered_after_the_copy_and_plain_scans_do_not_write_it(tmp_path, monkeypatch):
    written, disk, write = [], threading.Event(), spare.write
    with Bench(tmp_path) as bench:
        bench.scan(5)
        wait_for((tmp_path / SPARE_STATE_NAME).exists, "the first copy")
        monkeypatch.setattr(spare, "write", lambda *a: written.append(disk.wait(60)) or write(*a))
        bench.scan(30)
        outcome = bench.service.submit(OFF, "aoki")
        bench.scan(3)  # control does not wait for the disk
        wait_for(lambda: bench.history.events(0, 9e9, ["order"]), "the history")
        assert not outcome.done()
        disk.set()
        assert outcome.result(60).stored
        assert '"off"' in spare.read(tmp_path)[CONTROLLERS]
        assert written == [True]


def test_a_copy_that_cannot_take_a_hold_is_removed(folder, monkeypatch):
    with Bench(folder) as bench:
        monkeypatch.setattr(spare, "write", lambda *_: 1 / 0)
        bench.scan(5)
        assert bench.order(orders.SetMode(unit="reactor1", mode="auto")) is None
        assert not (folder / SPARE_STATE_NAME).exists()


def test_a_file_of_the_first_format_opens(tmp_path):
    text = '{"format": 1, "crc32": 1415705994, "documents": {"calendar": "{}"}}'
    (tmp_path / SPARE_STATE_NAME).write_text(text, encoding="utf-8")
    assert spare.read(tmp_path) == {"calendar": "{}"}


@pytest.mark.parametrize("text", ["{cut", "[1]", "null"])
def test_garbled_alarm_and_calendar_state_is_an_alarm_and_stops_no_start(folder, text):
    with closing(sqlite3.connect(folder / FILE_NAME)) as db, db:
        documents.save(db, {"alarms": text, "calendar": text})
    with Bench(folder) as bench:
        bench.scan()
        assert {"state-unreadable", "service-fault"} <= bench.alarms.keys()
        bench.scan(12)
        assert not bench.service.faults.standing
