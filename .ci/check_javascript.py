"""Runs Biome on each JavaScript file that the first release lacks, and tsc on those outside tests/.

With --write, Biome formats and mends what it safely can.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path

from released import ROOT, CannotCheck, released_tree

TOOLS = Path(__file__).resolve().with_name("javascript")


def scripts(tree: Path) -> Iterator[Path]:
    """The project's own, relative to the tree."""
    for folder, below, files in os.walk(tree):
        if "pyvenv.cfg" in files:
            below.clear()
        below[:] = [name for name in below if name not in (".git", "node_modules")]
        for name in files:
            if name.endswith((".js", ".mjs", ".cjs")):
                yield Path(folder, name).relative_to(tree)


def failures(tree: Path, old: Collection[Path], *, write: bool = False) -> list[str]:
    """The checkers that found a fault, which they have printed."""
    new = sorted({*scripts(tree)} - {*old})
    source = [path for path in new if path.parts[0] != "tests"]
    print(f"New JavaScript: {len(new)} files for Biome, and {len(source)} for tsc.", flush=True)
    failed = []
    options = ["--error-on-warnings", f"--config-path={TOOLS}", *(["--write"] if write else [])]
    if new and not _passes("biome", tree, "check", *options, *new):
        failed.append("Biome")
    if source and not _typed(tree, source):
        failed.append("tsc")
    return failed


def _typed(tree: Path, source: list[Path]) -> bool:
    """In a copy where the other files are marked: they still give types, and are not judged."""
    with tempfile.TemporaryDirectory() as folder:
        for path in scripts(tree):
            copy, mark = Path(folder, path), b"" if path in source else b"// @ts-nocheck\n"
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(mark + (tree / path).read_bytes())
        project = {"extends": str(TOOLS / "tsconfig.json"), "files": [*map(str, source)]}
        Path(folder, "tsconfig.json").write_text(json.dumps(project), encoding="utf-8")
        return _passes("tsc", Path(folder), "--checkJs", "--project", ".")


def _passes(name: str, folder: Path, *arguments: str | Path) -> bool:
    if not (program := shutil.which(name, path=TOOLS / "node_modules" / ".bin")):
        raise CannotCheck(f"{name} is not installed; with Node.js and npm, run `make lint-js`.")
    return subprocess.run([program, *arguments], cwd=folder, check=False).returncode == 0


def main() -> None:
    try:
        with released_tree() as released:
            failed = failures(ROOT, {*scripts(released)}, write="--write" in sys.argv)
    except CannotCheck as error:
        sys.exit(str(error))
    if failed:
        sys.exit(f"{' and '.join(failed)} failed. `make lint-js ARGS=--write` mends the layout.")


if __name__ == "__main__":
    main()
