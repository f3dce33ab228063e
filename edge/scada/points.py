"""What the SCADA sees of the controllers and alarms, and the order that each write stands for."""

import json
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from config.load_modes import LOAD_MODES
from config.plant import Plant
from controllers.plant import PlantController
from edge.alarms.system import AlarmSystem
from edge.scada.messages import Picture

Path = tuple[str, ...]
Fields = dict[str, Any]
"""An order as the web API takes it."""

_OLD_WHEN_FAILED = frozenset(
    {"load_mode", "do_fault", "do1_setpoint", "do2_setpoint", "step", "request", "stuck", "run_h"}
)
"""What only a unit's working controller keeps current."""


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


def points(plant: Plant) -> Iterator[Point]:
    yield Point(("plant", "name"), str, lambda _: plant.name)
    yield Point(("plant", "authority"), str, lambda scene: scene.picture.status["authority"])
    yield Point(("plant", "scans"), int, lambda scene: scene.picture.scans)
    yield Point(("plant", "order"), str, lambda _: "", lambda _, text: json.loads(text) or {})
    status: dict[str, Any] = PlantController(plant).status()
    for section in ("reactors", "blowers", "return_pumps", "trains"):
        for name, unit in status[section].items():
            own = _Part(name, (section, name))
            yield own.shown("authority", str)
            if section == "reactors":
                yield from _reactor(own)
            for cell in unit.get("cells", ()):
                yield from _cell(_Part(cell, (section, name, "cells", cell)))
            for machine in unit["machines"]:
                yield from _machine(_Part(machine, (section, name, "machines", machine)))
    yield from _alarms([str(row["id"]) for row in AlarmSystem(plant).configured()])


class _Part(NamedTuple):
    """A unit, cell or machine, and the keys that lead to its status."""

    name: str
    keys: Path

    def status(self, scene: Scene, *keys: str) -> Any:
        found: Any = scene.picture.status
        for key in (*self.keys, *keys):
            found = found[key]
        return found

    def point(self, label: str, kind: type, read: Callable[[Scene], Any]) -> Point:
        return Point(("units", *self.name.split("."), *label.split("/")), kind, read)

    def shown(self, key: str, kind: type, label: str = "") -> Point:
        def read(scene: Scene) -> Any:
            if key in _OLD_WHEN_FAILED and _Part("", self.keys[:2]).status(scene, "failure"):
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


def _reactor(own: _Part) -> Iterator[Point]:
    for key in ("mode", "reason", "strategy", "load_mode", "do_fault"):
        yield own.shown(key, str)
    yield own.shown("do1_setpoint", float)
    yield own.shown("do2_setpoint", float)
    yield own.setting(own.shown("operator_mode", str), "set-mode", "mode")
    for key, label in (("air_demand_m3_min", "air_m3_min"), ("speed_demand_pct", "speed_pct")):
        yield own.setting(own.shown(key, float, label), "set-manual", label)
    mixing = own.point("mixing", bool, lambda scene: bool(own.status(scene, "mixing")))
    yield own.setting(mixing, "mix", "start")
    for mode in LOAD_MODES:
        for probe in ("do1", "do2"):
            read = partial(_setpoint, own, mode, probe)
            point = own.point(f"setpoints/{mode}/{probe}", float, read)
            yield point._replace(order=partial(_set_setpoint, own, mode, probe))


def _setpoint(own: _Part, mode: str, probe: str, scene: Scene) -> Any:
    return own.status(scene, "setpoints", "table", mode, probe)


def _set_setpoint(own: _Part, mode: str, probe: str, scene: Scene, value: float) -> Fields:
    setpoints = deepcopy(own.status(scene, "setpoints"))
    setpoints["table"][mode][probe] = value
    revision = own.status(scene, "setpoints_revision")
    return {"kind": "set-setpoints", "unit": own.name, "setpoints": setpoints, "revision": revision}


def _cell(own: _Part) -> Iterator[Point]:
    for key in ("step", "request", "stuck"):
        yield own.shown(key, str)
    yield own.shown("run_h", float)
    yield own.setting(own.shown("in_service", bool), "set-service", "in_service")
    yield from map(own.button, ("wash", "abort-wash", "reset"))


def _machine(own: _Part) -> Iterator[Point]:
    yield own.shown("running", bool)
    yield own.shown("fault", str)
    yield own.shown("run_hours", float)
    yield own.setting(own.shown("mode", str), "set-machine", "mode")
    yield own.button("reset")


def _alarms(ids: list[str]) -> Iterator[Point]:
    def count(key: str, value: bool, scene: Scene) -> int:
        return sum(row[key] == value for row in scene.alarms.values())

    def listing(scene: Scene) -> str:
        keys = ("id", "priority", "state", "since", "detail", "title")
        return json.dumps([{key: row[key] for key in keys} for row in scene.alarms.values()])

    def field(id: str, key: str, normal: object, scene: Scene) -> object:
        return scene.alarms[id][key] if id in scene.alarms else normal

    def acknowledge(id: str, _: Scene, value: bool) -> Fields | None:
        return {"kind": "acknowledge", "ids": [id]} if value else None

    yield Point(("alarms", "active"), int, partial(count, "active", True))
    yield Point(("alarms", "unacknowledged"), int, partial(count, "acknowledged", False))
    yield Point(("alarms", "list"), str, listing)
    for id in ids:
        at = ("alarms", *id.split(":", 1))
        yield Point((*at, "state"), str, partial(field, id, "state", "normal"))
        yield Point((*at, "active"), bool, partial(field, id, "active", False))
        acknowledged = partial(field, id, "acknowledged", True)
        yield Point((*at, "acknowledged"), bool, acknowledged, partial(acknowledge, id))
