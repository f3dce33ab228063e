"""What each alarm says to the operator, in English and Japanese."""

from functools import cache
from importlib.resources import files
from typing import Protocol

import yaml

from config.alarms import KINDS
from config.plant import Plant
from config.unit_kinds import SECTIONS
from controllers.events import Scalar

CUSTOM = "custom"
Texts = dict[str, dict[str, str]]
"""`title`, `cause` and `remedy`, each by language."""


class Recorded(Protocol):
    """An event, fresh or from the journal."""

    @property
    def detail(self) -> dict[str, Scalar]: ...


@cache
def entries() -> dict[str, Texts]:
    folder, loader = files(__package__), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    own = [folder / "unit_kinds" / f"{section}.yaml" for section in SECTIONS]
    loaded: dict[str, Texts] = {}
    for file in (folder / "catalogue.yaml", *(file for file in own if file.is_file())):
        loaded |= yaml.load(file.read_text(encoding="utf-8"), loader)
    return loaded


def texts(plant: Plant, alarm_id: str) -> Texts:
    """Any id has texts, even one of an unknown kind or from an earlier plant file."""
    kind, _, name = alarm_id.partition(":")
    if kind in KINDS and kind in entries():
        return entries()[kind]
    general = entries()[CUSTOM if kind == CUSTOM else "unknown"]
    label = name if kind == CUSTOM else kind
    found = {**general, "title": {lang: f"{t}: {label}" for lang, t in general["title"].items()}}
    if kind == CUSTOM and (own := plant.alarms.custom.get(name)):
        found |= own.model_dump(include=set(found), exclude_none=True)
    return found


def event_texts(plant: Plant, event: Recorded) -> Texts:
    """The texts of an `alarm` event, with `transition` worded too."""
    transition = str(event.detail.get("transition"))
    words = entries()["transitions"].get(transition, {"en": transition, "ja": transition})
    return {**texts(plant, str(event.detail.get("id"))), "transition": words}
