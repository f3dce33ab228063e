"""A filter train's nodes."""

from collections.abc import Iterator
from typing import Any

from edge.scada.unit_kind import Part, Point, UnitPoints


def _points(own: Part, status: dict[str, Any]) -> Iterator[Point]:
    for cell in status["cells"]:
        yield from _cell(own.part("cells", cell))


def _cell(own: Part) -> Iterator[Point]:
    for key in ("step", "request", "stuck"):
        yield own.shown(key, str, worked_out=True)
    yield own.shown("run_h", float, worked_out=True)
    yield own.setting(own.shown("in_service", bool), "set-service", "in_service")
    yield from map(own.button, ("wash", "abort-wash", "reset"))


KIND = UnitPoints(_points)
