import os
import subprocess
import sys
from pathlib import Path

import pytest

from config.errors import InputError
from edge.common.datadir import STAGED_NAME, claim
from tests.support import ROOT

HOLD = (
    "from edge.common.datadir import *\nimport sys\nwith claim(Path(sys.argv[1])): input('held\\n')"
)


def test_a_second_process_is_refused_until_the_first_dies(tmp_path):
    folder = tmp_path / "新しい" / "data"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, folder], cwd=ROOT, **pipes) as first:
        assert first.stdout.readline().strip() == b"held"
        with pytest.raises(InputError, match=r"^Another dualdo is using .*$"), claim(folder):
            pass
        first.kill()
    with claim(folder) as claimed:
        assert claimed == folder


@pytest.mark.parametrize("name", ["file", "file/data"])
def test_a_file_in_the_way_gets_one_line(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"^.*data folder.*--data-dir\.$"), claim(tmp_path / name):
        pass


def test_an_unwritable_folder_gets_one_line(tmp_path, monkeypatch):
    def refuse(**_):
        raise PermissionError(13, "Permission denied")

    tmp_path.chmod(0o500)
    if os.access(tmp_path, os.W_OK):  # root and Windows ignore the mode
        monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    with pytest.raises(InputError, match=r"^Cannot write .*Permission denied"), claim(tmp_path):
        pass


@pytest.mark.parametrize("renames", range(6))
def test_a_restore_cut_short_is_finished_at_the_next_start(tmp_path, monkeypatch, renames):
    old = ["history.sqlite", "history.sqlite-wal", "accounts.sqlite"]
    (tmp_path / STAGED_NAME).mkdir()
    for name in [*old, "notes.txt"]:
        (tmp_path / name).write_bytes(b"old")
    for name in ("history.sqlite", "accounts.sqlite"):
        (tmp_path / STAGED_NAME / name).write_bytes(b"new")
    allowed = iter(range(renames))

    def until_the_power_fails(source, target):
        if next(allowed, None) is None:
            raise OSError(5, "power cut")
        os.replace(source, target)  # noqa: PTH105
        return target

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", until_the_power_fails)
        patch.setattr(Path, "replace", until_the_power_fails)
        with pytest.raises(InputError, match="Cannot finish restoring"), claim(tmp_path):
            pass
    with claim(tmp_path):
        now = {path.name: path.read_bytes() for path in tmp_path.glob("[ahn]*")}
    assert now == {"history.sqlite": b"new", "accounts.sqlite": b"new", "notes.txt": b"old"}
    assert sorted(path.name for path in tmp_path.glob("before-restore-*/*")) == sorted(old)
