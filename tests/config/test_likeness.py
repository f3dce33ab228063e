import difflib
import random

import pytest

from config.errors import InputError
from config.loader import bundled_text, load_plant
from config.wording import closest, suggestion

TAGS = [
    f"{area}{n}.{thing}{m}.{role}"
    for area in ("reactor", "反応槽")
    for n in range(4)
    for thing in ("pump", "blower")
    for m in range(4)
    for role in ("speed", "running", "a_name_that_is_longer_than_the_bits_of_one_machine_word")
]


def by_difflib(word, known):
    near = difflib.get_close_matches(word, known, n=3, cutoff=0.7)
    ratios = {name: difflib.SequenceMatcher(a=name, b=word).ratio() for name in near}
    return sorted(name for name in near if ratios[name] == ratios[near[0]])


@pytest.mark.parametrize("known", [TAGS, TAGS[:30]], ids=["many", "few"])
def test_suggestions_are_those_of_comparing_every_name(known):
    dice = random.Random(0)
    for name in dice.sample(known, 30):
        letters = list(name)
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(letters))
            letters[at : at + 1] = dice.choice(["", "x", "9", letters[at] * 2])
        word = "".join(letters)
        assert suggestion(word, known) == f"did you mean {' or '.join(by_difflib(word, known))}?"


def test_case_width_and_units_do_not_hide_a_name_among_many():
    known = [*TAGS, "Q_in_cubic_metres", "at"]
    assert closest("ＲＥＡＣＴＯＲ1.pump2.sped", known) == "reactor1.pump2.speed"
    assert (closest("q", known), closest("at_s", known)) == ("Q_in_cubic_metres", "at")
    assert closest("", known) is closest("zzz", known) is None


def test_each_misnamed_tag_is_compared_with_only_a_few(tmp_path, monkeypatch):
    rows = "".join(f"area{n // 50}.pump{n % 50}.current,plc,{41001 + n}\n" for n in range(2000))
    (tmp_path / "io.csv").write_text("tag,device,address\n" + rows)
    wrong = ", ".join(f"area{n // 50}.pmp{n % 50}.curent" for n in range(300))
    more = f"\nio_lists: [io.csv]\nreports: {{tags: [{wrong}]}}\n"
    (tmp_path / "p.yaml").write_text(bundled_text("demo") + more, encoding="utf-8")
    compared, compare = [], difflib.SequenceMatcher.set_seq1
    monkeypatch.setattr(
        difflib.SequenceMatcher, "set_seq1", lambda own, a: (compared.append(a), compare(own, a))
    )
    with pytest.raises(
        InputError, match=r"'area2.pmp7.curent'; did you mean area2.pump7.current\?"
    ):
        load_plant(tmp_path / "p.yaml")
    assert len(compared) < 5 * 300
