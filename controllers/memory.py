"""The controllers' state: small dataclasses of plain data, saved and restored by name."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import GetPydanticSchema, TypeAdapter, ValidationError

State = TypeVar("State")

STATE_VERSION = 1
"""Raise it when a saved field changes its name, unit or meaning. A new field needs no change."""
_PLANT = ""  # the name of the whole plant's state, which holds the version

AS_TEXT = GetPydanticSchema(lambda _, schema_of: schema_of(str))
"""Annotates a saved `Code`. Any text is restored, so that a reason which only another release
knows does not cost a unit its state."""


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def recall(saved: str | None) -> "Memory":
    """From the text of a dump. Nothing at all is a first start; any other text is a loss.

    So is a later release's state: its fields may look like ours and mean something else.
    """
    if not saved:
        return Memory()
    try:
        states = json.loads(saved)
    except (ValueError, RecursionError):
        states = None
    if not isinstance(states, dict):
        return Memory(lost=True)
    plant = states.get(_PLANT, {})
    version = plant.get("version", 1) if isinstance(plant, dict) else None
    if type(version) is not int or version < 1:
        return _refused("its version is garbled")
    if version > STATE_VERSION:
        return _refused(
            f"saved by a later dualdo, as version {version}; this one reads version {STATE_VERSION}"
        )
    return Memory(states | {_PLANT: plant | {"version": STATE_VERSION}})


def _refused(why: str) -> "Memory":
    memory = Memory(lost=True)
    memory.unreadable.append(f"all controllers ({why})")
    return memory


class Memory:
    """Units and fields may come and go between a save and a restore; new ones start afresh."""

    def __init__(self, saved: Mapping[str, object] | None = None, *, lost: bool = False) -> None:
        """`lost`: there was a state, and none of it can be read."""
        self._saved, self._lost = saved or {}, lost
        self._states: dict[str, object] = {}
        self.unreadable: list[str] = []
        """What could not be restored, as the alarm names it."""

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
