import difflib
import os
import re

import pytest

from config.errors import InputError
from config.loader import bundled_text, load_plant
from config.reactor import Gains
from edge.tools.commissioning.tune.accept import accept

NEW = {"air_loop": Gains(gain=0.67, integral_s=79), "speed_loop": Gains(gain=6.4, integral_s=90)}
AIR, SPEED = (re.search(rf"{loop}: {{.*?}}", bundled_text("demo"))[0] for loop in NEW)


def accepted(path, text, *reactors):
    """Checks that the gains of these reactors have changed, and nothing else."""
    path.write_text(text, encoding="utf-8")
    expected = load_plant(path)
    for name in reactors:
        accept(path, name, NEW)
        tuned = {name: expected.reactors[name].model_copy(update=NEW)}
        expected = expected.model_copy(update={"reactors": expected.reactors | tuned})
    assert load_plant(path).model_dump() == expected.model_dump()
    edited = path.read_text(encoding="utf-8")
    assert edited.count("#") == text.count("#")
    return edited


def test_only_the_two_lines_change(tmp_path):
    text = bundled_text("demo")
    edited = accepted(tmp_path / "plant.yaml", text, "reactor1")
    added = [d for d in difflib.ndiff(text.split("\n"), edited.split("\n")) if d[0] == "+"]
    assert [line.partition("#")[0].strip("+ ") for line in added] == [
        "air_loop: {gain: 0.67, integral: 79s}",
        "speed_loop: {gain: 6.4, integral: 90s}",
    ]


@pytest.mark.parametrize("reactors", [["reactor1"], ["reactor3", "reactor1", "reactor2"]])
def test_reactors_that_share_an_anchor_keep_their_own_gains(tmp_path, reactors):
    text = bundled_text("city").replace("reactor4: *reactor", "reactor4:\n    <<: *reactor")
    text = text.replace("{gain: 30,", "{gain: '30',")
    accepted(tmp_path / "plant.yaml", text, *reactors)
    assert len(list(tmp_path.glob("plant.yaml.before-tune-*"))) == len(reactors)


def test_gains_in_block_style_or_by_alias(tmp_path):
    block = "air_loop: &gains\n      integral: '8min'  # slow\n      gain: 2"
    text = bundled_text("demo").replace(AIR, block).replace(SPEED, "speed_loop: *gains")
    accepted(tmp_path / "plant.yaml", text, "reactor1")


def test_an_edit_that_would_change_another_setting_is_refused(tmp_path):
    path = tmp_path / "plant.yaml"
    text = bundled_text("demo").replace("air_loop: {", "air_loop: &gains {")
    path.write_text(text.replace(SPEED, f"flow_loop: *gains\n    {SPEED}"), encoding="utf-8")
    before = path.read_bytes()
    with pytest.raises(InputError, match="by hand"):
        accept(path, "reactor1", NEW)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_the_encoding_and_the_line_ends_stay(tmp_path, encoding):
    path = tmp_path / "plant.yaml"
    text = ("# 処理場の設定です\n" + bundled_text("demo")).replace("\n", "\r\n")
    path.write_bytes(text.encode(encoding))
    backup = accept(path, "reactor1", NEW)
    assert backup.read_bytes() == text.encode(encoding)
    text = text.replace(AIR, "air_loop: {gain: 0.67, integral: 79s}")
    text = text.replace(SPEED, "speed_loop: {gain: 6.4, integral: 90s}")
    assert path.read_bytes() == text.encode(encoding)


@pytest.mark.skipif(not hasattr(os, "chown") or os.geteuid() != 0, reason="needs root")
def test_a_file_tuned_under_sudo_stays_readable_by_the_service(tmp_path):
    (path := tmp_path / "plant.yaml").write_text(bundled_text("demo"), encoding="utf-8")
    os.chown(path, 990, 991)
    path.chmod(0o640)
    accept(path, "reactor1", NEW)
    now = path.stat()
    assert (now.st_uid, now.st_gid, now.st_mode & 0o777) == (990, 991, 0o640)
