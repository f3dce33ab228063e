"""A plant's settings as plain data: to store them, and to say how two plants differ."""

import json
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeGuard

from config.plant import Plant

_LONGEST_VALUE = 80


class Change(NamedTuple):
    keys: tuple[str, ...]
    old: object
    new: object
    """None stands for a key that is absent."""

    def __str__(self) -> str:
        where = ".".join(self.keys)
        if self.old is None and isinstance(self.new, dict):
            return f"{where}: added"
        if self.new is None and isinstance(self.old, dict):
            return f"{where}: removed"
        if where.startswith("alarms.webhooks."):  # an address is often the secret too
            return f"{where}: changed"
        return f"{where}: {_shown(self.old)} -> {_shown(self.new)}"


def as_written(plant: Plant, without: Collection[str] = ()) -> dict[str, Any]:
    """What the file said, for `Plant.model_validate`. Paths are made absolute."""
    return _plain(plant.model_dump(by_alias=True, exclude_unset=True, exclude=set(without)))


def changes(old: Plant, new: Plant) -> list[Change]:
    """Comments, order and a default that is spelt out make no difference."""
    return list(_between((), *(_plain(plant.model_dump(by_alias=True)) for plant in (old, new))))


def _plain(data: Mapping[str, object]) -> dict[str, Any]:
    plain: dict[str, Any] = json.loads(json.dumps(data, default=lambda p: str(Path(p).resolve())))
    return plain


def _between(keys: tuple[str, ...], old: object, new: object) -> Iterator[Change]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _between((*keys, key), old.get(key), new.get(key))
    elif _are_tables(old) and _are_tables(new) and len(old) == len(new):
        for n, pair in enumerate(zip(old, new, strict=True), 1):
            yield from _between((*keys[:-1], f"{keys[-1]}[{n}]"), *pair)
    else:
        yield Change(keys, old, new)


def _are_tables(value: object) -> TypeGuard[list[object]]:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."
