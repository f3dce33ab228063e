"""The tree of the released commit, which the checks compare with."""

import io
import os
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "9fe9e3b"
ROOT = Path(__file__).resolve().parent.parent
_VARIABLE = "DUALDO_RELEASED"


class CannotCheck(Exception):
    """Something that a check needs is missing. The message says how to get it."""


@contextmanager
def released_tree(repository: Path = ROOT) -> Iterator[Path]:
    """From git, or the folder that DUALDO_RELEASED names. Do not change it."""
    if given := os.environ.get(_VARIABLE):
        tree = Path(given).resolve()
        if not (tree / "edge").is_dir() or tree == repository.resolve():
            raise CannotCheck(f"{_VARIABLE} must name an unpacked copy of {COMMIT}, not {given}.")
        yield tree
        return
    with tempfile.TemporaryDirectory() as folder:
        with zipfile.ZipFile(io.BytesIO(_archive(repository))) as archive:
            archive.extractall(folder)
        yield Path(folder).resolve()


def _archive(repository: Path) -> bytes:
    otherwise = f"or set {_VARIABLE} to a folder that holds the files of that commit."
    if not (repository / ".git").exists():
        raise CannotCheck(
            f"This tree has no git history, so the released commit {COMMIT} cannot be read. "
            f"Run the check in a full clone, {otherwise}"
        )
    command = ["git", "-C", str(repository), "archive", "--format=zip", COMMIT]
    try:
        done = subprocess.run(command, capture_output=True, check=False)
    except FileNotFoundError:
        raise CannotCheck(f"Install git to read the commit {COMMIT}, {otherwise}") from None
    if done.returncode:
        raise CannotCheck(
            f"git cannot give the released commit {COMMIT} "
            f"({done.stderr.decode(errors='replace').strip()}). "
            f"In a shallow clone, run `git fetch --unshallow`, {otherwise}"
        )
    return done.stdout
