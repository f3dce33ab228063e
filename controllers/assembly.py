"""Builds a plant's controllers, kind by kind, and joins those that work together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar, cast

from config.plant import Plant
from controllers.memory import Memory
from controllers.status import UnitStatus
from controllers.unit import Unit

Step = Callable[[], None]
_Controller = TypeVar("_Controller", bound=Unit)


@dataclass(frozen=True)
class ControllerKind:
    """What a kind of unit gives the scan. The kinds are in controllers.unit_kinds."""

    build: Callable[["Assembly"], Mapping[str, Unit]]
    """A controller for each unit of its section, by name."""
    status: type[UnitStatus]
    """What their `status` returns. /openapi.json describes the section with it."""


class Assembly:
    """A step only passes values between units. It keeps no state, as no tape would hold that."""

    def __init__(self, plant: Plant, memory: Memory, kinds: Mapping[str, ControllerKind]) -> None:
        self.plant, self.memory, self._kinds = plant, memory, kinds
        self.shadow = plant.authority == "shadow"
        self.built: dict[str, Mapping[str, Unit]] = {}
        """By section, each after those that it was built on."""
        self.after_orders: list[Step] = []
        """Run in each scan, before any unit decides."""
        self.before_drive: dict[str, Step] = {}
        """By unit, run just before it decides. An error in one fails that unit alone."""

    def units(self, section: str, _of: type[_Controller]) -> Mapping[str, _Controller]:
        """A section's controllers, which are built when they are first asked for."""
        return cast(Mapping[str, _Controller], self._section(section))

    def build_all(self) -> dict[str, Mapping[str, Unit]]:
        """By section, in the order of the scan."""
        return {section: self._section(section) for section in self._kinds}

    def _section(self, section: str) -> Mapping[str, Unit]:
        if section not in self.built:
            self.built[section] = self._kinds[section].build(self)
        return self.built[section]
