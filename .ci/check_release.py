"""Fails if a name, argument, command, flag or route of the released commit no longer works."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import names
from released import COMMIT, ROOT, CannotCheck, released_tree


def breaks(released: Path, today: Path) -> list[str]:
    old = names.load(released)
    before, now = _surface(released, {}), _surface(today, names.promised(old))
    found = names.breaks(old, names.load(today), now["homes"])
    return sorted({*found, *_withdrawn(before["offers"], now["offers"])})


def _surface(tree: Path, wanted: Mapping[str, list[str]]) -> Any:
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("surface.py")],
        input=json.dumps(wanted),
        stdout=subprocess.PIPE,
        encoding="utf-8",
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree)},
        check=False,
    )
    if done.returncode:
        raise CannotCheck(f"The dualdo in {tree} does not load; see the error above.")
    return json.loads(done.stdout)


def _withdrawn(before: Mapping[str, str | None], now: Mapping[str, str | None]) -> Iterator[str]:
    for offer in before.keys() - now.keys():
        yield f"{offer}: removed"
    for offer, required_of in now.items():
        if required_of in before and not before.get(offer):
            yield f"{offer}: now required"


def main() -> None:
    try:
        with released_tree() as released:
            found = breaks(released, ROOT)
    except CannotCheck as error:
        sys.exit(str(error))
    if found:
        sys.exit("\n".join([f"What worked in the release {COMMIT} must keep working:", *found]))
    print(f"The names, commands, flags and routes of {COMMIT} are all kept.")


if __name__ == "__main__":
    main()
