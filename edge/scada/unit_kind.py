"""What a kind of unit makes its SCADA nodes of. The kinds are in edge.scada.unit_kinds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from edge.scada.messages import Picture

Path = tuple[str, ...]
Fields = dict[str, Any]
"""An order as the web API takes it."""


@dataclass
class Scene:
    picture: Picture
    alarms: dict[str, dict[str, Any]]
    """Those that are not normal, by id."""


class Point(NamedTuple):
    path: Path
    kind: type
    read: Callable[[Scene], Any]
    """None stands for a value that is not known."""
    order: Callable[[Scene, Any], Fields | None] | None = None
    """For a point that can be written. None where a value asks for nothing."""


class Part(NamedTuple):
    """A unit, cell or machine, and the keys that lead to its status."""

    name: str
    keys: Path

    def status(self, scene: Scene, *keys: str) -> Any:
        found: Any = scene.picture.status
        for key in (*self.keys, *keys):
            found = found[key]
        return found

    def part(self, key: str, name: str) -> "Part":
        """One of those that this one's status lists under `key`."""
        return Part(name, (*self.keys, key, name))

    def point(self, label: str, kind: type, read: Callable[[Scene], Any]) -> Point:
        return Point(("units", *self.name.split("."), *label.split("/")), kind, read)

    def shown(self, key: str, kind: type, label: str = "", *, worked_out: bool = False) -> Point:
        """What is `worked_out` by the unit's controller is unknown while that has failed."""

        def read(scene: Scene) -> Any:
            if worked_out and Part("", self.keys[:2]).status(scene, "failure"):
                return None
            value = self.status(scene, key)
            return "" if value is None and kind is str else value

        return self.point(label or key, kind, read)

    def setting(self, point: Point, kind: str, key: str, **more: object) -> Point:
        """The value written is the order's `key`."""
        order = {"kind": kind, "unit": self.name, **more}
        return point._replace(order=lambda _, value: order | {key: value})

    def button(self, kind: str) -> Point:
        """Writing true gives the order. It always reads false."""
        order = {"kind": kind, "unit": self.name}
        point = self.point(kind.replace("-", "_"), bool, lambda _: False)
        return point._replace(order=lambda _, pressed: order if pressed else None)


@dataclass(frozen=True)
class UnitPoints:
    points: Callable[[Part, dict[str, Any]], Iterable[Point]] = lambda _unit, _status: ()
    """Of one unit, given the status that it starts with. Its authority and machines are added."""
