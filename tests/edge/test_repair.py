"""A damaged accounts or audit file: found, backed up around, and mended."""

import os
import zipfile

import pytest
from typer.testing import CliRunner

from config.errors import InputError
from edge.accounts.audit import AuditTrail, Entry
from edge.accounts.users import Accounts
from edge.cli.main import build_app
from edge.startup.datafiles import FileWatch
from tests.edge.history.making import MIDNIGHT, fill, frame
from tests.edge.web.stage import PASSWORD


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "data").mkdir()
    fill(folder, [frame(MIDNIGHT, [1, 2, 3])])
    Accounts(folder).add("sato", "engineer", PASSWORD)
    AuditTrail(folder).append(*(Entry(n, "sato", "login", "x" * 99) for n in range(1000)))
    return folder


def command(folder, *args):
    arguments = [*map(str, args), "--data-dir", str(folder)]
    return CliRunner().invoke(build_app(), arguments, catch_exceptions=False).output


def found(folder):
    watch = FileWatch(folder)
    watch.check()
    return [condition.detail for condition in watch.conditions()]


def spoil(path, how):
    whole = path.read_bytes()
    spoilt = {
        "junk": b"junk" * 3000,
        "emptied": b"",
        "cut": whole[:4096],
        "garbled": whole.replace(b"TEXT NOT", b"(\xff\xfe NOT,"),
        "renamed column": whole.replace(b"role TEXT", b"rolf TEXT"),
    }
    path.write_bytes(spoilt[how])
    os.utime(path, (MIDNIGHT, MIDNIGHT))  # not a file that is just being made
    return spoilt[how]


@pytest.mark.parametrize("how", ["junk", "emptied", "cut", "garbled", "renamed column"])
def test_damaged_accounts_are_found_kept_and_taken_from_a_backup(folder, how):
    command(folder, "backup", backup := folder.parent / "a.zip")
    assert found(folder) == [] and "need no repair" in command(folder, "repair")
    spoilt = spoil(folder / "accounts.sqlite", how)
    (why,) = found(folder)
    assert "accounts.sqlite: it is damaged" in why and "dualdo repair" in why
    assert "1 taken from the backup" in command(folder, "repair", "--from", backup)
    assert found(folder) == [] and Accounts(folder).verify("sato", PASSWORD)
    assert [path.read_bytes() for path in folder.glob("accounts-damaged-*")] == [spoilt]


def test_the_audit_entries_on_both_sides_of_a_bad_page_are_saved(folder):
    path = folder / "audit.sqlite"
    whole = path.read_bytes()
    at = whole.index(b"x" * 99, len(whole) // 2) // 4096 * 4096
    path.write_bytes(whole[:at] + b"\xff" * 4096 + whole[at + 4096 :])
    assert "others may be lost" in command(folder, "repair")
    times = [entry.time for entry in AuditTrail(folder).search(limit=1000).values()]
    assert (times[0], times[-1]) == (999, 0) and 950 < len(times) < 1000
    assert found(folder) == []


@pytest.mark.parametrize("name", ["accounts.sqlite", "audit.sqlite"])
@pytest.mark.parametrize("how", ["junk", "emptied", "cut"])
def test_a_damaged_file_does_not_block_the_backup_of_the_rest(folder, name, how):
    spoilt = spoil(folder / name, how)
    backup, new = folder.parent / "a.zip", folder.parent / "new"
    assert f"{name} is damaged" in command(folder, "backup", backup)
    with zipfile.ZipFile(backup) as archive:
        assert archive.read(f"damaged/{name}") == spoilt
    assert "Restored" in command(new, "restore", backup)
    wanted = {"accounts.sqlite", "audit.sqlite", "history.sqlite"} - {name}
    assert {path.name for path in new.glob("*.sqlite")} == wanted
    with pytest.raises(InputError, match=f"holds no sound {name}"):
        command(folder, "repair", "--from", backup)
    assert (folder / name).read_bytes() == spoilt
