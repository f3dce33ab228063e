"""The check against the released commit fails for a break, and for nothing else."""

import shutil
import subprocess

import pytest
from check_release import breaks
from released import CannotCheck, released_tree

from tests.support import ROOT, missing, need_program

BREAKING = [
    ("config/loader.py", "def shadow_text(", "def _shadow_text("),
    ("edge/clock.py", "def require_virtual(plant: Plant)", "def require_virtual()"),
    ("edge/cli/commands/plant_file.py", '"--from"', '"--like"'),
    ("edge/cli/commands/plant_file.py", '    ] = "demo",', "    ],"),
    ("edge/cli/commands/user.py", 'group.command("list")', 'group.command("all")'),
    ("edge/web/routes/process.py", '@router.get("/api/health")\n', ""),
    ("edge/web/routes/pages.py", '@router.get("/docs")\n', ""),
    ("controllers/plant.py", "    order: Order\n    by: str\n", "    by: str\n    order: Order\n"),
]
HARMLESS = [
    ("controllers/plant.py", "LONGEST_STEP_S = 15.0", "LONGEST_STEP_S = 20.0"),
    ("config/secrets.py", "def _only_line(path: Path)", "def _only_line()"),
    ("config/loader.py", "(name: str) -> str:", '(name: str, new: str = "") -> str:'),
    ("edge/__init__.py", '"""\n', '"""\nimport config.moved\nconfig.moved.forward_old_names()\n'),
]
EXPECTED = [
    "command `dualdo user list`: removed",
    "config.loader.shadow_text: public object was removed",
    "controllers.plant.Request: the tuple's fields were moved, or one more is required",
    "edge.cli.commands.plant_file.init(source): parameter is now required",
    "edge.diagnose.report: the module cannot be imported; if it moved, add it to config/moved.py",
    "edge.diagnose.summary: the module cannot be imported; if it moved, add it to config/moved.py",
    "edge.new_clock.require_virtual(plant): parameter was removed",
    "flag `--data-dir VALUE` of `dualdo user list`: removed",
    "flag `--from VALUE` of `dualdo init`: removed",
    "flag `--json` of `dualdo user list`: removed",
    "flag `--like VALUE` of `dualdo init`: now required",
    "route `GET /api/health`: removed",
    "route `GET /docs`: removed",
]


@pytest.fixture
def released():
    try:
        with released_tree() as tree:
            yield tree
    except CannotCheck as error:
        missing(str(error))


def test_each_break_is_named_even_in_a_module_that_has_moved(released, tmp_path):
    today = shutil.copytree(released, tmp_path / "today")
    for name, old, new in (*BREAKING, *HARMLESS):
        text = (today / name).read_text(encoding="utf-8")
        assert old in text
        (today / name).write_text(text.replace(old, new, 1), encoding="utf-8")
    forwarder = (ROOT / "config" / "moved.py").read_text(encoding="utf-8")
    table = 'MOVED = {"edge.clock": "edge.new_clock", "edge.timing": "edge.new_timing"}\n'
    (today / "config" / "moved.py").write_text(forwarder + table, encoding="utf-8")
    for name in ("clock", "timing"):
        (today / "edge" / f"{name}.py").rename(today / "edge" / f"new_{name}.py")
    (today / "edge" / "diagnose" / "summary.py").unlink()
    assert breaks(released, today) == EXPECTED


def test_a_tree_without_git_is_told_what_to_do(tmp_path, monkeypatch):
    monkeypatch.delenv("DUALDO_RELEASED", raising=False)
    with pytest.raises(CannotCheck, match="full clone, or set DUALDO_"), released_tree(tmp_path):
        pass
    (tmp_path / "old" / "edge").mkdir(parents=True)
    monkeypatch.setenv("DUALDO_RELEASED", str(tmp_path / "old"))
    with released_tree(tmp_path) as tree:
        assert tree.samefile(tmp_path / "old")


def test_a_clone_without_the_commit_is_told_what_to_do(tmp_path, monkeypatch):
    monkeypatch.delenv("DUALDO_RELEASED", raising=False)
    subprocess.run([need_program("git", "git"), "init", "--quiet", tmp_path], check=True)
    with pytest.raises(CannotCheck, match="git fetch --unshallow"), released_tree(tmp_path):
        pass
