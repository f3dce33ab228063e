"""Finds alarm events by their words, in English or Japanese, however long the journal is."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import chain, compress

from config.alarms import KINDS
from config.plant import Plant
from controllers.events import Event, Scalar
from edge.accounts.users import normal
from edge.alarms.catalogue import CUSTOM, entries, event_texts, texts
from edge.history.journal import Page, Sieve

_MOST_WORDS, _MOST_SIGNS, _LONGEST_SIGN = 4, 12, 100


def sieve_for(plant: Plant, text: str) -> Sieve:
    """Lets SQLite pass over most of the events that `matching` would not take."""
    ids = [*KINDS, *(f"{CUSTOM}:{name}" for name in plant.alarms.custom)]
    wordings = {id: texts(plant, id)["title"] for id in ids} | entries()["transitions"]
    said = {sign: _folded(" ".join(own.values())) for sign, own in wordings.items()}
    said["null"] = "none"
    of_any_id = [title for id in ("", CUSTOM) for title in texts(plant, id)["title"].values()]
    groups = []
    for word in _folded(text).split():
        signs = [word[:_LONGEST_SIGN], *(sign for sign in said if word in said[sign])]
        escaped = re.search(r'["\\\x00-\x1f]', "".join(signs))
        if len(signs) <= _MOST_SIGNS and not escaped and word not in _folded(" ".join(of_any_id)):
            groups.append(signs)
    return sorted(groups, key=len)[:_MOST_WORDS]


def matching(plant: Plant, text: str, pages: Iterable[Page]) -> Iterator[int]:
    """The ids of the events that have each word in their title, transition or details."""
    words = _folded(text).split()

    @cache
    def worded(key: str, value: str) -> str:
        """The title that an `id` stands for, or the wording of a `transition`."""
        own = event_texts(plant, Event("alarm", "", {key: value}))
        return _folded(" ".join(own["title" if key == "id" else key].values()))

    def matches(detail: Mapping[str, Scalar]) -> bool:
        parts = [worded(key, str(detail.get(key))) for key in ("id", "transition")]
        haystack = " ".join([*parts, *map(_folded, map(str, detail.values()))])
        return all(word in haystack for word in words)

    for page in pages:
        # Most of a page's values repeat, so each is looked at once, and few events are.
        ids, details = page.ids, page.details
        values = set(chain.from_iterable(map(dict.values, details)))
        meanings = {value: _folded(str(value)) for value in values}
        for key in ("id", "transition"):
            for value in {detail.get(key) for detail in details}:
                meanings[value] = f"{meanings.get(value, '')} {worded(key, str(value))}"
        holders = [{value for value, said in meanings.items() if word in said} for word in words]
        for own in sorted(holders, key=len):
            kept = [not own.isdisjoint(detail.values()) for detail in details] if own else []
            ids, details = list(compress(ids, kept)), list(compress(details, kept))
        yield from compress(ids, map(matches, details))


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else normal(text).casefold()
