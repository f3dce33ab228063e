"""Biome and tsc judge each new JavaScript file, and no old one."""

from pathlib import Path

import pytest
from check_javascript import TOOLS, failures

from tests.support import missing

OLD = "export function twice(x){var y = 2*x;  if (y == 1) debugger; return y.nothing ?? y}\n"
SOUND = """\
import { twice } from "./old.js";

/** @param {number} x */
export const label = (x) => twice(x) + x.toFixed(1);
"""
MISTYPED = SOUND.replace("toFixed(1)", "toUpperCase()")


@pytest.mark.parametrize(
    ("name", "text", "failed"),
    [
        ("new.js", SOUND, []),
        ("new.js", f"{SOUND}debugger;\n", ["Biome"]),
        ("new.js", SOUND.replace(" + ", "+"), ["Biome"]),
        ("new.js", MISTYPED, ["tsc"]),
        ("new.js", SOUND.replace("twice", "thrice"), ["tsc"]),
        ("tests/new.js", MISTYPED, []),
        ("tests/new.mjs", f"{SOUND}debugger;\n", ["Biome"]),
    ],
    ids=["sound", "lint", "layout", "type", "import", "type in a test", "lint in a test"],
)
def test_a_new_file_is_found_and_judged_beside_an_old_one(tmp_path, name, text, failed):
    if not (TOOLS / "node_modules").is_dir():
        missing("needs Biome and tsc: make lint-js")
    (tmp_path / "tests").mkdir()
    (tmp_path / "old.js").write_bytes(OLD.encode())
    (tmp_path / name).write_bytes(text.encode())
    assert failures(tmp_path, {Path("old.js")}) == failed
