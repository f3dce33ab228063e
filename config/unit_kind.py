"""What a kind of unit tells the plant file's loader. The kinds are in config.unit_kinds."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from config.alarm_defaults import Default
from config.base import Section
from config.equipment import Unit
from config.signal_parts import Signal
from config.yaml_tree import KeyPath

Settings = TypeVar("Settings", bound=Unit)
Faults = Iterator[tuple[KeyPath, str]]
"""Where in the plant file each fault is, and what to do about it."""


def itself(name: str, _: Unit) -> list[str]:
    """The places of a scope whose alarms are about a whole unit."""
    return [name]


def _nothing(_name: str, _: Unit) -> list[str]:
    return []


@dataclass(frozen=True)
class UnitKind(Generic[Settings]):
    """Each function but the `checks` takes one unit's name and settings."""

    section: str
    """Its key in the plant file and in the status, and the name of its file in each layer."""
    settings: type[Settings]
    """Its docstring explains the section in the schema, unless `Plant` declares that itself."""
    signals: Callable[[str, Settings], Iterable[Signal]]
    """All but the handshake, which every unit has."""
    computed_tags: Callable[[str, Settings], Iterable[str]] = _nothing
    """The names that its controller's `indicators` gives."""
    alarms: Mapping[str, Default] = field(default_factory=dict)
    """The `defaults()` of its own enum of `AlarmKind`."""
    scopes: Mapping[str, Callable[[str, Settings], Iterable[str]]] = field(default_factory=dict)
    """For each scope that its alarms add, the places in the unit that they can be about."""
    checks: Sequence[Callable[[Section], Faults]] = ()
    """Generators that take the plant, for what spans units. One that reads a faulty key ends."""
    needs_sewage: bool = False
    """Its controller works from the plant file's `sewage` section."""

    def units(self, plant: Section) -> dict[str, Settings]:
        """The plant's units of this kind, by name."""
        units: dict[str, Settings] = getattr(plant, self.section)
        return units
