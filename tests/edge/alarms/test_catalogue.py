"""The kinds, their texts, the manual and the plant file's section agree."""

import re

import pytest

from config.alarm_defaults import AlarmKind
from config.alarms import KINDS, computed_tags
from config.errors import InputError
from config.loader import bundled_text, load_plant
from controllers.events import Condition, Event
from controllers.plant import PlantController
from edge.alarms.catalogue import entries, event_texts
from edge.alarms.rules import _CAUSES
from tests.edge.alarms.bench import Bench, bundled, demo, monitored
from tests.support import ROOT


def test_every_condition_in_the_source_has_its_own_entry():
    sources = [*(ROOT / "controllers").rglob("*.py"), *(ROOT / "edge").rglob("*.py")]
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    assert re.findall(r'\bCondition\(\s*(?:kind=)?f?"[^"]+"', text) == [], "give an AlarmKind"
    enums = {enum.__name__: enum for enum in AlarmKind.__subclasses__()}
    named = re.findall(r"\b(\w+Alarm)\.([A-Z][A-Z0-9_]*)\b", text)
    kinds = {enums[enum][member] for enum, member in named}
    assert {"do-fault", "valve-stuck", "notify-failed", "tripped"} <= kinds
    assert kinds - KINDS.keys() == set()


def test_the_kinds_are_the_members_of_the_enums_with_their_defaults():
    enums = AlarmKind.__subclasses__()
    members = [(name, kind) for enum in enums for name, kind in enum.__members__.items()]
    assert {kind: kind.default for _, kind in members} == KINDS
    assert len(members) == len(KINDS)
    assert [name for name, kind in members if name != kind.upper().replace("-", "_")] == []


def test_every_kind_has_its_own_texts_in_both_languages():
    assert entries().keys() - {"custom", "unknown", "transitions"} == KINDS.keys()
    for kind in KINDS:
        assert list(entries()[kind]) == ["title", "cause", "remedy"]
        for text in entries()[kind].values():
            assert list(text) == ["en", "ja"]
            assert text["en"].isascii() and re.search("[ぁ-鿿]", text["ja"])
    assert len({entries()[kind]["title"]["ja"] for kind in KINDS}) == len(KINDS)


def test_causes_are_known_kinds():
    named = {cause.partition(":")[0] for causes in _CAUSES.values() for cause in causes}
    assert (named | _CAUSES.keys()) - KINDS.keys() == {"signal", "writes"}


@pytest.mark.parametrize("kind", ["brand-new", "transitions", "custom"])
def test_an_unknown_kind_still_alarms(kind):
    bench = Bench(demo())
    bench.conditions = [Condition(kind, "reactor1")]
    assert bench.run(1) == [f"raised {kind}:reactor1"]
    (row,) = bench.system.view()
    assert row["priority"] == "medium" and row["title"]["en"] and row["remedy"]["ja"]


def test_a_journal_event_gets_the_users_own_words():
    own = {"tag": "door", "equals": 1, "title": "扉開", "remedy": {"en": "Shut it", "ja": "閉める"}}
    event = Event("alarm", "door", {"id": "custom:door", "transition": "raised"})
    texts = event_texts(monitored(custom={"door": own}), event)
    assert (texts["title"]["en"], texts["remedy"]["en"]) == ("扉開", "Shut it")
    assert texts["transition"] == {"en": "Raised", "ja": "発生"}
    assert event_texts(monitored(), event)["title"]["en"] == "Site alarm: door"


@pytest.mark.parametrize("name", ["demo", "city"])
def test_the_computed_tags_are_those_of_the_controllers(name):
    indicators = PlantController(bundled(name)).indicators()
    assert set(computed_tags(bundled(name))) == {tag for tag, _, _ in indicators}


def load(tmp_path, section):
    path = tmp_path / "plant.yaml"
    path.write_text(f"{bundled_text('demo')}\n{section}\n", encoding="utf-8")
    return load_plant(path)


def test_the_manual_lists_each_kind_and_its_examples_load(tmp_path):
    manual = (ROOT / "docs" / "alarms.md").read_text(encoding="utf-8")
    listed = dict(re.findall(r"^\| `([a-z-]+)` \| (low|medium|high) \|", manual, re.MULTILINE))
    assert listed == {kind: default.priority for kind, default in KINDS.items()}
    examples = re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)
    settings, targets = (load(tmp_path, example).alarms for example in examples)
    assert settings.custom and settings.overrides and targets.webhooks and targets.emails


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("custom: {x: {tag: inflow, above: 1, below: 0}}", "give one of above, below and equals"),
        ("custom: {x: {tag: reactor1.mls, above: 1}}", "did you mean reactor1.mlss?"),
        ("overrides: {triped: {priority: low}}", "did you mean tripped?"),
        ("overrides: {'local:air2': {priority: low}}", "did you mean local:air1?"),
        ("overrides: {tripped: {limit: 3}}", "tripped has no limit"),
        ("webhooks: {x: {url: 'ftp://127.0.0.1/'}}", "write the address like"),
        ("webhooks: {x: {url: 'http://[/'}}", "write the address like"),
        ("webhooks: {x: {format: slack}}", "give one of url"),
        ("emails: {x: {host: h, sender: a@b, to: 'c@d, e@f'}}", "not one e-mail address"),
        (
            "emails: {x: {host: h, sender: a@b, to: c@d, security: none, "
            "username: u, password_env: P}}",
            "never sent in the clear",
        ),
    ],
)
def test_a_mistake_in_the_section_is_named(tmp_path, section, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(tmp_path, f"alarms: {{{section}}}")
