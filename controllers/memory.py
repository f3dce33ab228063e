"""The controllers' state: small dataclasses of plain data, saved and restored by name."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

State = TypeVar("State")


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def recall(saved: str | None) -> "Memory":
    """From the text of a dump. Nothing at all is a first start; any other text is a loss."""
    if not saved:
        return Memory()
    try:
        states = json.loads(saved)
    except (ValueError, RecursionError):
        states = None
    return Memory(states) if isinstance(states, dict) else Memory(lost=True)


class Memory:
    """Units and fields may come and go between a save and a restore; new ones start afresh."""

    def __init__(self, saved: Mapping[str, object] | None = None, *, lost: bool = False) -> None:
        """`lost`: there was a state, and none of it can be read."""
        self._saved, self._lost = saved or {}, lost
        self._states: dict[str, object] = {}
        self.unreadable: list[str] = []

    def keep(self, name: str, kind: type[State]) -> State:
        """The state saved under this name, or a new one. Changes to it show in `dump`."""
        state = kind()
        if name in self._saved:
            try:
                state = _adapter(kind).validate_python(self._saved[name])  # type: ignore[arg-type]
            except ValidationError:
                self.unreadable.append(name)
        self._states[name] = state
        return state

    def lost(self, name: str) -> bool:
        """After `keep`: whether an operator's hold may have gone with what was saved."""
        return self._lost or name in self.unreadable

    def dump(self) -> dict[str, object]:
        """A view that `json.dumps` accepts. Serialise it before the next scan."""
        return {name: vars(state) for name, state in self._states.items()}
