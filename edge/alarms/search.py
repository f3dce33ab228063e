"""Finds alarm events by their words, in English or Japanese, however long the journal is."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import chain, compress

from config.plant import Plant
from controllers.events import Event, Scalar
from edge.accounts.users import normal
from edge.alarms.catalogue import event_texts
from edge.history.journal import Page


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
