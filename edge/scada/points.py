"""What the SCADA sees of the controllers and alarms, and the order that each write stands for."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from config.plant import Plant
from controllers.plant import PlantController
from edge.alarms.system import AlarmSystem
from edge.scada.unit_kind import Fields, Part, Path, Point, Scene
from edge.scada.unit_kinds import UNIT_POINTS

__all__ = ["Fields", "Path", "Point", "Scene", "points"]


def points(plant: Plant) -> Iterator[Point]:
    yield Point(("plant", "name"), str, lambda _: plant.name)
    yield Point(("plant", "authority"), str, lambda scene: scene.picture.status["authority"])
    yield Point(("plant", "scans"), int, lambda scene: scene.picture.scans)
    yield Point(("plant", "order"), str, lambda _: "", lambda _, text: json.loads(text) or {})
    status: dict[str, Any] = PlantController(plant).status()
    for section, kind in UNIT_POINTS.items():
        for name, unit in status[section].items():
            own = Part(name, (section, name))
            yield own.shown("authority", str)
            yield from kind.points(own, unit)
            for machine in unit["machines"]:
                yield from _machine(own.part("machines", machine))
    yield from _alarms([str(row["id"]) for row in AlarmSystem(plant).configured()])


def _machine(own: Part) -> Iterator[Point]:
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
